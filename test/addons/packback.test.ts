import { expect } from 'chai';
import { gunzipSync } from 'node:zlib';
import { packHtml } from '../../addons/packback/pack-html.ts';
import { startFullSite } from '../support/procedures-site.ts';

const PAGE = '<p>one  \r\n <!-- note --> two</p>';
const start = (text, files = {}) =>
  startFullSite({
    'cfg/PRELOADS.CFG': `pre_response=default procs\\packback ${text}`,
    'data/a.htm': PAGE,
    'data/a.txt': PAGE,
    ...files,
  });

describe('PACKBACK', () => {
  it('packs HTML, and nothing else', async () => {
    const site = await start('');
    expect([await site.text('/a.htm'), await site.text('/a.txt')]).to.eql(['<p>one two</p>', PAGE]);
  });

  for (const kept of [
    '<PRE class=a>\n a  <b>b  </b><!-- c --><pre>  </pre>  d</PRE>',
    '<textarea>  a <!-- b -->\n</textarea>',
    '<script>// a\nlet b = "<!--  c -->";</script>',
    '<style>a::after { content: "  " }</style>',
    `<a title="a  >  <!-- b -->" alt='  "  ' href=it's>`,
    '<!--[if IE]>  <p>old</p>  <![endif]-->',
    '<!--[if !IE]><!-->new<!--<![endif]-->',
    '<svg><text>a  b</text><![CDATA[ > </svg>  ]]></svg>',
    '&am<!-- -->p; <<!-- -->b>',
    'a\xa0\xa0\x85b',
  ])
    it(`leaves ${JSON.stringify(kept)} intact`, () =>
      expect(packHtml(`x  ${kept}  <!-- y -->  z`)).to.equal(`x ${kept} z`));

  it('keeps blanks that a style may show', () => {
    const styled = '<p style="white-space: pre">a  b</p>';
    expect(packHtml(`${styled}<!-- c -->`)).to.equal(styled);
  });

  it('packs a page that links a style sheet, unless a comment asks it not to', () => {
    const link = '<link rel="stylesheet" href="a.css">';
    expect(packHtml(`${link}a   b`)).to.equal(`${link}a b`);
    expect(packHtml(`${link}<!-- white-space -->a   b`)).to.equal(`${link}a   b`);
  });

  it('takes markup that never ends', () => {
    for (const piece of ['<a ', '<a b="', '<', '<script>', '<a b=c']) {
      const html = piece.repeat(100_000);
      expect(packHtml(html) === html).to.equal(true);
    }
  });

  it('with GZIP compresses any response for a client that takes it, but not a range', async () => {
    const site = await start('GZIP');
    const headers = { 'Accept-Encoding': 'gzip' };
    const [packed, plain] = [await site.request('/a.txt', { headers }), await site.request('/a.txt')];
    expect([gunzipSync(packed.body).toString(), plain.text]).to.eql([PAGE, PAGE]);
    expect(packed.headers).to.include({ 'content-encoding': 'gzip', vary: 'Accept-Encoding' });
    expect(plain.headers.vary).to.equal('Accept-Encoding');
    expect(packed.headers.etag).not.to.equal(plain.headers.etag);
    expect(await site.text('/a.txt', { headers: { ...headers, Range: 'bytes=0-2' } })).to.equal('<p>');
  });

  it('packs only for ClientsToPack, and between the two sizes', async () => {
    const site = await start('', {
      'cfg/PACKBACK.CFG':
        "CLIENTSTOPACK.0=1\nCLIENTSTOPACK.1='127.0.0.2*'\nMinDocSize=10\nMAXDOCSIZE=50\nbytes_second=5000",
      'data/small.htm': 'a  b',
      'data/large.htm': PAGE + PAGE,
    });
    const from = '127.0.0.2';
    expect([await site.text('/a.htm'), await site.text('/a.htm', { from })]).to.eql([PAGE, '<p>one two</p>']);
    expect([await site.text('/small.htm', { from }), await site.text('/large.htm', { from })]).to.eql([
      'a  b',
      PAGE + PAGE,
    ]);
  });
});
