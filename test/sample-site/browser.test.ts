import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { describeWith } from '../support/programs.ts';
import { afterTest } from '../support/site.ts';
import { startSample } from './sample.ts';

const PHONE = { width: 320, height: 640 };
const LONG_NAME = `${'long'.repeat(40)}.txt`;

describeWith(['chromium', 'chromium-browser', 'google-chrome'], 'the tour on a phone', (executablePath) => {
  it('has links that all work, to pages that fit the screen and need no other site', async () => {
    const site = await startSample();
    site.write({ [`data/files/${LONG_NAME}`]: '' });
    const args = ['--disable-background-networking', '--disable-component-update'];
    const browser = await chromium.launch({ executablePath, args });
    afterTest(() => browser.close());
    const page = await browser.newPage({ viewport: PHONE });
    const origins = new Set();
    page.on('request', (request) => origins.add(new URL(request.url()).origin));

    const statuses = { '/no-such-page': 404, '/!RANGE:nonsense': 400 };
    const urls = new Set([`${site.url}/`, `${site.url}/!RANGE:nonsense`]);
    for (const url of urls) {
      expect(new URL(url).origin).to.equal(site.url);
      const { status, headers } = await fetch(url, { method: 'HEAD' });
      expect(status, url).to.equal(statuses[new URL(url).pathname] ?? 200);
      if (!headers.get('content-type').startsWith('text/html')) continue;
      await page.goto(url);
      expect(await page.evaluate('document.documentElement.scrollWidth'), url).to.be.at.most(PHONE.width);
      // The console's other pages need a logon.
      if (url.includes('/!console/')) continue;
      for (const link of await page.evaluate('Array.from(document.links, (link) => link.href)')) urls.add(link);
    }
    expect([...urls]).to.include.members([`${site.url}/!console/`, `${site.url}/files/${LONG_NAME}`]);
    expect([...origins]).to.deep.equal([site.url]);
    expect(site.errors).to.deep.equal([]);
  }).timeout(60_000);
});
