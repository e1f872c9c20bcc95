import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { startErrors, eventually } from '../../support/site.ts';
import { documents, srelite } from './site.ts';

const LONG = 'one two three-four '.repeat(200);
const FILES = { 'data/a.txt': LONG, 'data/a.css': LONG, 'data/a.shtml': LONG };

describe('sending under srelite', () => {
  it('ACCEPT_RANGE turns ranges on and off, and DOMD5 sums the whole file', async () => {
    const headers = { range: 'bytes=0-1' };
    const on = await (await srelite('domd5=1', FILES)).request('/a.txt', { headers });
    expect(on).to.include({ status: 206, text: 'on' });
    expect(on.headers).to.include({
      'content-range': `bytes 0-1/${LONG.length}`,
      'content-md5': hash('md5', LONG, 'base64'),
    });
    const off = await (await srelite('accept_range=0', FILES)).request('/a.txt', { headers });
    expect(off).to.include({ status: 200, text: LONG });
    expect(off.headers).not.to.have.property('content-md5');
  });

  for (const [value, expected] of Object.entries({
    0: '',
    1: 'txt css',
    2: 'shtml',
    3: 'txt css shtml',
    '1 ZIP CSS': 'txt',
  }))
    it(`GZIP_THESE=${value} compresses ${expected || 'nothing'}`, async () => {
      const site = await srelite(`GZIP_THESE=${value}`, FILES);
      for (const extension of ['txt', 'css', 'shtml']) {
        const { body } = await site.request(`/a.${extension}`, { headers: { 'accept-encoding': 'gzip' } });
        expect(String(expected.includes(extension) ? gunzipSync(body) : body)).to.equal(LONG);
      }
    });

  it("SSI_EXTENSIONS names the pages, and a client's text is never read as a directive", async () => {
    const page = '<!--#echo encoding="none" var="HTTP_X" -->';
    const site = await srelite('SSI_EXTENSIONS=HTM', { 'data/a.htm': page, 'data/a.shtml': page });
    expect(await site.text('/a.htm', { headers: { x: '<!--#printenv -->' } })).to.equal('<!--#printenv -->');
    expect(await site.text('/a.shtml')).to.equal(page);
  });

  it('a refused include, size or command shows the error message', async () => {
    const site = await srelite('SEL_REQUIRES=s.txt A', {
      ...documents('s.txt'),
      'data/a.shtml':
        '<!--#config errmsg="[no]" --><!--#include file="s.txt" --><!--#fsize file="s.txt" --><!--#exec cmd="echo hi" -->',
    });
    expect(await site.text('/a.shtml')).to.equal('[no][no][no]');
  });

  it('a file can only be read', async () => {
    const { status, headers } = await (await srelite('', FILES)).request('/a.txt', { method: 'PUT' });
    expect([status, headers.allow]).to.eql([405, 'GET, HEAD, OPTIONS']);
  });

  it('!RANGE extracts bytes, or from one string to another', async () => {
    const site = await srelite('', { ...FILES, 'cfg/SRE2003.CFG': 'IM_DEFAULT=XRANGE' });
    expect(await site.text('/!RANGE:BYTES=4-6/a.txt')).to.equal('two');
    expect(await site.text('/!RANGE:STRINGS=two+t-e%2Df/a.txt')).to.equal('two three-f');
    expect(await site.text('/a.txt')).to.equal(LONG);
    for (const url of ['/!RANGE:bytes=a-b/a.txt', '/!RANGE:bytes=1-2'])
      expect(await site.status(url), url).to.equal(400);
  });

  it("a site's own filter sees the selector behind !RANGE, so it cannot be got round", async () => {
    const guard = "export default (ctx, next) => (ctx.sre.path === 'a.txt' ? ctx.throw(403) : next());";
    const site = await srelite('', {
      ...FILES,
      'cfg/SRE2003.CFG': 'FILTER=guard.js srelite',
      'filters/guard.js': guard,
    });
    expect(await site.status('/!RANGE:bytes=0-/a.txt')).to.equal(403);
  });

  it("a parameter in the core's file is told where it belongs", async () => {
    expect(await startErrors({ 'cfg/SRE2003.CFG': 'DOMD5=1' })).to.include('it belongs in SRELITE2.CFG');
  });
});

