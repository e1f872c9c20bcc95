import { expect } from 'chai';
import { startSite } from '../../support/site.ts';

describe('the simple filter', () => {
  const start = () =>
    startSite({
      'cfg/SRE2003.CFG': 'FILTER=simple',
      'data/index.html': 'home',
      'data/a b/index.htm': 'inner',
      'data/.env': 'x',
      'data/p.shtml': 'x',
      'data/empty/': '',
    });

  it('serves files and default documents, ignoring case', async () => {
    const site = await start();
    expect([await site.text('/'), await site.text('/INDEX.HTML'), await site.text('/a%20b/')]).to.eql([
      'home',
      'home',
      'inner',
    ]);
  });

  it("adds a folder's slash, keeping the query and the host", async () => {
    const site = await start();
    for (const url of ['/a%20b?x=1', '//other.test/../a%20b?x=1'])
      expect((await site.request(url)).headers.location, url).to.equal('/a%20b/?x=1');
  });

  it("gives no dot file, page's source, configuration or listing, and only reads", async () => {
    const site = await start();
    for (const url of ['/.env', '/p.shtml', '/../cfg/SRE2003.CFG', '/empty/'])
      expect(await site.status(url), url).to.equal(404);
    expect(await site.status('/', { method: 'POST' })).to.equal(404);
  });
});
