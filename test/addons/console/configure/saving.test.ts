import { readFileSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { eventually } from '../../../support/site.ts';
import { startConsole } from './site.ts';

const LITE = 'cfg/SRELITE2.CFG';

describe('configuring in the console', () => {
  it('opens only configuration files, and only after a logon', async () => {
    const site = await startConsole({ 'cfg/key.pem': 'k', 'addons/a.rex': 'return', [LITE]: 'SUPERUSERS=127.0.0.1\n' });
    expect(await site.status('/!console/files/cfg/USERS.IN')).to.equal(401);
    expect((await site.open('files/cfg/users.in')).text).to.include('id="L2"');
    for (const name of ['cfg/key.pem', 'addons/a.rex', 'data/staff/a.txt', 'cfg/new.ts', 'data/USERS.IN'])
      expect((await site.open(`files/${name}`)).status, name).to.equal(404);
    expect((await site.open('files/cfg/cms/news.def')).status).to.equal(200);
  });

  it('gives errors by line, writes nothing, and keeps what was typed', async () => {
    const site = await startConsole({ [LITE]: 'REALM=a\n' });
    const { status, text } = await site.submit(`files/${LITE}`, { text: 'REALM=a\r\nSEL_REQUIRE=x y' });
    expect(status).to.equal(422);
    expect(text).to.include(`${LITE}:2`).and.include('SEL_REQUIRE=x y');
    expect((await site.submit(`settings/${LITE}`, { REALM: 'a\nSUPERUSERS=::1' })).status).to.equal(422);
    expect(site.read(LITE)).to.equal('REALM=a\n');
  });

  for (const encoding of ['utf8', 'utf16le', 'latin1'] as const)
    it(`changes only the lines that must change, in ${encoding}`, async () => {
      const mark = encoding === 'latin1' ? '' : '\ufeff';
      const file = (realm, rules) => Buffer.from(`${mark}; café\r\nrealm = ${realm}\r\n${rules}; end\n\x1a`, encoding);
      const site = await startConsole({ [LITE]: file('a', 'sel_requires= a/* A\r\n') });
      await site.save(`settings/${LITE}`, { REALM: 'b', DOMD5: '', SEL_REQUIRES: 'a/* A\r\nstaff/* B' });
      expect(readFileSync(`${site.dir}/${LITE}`)).to.deep.equal(
        file('b', 'sel_requires= a/* A\r\nSEL_REQUIRES=staff/* B\r\n'),
      );
      expect(await site.status('/staff/a.txt')).to.equal(401);
    });

  it("writes SRE-http's settings as REXX", async () => {
    const site = await startConsole({
      'cfg/SRE2003.CFG': 'FILTER=srehttp\n',
      'cfg/INITFILT.80': "htaccess_file='a' /* c */\n",
    });
    await site.save('settings/cfg/INITFILT.80', { HTACCESS_FILE: "it's" });
    expect(site.read('cfg/INITFILT.80')).to.equal("htaccess_file='it''s' /* c */\n");
  });

  it("does not overwrite someone else's newer edit", async () => {
    const site = await startConsole({ [LITE]: 'REALM=a\n' });
    const form = await site.open(`files/${LITE}`);
    const review = await site.post(`files/${LITE}`, form, { text: 'REALM=mine' });
    site.write({ [LITE]: 'REALM=theirs\n' });
    for (const late of [
      await site.post('confirm', review),
      await site.post(`files/${LITE}`, form, { text: 'REALM=mine' }),
    ]) {
      expect(late.status).to.equal(409);
      expect(late.text).to.include('REALM=mine');
    }
    expect(site.read(LITE)).to.equal('REALM=theirs\n');
  });

  it('changes and removes users, and audits that without the password', async () => {
    const site = await startConsole();
    await site.save('files/cfg/USERS.IN', { text: `${site.read('cfg/USERS.IN')}ann opensesame A` });
    expect(site.read('cfg/USERS.IN')).to.include('ann ').and.not.include('opensesame');
    await site.save('users/edit?name=ann', { password: 'opensesame2', privileges: 'SUPERUSER' });
    expect(await site.status('/!console/users', { auth: 'ann:opensesame2' })).to.equal(200);
    await site.save('users/edit?name=ann', { remove: '1' });
    expect(site.read('cfg/USERS.IN')).to.not.include('ann');
    await eventually(() => expect(site.read('var/audit.log')).to.match(/admin.*Remove the user ann/));
    expect(site.read('var/audit.log')).to.not.include('opensesame');
    expect(statSync(`${site.dir}/var/console/history`).mode & 0o077).to.equal(0);
  });

  it("keeps both people's settings when a form comes back after a conflict", async () => {
    const site = await startConsole({ [LITE]: 'REALM=a\n' });
    const form = await site.open(`settings/${LITE}`);
    site.write({ [LITE]: 'REALM=theirs\n' });
    const { status, text } = await site.post(`settings/${LITE}`, form, { REALM: 'a', HOME_DIR: 'mine/$' });
    expect(status).to.equal(409);
    expect(text).to.include('value="theirs"').and.include('value="mine/$"');
  });

  it('checks, creates and takes back a data series', async () => {
    const site = await startConsole({ [LITE]: 'LOAD_ADDON= cms cms\n' });
    const page = 'files/cfg/cms/news.def';
    expect((await site.submit(page, { text: 'Variable: TITLE NONSENSE' })).status).to.equal(422);
    const saved = await site.save(page, { text: 'Desc: News\nVariable: TITLE 1\nRead: 0' });
    expect(await site.status('/cms/news/')).to.equal(200);
    await site.post('confirm', await site.post('undo', saved));
    expect(await site.status('/cms/news/')).to.equal(404);
  });

  it('warns before the administrator is locked out', async () => {
    const site = await startConsole();
    for (const [page, fields] of Object.entries({
      'users/edit?name=admin': { privileges: 'STAFF' },
      barred: { address: '127.0.0.*' },
      'settings/cfg/SRE2003.CFG': { SECURITY_LEVEL: '0' },
    }))
      expect((await site.submit(page, fields)).text, page).to.include('lock you out');
  });

  it('adds hosts, and undoes a barred address from before a later one', async () => {
    const site = await startConsole({ 'cfg/BADIPS.IN': '; a\n192.0.2.1\n; b\n; c\n' });
    await site.save('hosts', { host: 'staff.example', nickname: 'staff', folder: 'data/staff' });
    expect(await site.text('/a.txt', { headers: { host: 'staff.example' } })).to.equal('a');
    const removal = await site.save('barred', { remove: '1' });
    await site.save('barred', { address: '192.0.2.2' });
    await site.post('confirm', await site.post('undo', removal));
    expect(site.read('cfg/BADIPS.IN')).to.equal('; a\n192.0.2.1\n; b\n; c\n192.0.2.2\n');
  });

  for (const filter of ['srelite', 'srehttp', 'srehttp2'])
    it(`protects a folder under ${filter}`, async () => {
      const site = await startConsole({ 'cfg/SRE2003.CFG': `FILTER=${filter}\n`, 'data/a b/c.txt': 'c' });
      const saved = await site.save('protect', { folder: '/a b', privileges: 'STAFF' });
      expect([await site.status('/a%20b/c.txt'), await site.status('/staff/a.txt')]).to.deep.equal([401, 200]);
      await site.post('confirm', await site.post('undo', saved));
      expect(await site.status('/a%20b/c.txt')).to.equal(200);
    });
});