describe('after a response', () => {
  it('the combined log has a line for it, cached or not, with quotes escaped', async () => {
    const site = await srelite(['VERBOSE=3', 'SEL_REQUIRES=in *'], {
      ...documents('a', 'in'),
      'cfg/USERS.IN': 'ann p',
    });
    for (let n = 0; n < 3; n++) await site.request('/a', { headers: { referer: 'r', 'user-agent': 'x"y' } });
    await site.request('/in', { auth: 'ann:p' });
    await eventually(() => {
      const lines = site
        .read('var/access.log')
        .replaceAll(/\[\d\d\/\w{3}\/\d{4}(:\d\d){3} [+-]\d{4}\]/g, '[t]')
        .trim()
        .split('\n');
      expect(lines).to.have.length(4);
      for (const line of lines.slice(0, 3))
        expect(line).to.match(/^127\.0\.0\.1 - - \[t\] "GET \/a HTTP\/1\.1" 200 1 "r" "x\\("|x22)y"$/);
      expect(lines[3]).to.equal('127.0.0.1 - ann [t] "GET /in HTTP/1.1" 200 2 "-" "-"');
    });
    expect(site.messages.join('\n')).to.include('(cached)');
  });

  it('each POST_FILTER runs though one fails, and LOGIT=0 writes no log', async () => {
    const site = await srelite(['POST_FILTER=bad.js tell.js', 'LOGIT=0'], {
      ...documents('a'),
      'filters/bad.js': 'export default () => { throw new Error("bad"); };',
      'filters/tell.js': 'export default (ctx) => ctx.sre.writeMessage(`saw ${ctx.sre.path} ${ctx.status}`);',
    });
    for (const url of ['/a', '/a', '/b']) await site.request(url);
    await eventually(() =>
      expect(site.messages.join().match(/saw \w \d+/g)).to.eql(['saw a 200', 'saw a 200', 'saw b 404']),
    );
    expect(existsSync(`${site.dir}/var/access.log`)).to.equal(false);
  });
});

describe('special requests', () => {
  const auth = 'root:p';
  const files = { ...documents('a'), 'cfg/USERS.IN': 'root p SUPERUSER\nann p' };

  it('are for superusers, and not for pages of another site', async () => {
    const site = await srelite('SEL_REQUIRES=* 0', files);
    for (const url of ['/!RESET', '/%21reset?x', '/STATUSL?', '/!RANGE:bytes=0-/statusl'])
      expect([await site.status(url), await site.status(url, { auth: 'ann:p' })], url).to.eql([401, 401]);
    expect((await site.request('/STATUSL?', { auth })).headers.location).to.equal('/!console/');
    expect(await site.status('/!RESET', { auth, headers: { 'sec-fetch-site': 'cross-site' } })).to.equal(403);
  });

  it('SECURITY_LEVEL=0 closes the status page', async () => {
    const site = await srelite('', { ...files, 'cfg/SRE2003.CFG': 'SECURITY_LEVEL=0' });
    expect(await site.status('/STATUSL', { auth })).to.equal(403);
  });

  it('!RESET closes a cached file, and keeps the old rules when the new are wrong', async () => {
    const site = await srelite('LOGIT=0', files);
    expect([await site.status('/a'), await site.status('/a')]).to.eql([200, 200]);
    site.write({ 'cfg/SRELITE2.CFG': 'SEL_REQUIRES=a A\n' });
    expect([await site.status('/!RESET', { auth }), await site.status('/a')]).to.eql([200, 401]);
    site.write({ 'cfg/SRELITE2.CFG': 'SEL_REQUIRE=a A\n' });
    expect(await site.text('/!RESET', { auth })).to.include('SRELITE2.CFG:1');
    expect(await site.status('/a')).to.equal(401);
  });
});
