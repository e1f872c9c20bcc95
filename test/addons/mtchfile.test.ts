import { expect } from 'chai';
import { ANN, realm, startFullSite } from '../support/procedures-site.ts';

const start = () =>
  startFullSite(
    {
      'cfg/ATTRIBS.CFG':
        realm('/docs/report2.htm', 'Requires: STAFF') + realm('/quiet/*', 'Requires: 0', 'Permissions: NO_DIR'),
      ...Object.fromEntries(
        ['index.html', 'report.html', 'report2.htm', 'report.bak', '.report.htm', 'other.htm'].map((name) => [
          `data/docs/${name}`,
          '',
        ]),
      ),
      'data/quiet/report.html': '',
    },
    'not_found_file=!procs\\mtchfile.rex\nDIR_EXCLUSION=*.bak',
  );
const linksIn = (text) => Array.from(text.matchAll(/<li><a href="([^"]*)"/g), ([, url]) => url);

describe('MTCHFILE', () => {
  it('suggests the near names that this client may open', async () => {
    const site = await start();
    const { status, text } = await site.request('/docs/report.htm');
    expect([status, linksIn(text)]).to.eql([404, ['/docs/report.html']]);
    expect(linksIn(await site.text('/docs/report.htm', ANN))).to.have.members([
      '/docs/report.html',
      '/docs/report2.htm',
    ]);
    expect(linksIn(await site.text('/dosc/'))).to.eql(['/docs/']);
  });

  it('suggests nothing under NO_DIR, or in a folder that is not there', async () => {
    const site = await start();
    for (const url of ['/quiet/report.htm', '/nowhere/report.htm']) {
      const { status, text } = await site.request(url);
      expect([status, linksIn(text)]).to.eql([404, []]);
    }
  });
});
