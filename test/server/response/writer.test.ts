import { hash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, readlinkSync, truncateSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import net from 'node:net';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { startCli } from '../../support/cli.ts';
import { startCore, startFilter } from '../../support/core-site.ts';
import { connect, send } from '../../support/http.ts';
import { afterTest, eventually, makeFolder } from '../../support/site.ts';

const onLinux = existsSync('/proc/self/fd') ? it : it.skip;
const OLD = 'Sat, 01 Jan 2000 00:00:00 GMT';

for (const size of [1000, 3_000_000])
  describe(`a file of ${size} bytes`, () => {
    const content = Buffer.alloc(size, '0123456789');
    let get;
    beforeEach(async () => {
      const site = await startCore('', { 'data/f.txt': content, 'cfg/SRELITE2.CFG': 'GZIP_THESE=3\nDOMD5=1' });
      get = (headers, method) => site.request('/f.txt', { headers, method });
    });

    it('is sent in ranges', async () => {
      for (const [range, status, span] of [
        ['0-1', 206, '0-1'],
        ['-2', 206, `${size - 2}-${size - 1}`],
        ['-9999999', 206, `0-${size - 1}`],
        [`${size}-`, 416, '*'],
      ])
        expect(await get({ range: `bytes=${range}` })).to.nested.include({
          status,
          'headers.content-range': `bytes ${span}/${size}`,
        });
      expect((await get({ range: 'bytes=13-15' })).text).to.equal('345');
      const several = await get({ range: 'bytes=0-1,7-8' });
      expect(several.headers['content-type']).to.match(/^multipart\/byteranges/);
      expect(several.text).to.match(/\r\n01\r\n.*\r\n78\r\n.*--\r\n$/s);
      const many = `bytes=${Array.from({ length: 40 }, (_, n) => `${n * 5}-${n * 5}`)}`;
      for (const range of [many, 'pears=1-2']) expect((await get({ range })).status).to.equal(200);
    });

    it('obeys conditional headers', async () => {
      const { etag, 'last-modified': date } = (await get()).headers;
      for (const [name, value, status] of [
        ['if-none-match', `"x", W/${etag}`, 304],
        ['if-none-match', '"x"', 206],
        ['if-modified-since', date, 304],
        ['if-modified-since', OLD, 206],
        ['if-match', etag, 206],
        ['if-match', '"x"', 412],
        ['if-unmodified-since', OLD, 412],
        ['if-range', etag, 206],
        ['if-range', `W/${etag}`, 200],
        ['if-range', '"old"', 200],
        ['if-range', OLD, 200],
      ])
        expect((await get({ [name]: value, range: 'bytes=0-1' })).status, `${name}: ${value}`).to.equal(status);
    });

    it('has, in each coding, its own tag and digest, the same Vary, and the same headers for HEAD', async () => {
      const tags = new Set();
      for (const [coding, decode] of Object.entries({
        identity: Buffer.from,
        gzip: gunzipSync,
        br: brotliDecompressSync,
      })) {
        const accept = { 'accept-encoding': coding };
        const { headers, body } = await get(accept);
        tags.add(headers.etag);
        expect(decode(body).equals(content)).to.equal(true);
        expect(headers['content-md5']).to.equal(hash('md5', body, 'base64'));
        const unframed = { date: '', 'transfer-encoding': '' };
        expect({ ...(await get(accept, 'HEAD')).headers, ...unframed }).to.eql({ ...headers, ...unframed });
        for (const [more, status] of [
          [{}, 200],
          [{ 'if-none-match': headers.etag }, 304],
          [{ range: 'bytes=0-1' }, 206],
        ])
          expect(await get({ ...accept, ...more })).to.nested.include({ status, 'headers.vary': 'Accept-Encoding' });
      }
      expect(tags.size).to.equal(3);
    });
  });

describe('the response writer', () => {
  it("leaves ENTITY_HEADERS_IGNORE out of a generated response's tag", async () => {
    const site = await startFilter(`ctx.set(ctx.query); ctx.body = 'same';`, 'ENTITY_HEADERS_IGNORE=Content-Language');
    const tag = async (url) => (await site.request(url)).headers.etag;
    expect(await tag('/'))
      .to.equal(await tag('/?content-language=en'))
      .and.not.equal(await tag('/?expires=0'));
  });

  it('applies a module of IM_TYPES that A-IM or IM_DEFAULT names', async () => {
    const files = { 'filters/size.ts': 'export default ({ size }) => ({ body: String(size) });' };
    const asked = await startCore('IM_TYPES=size size.ts', files);
    expect(await asked.text('/a.txt')).to.equal('apple');
    expect(await asked.request('/a.txt', { headers: { 'a-im': 'size' } })).to.nested.include({
      status: 226,
      text: '5',
      'headers.im': 'size',
    });
    const always = await startCore('IM_TYPES=size size.ts\nIM_DEFAULT=size', files);
    for (let turn = 0; turn < 3; turn++) expect(await always.request('/a.txt')).to.include({ status: 200, text: '5' });
  });

  it('sends the part between two strings with XRANGE', async () => {
    const site = await startCore('IM_DEFAULT=XRANGE');
    expect(await site.request('/a.txt', { headers: { range: 'strings=p-l' } })).to.include({
      status: 206,
      text: 'ppl',
    });
    expect(await site.status('/a.txt', { headers: { range: 'strings=z-' } })).to.equal(416);
  });

  onLinux('leaves no file open and logs no error after HEAD, 304 or a hang-up', async () => {
    const site = await startCore('', { 'data/big.txt': '', 'cfg/SRELITE2.CFG': 'GZIP_THESE=3' });
    truncateSync(`${site.dir}/data/big.txt`, 2 ** 30);
    const links = () =>
      readdirSync('/proc/self/fd')
        .map((fd) => `/proc/self/fd/${fd}`)
        .filter(existsSync)
        .map((link) => readlinkSync(link));
    for (const coding of ['identity', 'gzip']) {
      expect(await site.status('/big.txt', { method: 'HEAD', headers: { 'accept-encoding': coding } })).to.equal(200);
      expect(await site.status('/big.txt', { headers: { 'if-none-match': '*' } })).to.equal(304);
      const client = await connect(site.port);
      client.socket.once('data', () => client.socket.destroy());
      client.socket.write(`GET /big.txt HTTP/1.1\r\nHost: x\r\nAccept-Encoding: ${coding}\r\n\r\n`);
      await client.closed;
    }
    await eventually(() => expect(links().join()).not.to.include(`${site.dir}/data/big.txt`));
    expect(site.errors).to.eql([]);
  });

  onLinux('adds under 50 MB of memory for a 1 GB download to a slow client', async function () {
    this.timeout(60_000);
    const dir = makeFolder({ 'data/big.bin': '', 'data/a.txt': 'a' });
    truncateSync(`${dir}/data/big.bin`, 2 ** 30);
    const { child, url, port } = await startCli([dir]);
    const megabytes = () => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024;
    await send(url, '/a.txt');
    const before = megabytes();
    const socket = net.connect(port, '127.0.0.1');
    afterTest(() => socket.destroy());
    socket.write('GET /big.bin HTTP/1.0\r\n\r\n');
    let [received, pauses, peak] = [0, 0, before];
    for await (const chunk of socket) {
      received += chunk.length;
      if (received < pauses * 2 ** 23) continue;
      await delay(pauses++ === 0 ? 500 : 5);
      peak = Math.max(peak, megabytes());
    }
    this.test.title += ` (${(peak - before).toFixed(1)} MB)`;
    expect(received).to.be.above(2 ** 30);
    expect(peak - before).to.be.below(50);
  });
});
