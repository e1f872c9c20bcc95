import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { describeWith } from '../../../support/programs.ts';
import { afterTest } from '../../../support/site.ts';
import { startConsole } from './site.ts';

describeWith(['chromium', 'chromium-browser', 'google-chrome'], 'configuring in a browser', (executablePath) => {
  it('adds a user, protects a folder, and undoes that', async () => {
    const site = await startConsole();
    const args = ['--disable-background-networking', '--disable-component-update'];
    const browser = await chromium.launch({ executablePath, args });
    afterTest(() => browser.close());
    const page = await browser.newPage({ httpCredentials: { username: 'admin', password: 'secret' } });
    const press = (name) => page.getByRole('button', { name }).first().click();
    async function confirm() {
      await press('Confirm');
      await page.getByRole('heading', { name: 'Saved' }).waitFor();
    }

    await page.goto(`${site.url}/!console/users`);
    await page.getByLabel('User name').fill('ann');
    await page.getByLabel('Password').fill('open sesame');
    await page.getByLabel('Privileges').fill('STAFF');
    await press('Add user');
    await confirm();
    expect(site.read('cfg/USERS.IN')).to.match(/^ann \$\S+ STAFF$/m);

    await page.getByRole('link', { name: 'Protect a folder' }).click();
    await page.getByLabel('Folder').fill('/staff');
    await page.getByLabel('Privileges').fill('STAFF');
    await press('Protect folder');
    await page.getByRole('listitem').filter({ hasText: '/staff/' }).first().waitFor();
    expect(await site.status('/staff/a.txt')).to.equal(200);
    await confirm();
    expect(await site.status('/staff/a.txt')).to.equal(401);
    expect(await site.status('/staff/a.txt', { auth: 'ann:open sesame' })).to.equal(200);

    await page.getByRole('link', { name: 'History' }).click();
    await press('Undo');
    await confirm();
    expect(await site.status('/staff/a.txt')).to.equal(200);
  }).timeout(90_000);
});
