import { expect } from 'chai';
import { startCore, startFilter } from '../../support/core-site.ts';
import { eventually } from '../../support/site.ts';

describe('logs and statistics', () => {
  it('the audit file has a line for each of AUDIT_ITEMS, with no credentials and no forged line', async () => {
    const body = `sre.audit('own', sre.path); sre.writeError(sre.path); ctx.body = 'ok';`;
    const site = await startFilter(body, 'AUDIT_ITEMS=CLIENT SELECTOR RESPONSE DIAG\nAUDIT_DELAY=5');
    await site.request('/a%0Ab', { auth: 'ann:fig' });
    await site.close();
    const audit = site.read('var/audit.log');
    expect(audit)
      .to.match(/^([CSDUR] : 1A \d\d:\d\d:\d\d: .*\n)+$/)
      .and.not.include('YW5u');
    expect(audit).to.include('own: a\\x0ab').and.include(`127.0.0.1 ${site.port} 1 127.0.0.1`).and.include('200 2');
    expect(site.read('var/error.log')).to.match(/^.*a\\x0ab\n$/);
  });

  it('a log that cannot be written is reported, and requests go on', async () => {
    const site = await startCore('AUDIT_ITEMS=RESPONSE');
    site.write({ 'var/audit.log/': '' });
    await site.request('/a.txt');
    await eventually(() => expect(site.errors.join()).to.include('cannot write'));
    expect(await site.text('/a.txt')).to.equal('apple');
  });

  it('statistics count requests, and cover the last MAXSTATVALS values of USER_STATS', async () => {
    const body = `if (sre.path) ctx.body = sre.measure('crates', Number(sre.path)) ?? 'ok'; else await sre.command('CONTROL STATISTICS');`;
    const site = await startFilter(body, 'USER_STATS=crates\nMAXSTATVALS=2');
    for (const url of ['/9', '/1', '/3']) await site.request(url);
    expect(await site.text('/'))
      .to.include('Requests: 3')
      .and.include('CRATES: mean 2, least 1, most 3, of the last 2');
  });
});
