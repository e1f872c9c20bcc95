import { expect } from 'chai';
import iconv from 'iconv-lite';
import { startFullSite } from '../support/procedures-site.ts';

const WORD = 'Привет';
const start = () =>
  startFullSite({
    'cfg/PRELOADS.CFG': 'pre_response=default procs\\cvt_page',
    'cfg/CVT_PAGE.CFG': 'BASE_SET=866\nBROWSER= cp1251 Mozilla*Windows',
    'data/a.txt': iconv.encode(WORD, 'cp866'),
    'data/a.htm': iconv.encode(
      `<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=koi8-r"><p>${WORD}`,
      'koi8-r',
    ),
  });

describe('CVT_PAGE', () => {
  it('converts plain text from BASE_SET to what Accept-Charset asks for', async () => {
    const site = await start();
    const { body, headers } = await site.request('/a.txt', { headers: { 'Accept-Charset': 'utf-8;q=0.5, KOI8-R' } });
    expect(body).to.eql(iconv.encode(WORD, 'koi8-r'));
    expect(headers).to.include({ 'content-type': 'text/plain; charset=koi8-r', vary: 'Accept-Charset, User-Agent' });
  });

  it("believes and removes a page's meta tag, and goes by the browser rules", async () => {
    const site = await start();
    const { body, headers } = await site.request('/a.htm', { headers: { 'User-Agent': 'Mozilla/4.0 (Windows 98)' } });
    expect(body).to.eql(iconv.encode(`<p>${WORD}`, 'cp1251'));
    expect(headers['content-type']).to.equal('text/html; charset=windows-1251');
  });

  it('sends UTF-8 when no choice is a code page that can hold the text', async () => {
    const site = await start();
    for (const charset of ['*', 'iso-8859-1', 'base64', 'utf-7'])
      expect(await site.text('/a.txt', { headers: { 'Accept-Charset': charset } })).to.equal(WORD);
  });
});
