import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { runCli } from '../../support/cli.ts';
import { makeFolder, startSite } from '../../support/site.ts';

describe('sreserve check', () => {
  it('lists every error by file and line, and exits with 1', async () => {
    const dir = makeFolder({ 'data/': '', 'cfg/SRE2003.CFG': 'PORT=x', 'cfg/USERS.IN': '\nann' });
    const { code, stdout } = await runCli(['check', dir]);
    expect(code).to.equal(1);
    expect(stdout).to.match(/^cfg\/SRE2003.CFG:1: .*\ncfg\/USERS.IN:2: .*\n.*2 errors/);
  });

  it('passes a site that has only warnings, and writes nothing', async () => {
    const dir = makeFolder({ 'cfg/SRE2003.CFG': 'PORT=1\nPORT=2' });
    const { code, stdout } = await runCli(['check', dir]);
    expect([code, readdirSync(dir)]).to.eql([0, ['cfg']]);
    expect(stdout).to.include('cfg/SRE2003.CFG:1: warning: PORT is set again');
  });
});

describe('sreserve explain', () => {
  const files = {
    'cfg/SRELITE2.CFG': 'SEL_REQUIRES= private/* STAFF\nALIASES= old/* private/*\nSUPERUSERS=127.0.0.9',
    'cfg/SRE2003.CFG': 'PORT=1\nPORT=2',
    'cfg/USERS.IN': 'ann pw STAFF\nbob pw',
    'data/private/a b.txt': 'a',
    'data/docs/index.html': 'docs',
  };
  const cases = [
    { url: '/old/a%20b.txt', status: 401, place: 'cfg/SRELITE2.CFG:2' },
    { url: '/private/a%20b.txt', user: 'ann', status: 200, place: 'cfg/USERS.IN:1' },
    { url: '/private/a%20b.txt', user: 'bob', status: 401, place: 'cfg/SRELITE2.CFG:1' },
    { url: '/private/gone', from: '127.0.0.9', status: 404, place: 'cfg/SRELITE2.CFG:3' },
    { url: '/docs?x=1', status: 301, place: '/docs/?x=1' },
    { url: '/docs/', method: 'DELETE', status: 405, place: 'status' },
  ];
  for (const { url, user, from = '127.0.0.1', method = 'GET', status, place } of cases)
    it(`agrees with the server on ${method} ${url} for ${user ?? from}`, async () => {
      const site = await startSite(files);
      const real = await site.status(url, { method, from, auth: user && `${user}:pw` });
      const options = ['--site', site.dir, '--ip', from, '--method', method, ...(user ? ['--user', user] : [])];
      const { stdout, stderr } = await runCli(['explain', url, ...options]);
      expect(stderr).to.include('cfg/SRE2003.CFG:1: warning');
      expect(real).to.equal(status);
      expect(stdout)
        .to.match(new RegExp(`^status +${real} `, 'm'))
        .and.include(place);
    });
});
