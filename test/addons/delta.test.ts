import { expect } from 'chai';
import fc from 'fast-check';
import { diffe } from '../../addons/delta/diffe.ts';
import { vcdiff } from '../../addons/delta/vcdiff.ts';
import { ANN, BOSS, realm, startFullSite } from '../support/procedures-site.ts';
import { eventually, startSite } from '../support/site.ts';

const OLD = Array.from({ length: 200 }, (_, n) => `line ${n}\n`).join('');
const NEW = OLD.replace('line 7\n', 'seven\n').replace('line 100\n', '');

function applyDiffe(base, script) {
  const lines = base.split('\n').slice(0, -1);
  for (const [, first, last = first, action, added = ''] of script.matchAll(
    /(\d+)(?:,(\d+))?([acd])\n(?:(?<!d\n)([^]*?\n)\.\n)?/gy,
  )) {
    const from = action === 'a' ? +first : first - 1;
    lines.splice(from, last - from, ...added.split('\n').slice(0, -1));
  }
  return lines.map((line) => `${line}\n`).join('');
}

function applyVcdiff(base, delta) {
  let at = 5;
  const number = () => {
    let value = 0;
    do value = value * 128 + (delta[at] & 127);
    while (delta[at++] & 128);
    return value;
  };
  if (delta[at++] === 1) expect([number(), number()]).to.eql([base.length, 0]);
  expect(number() + at).to.equal(delta.length);
  const [size, , dataSize, instructionsSize] = Array.from({ length: 5 }, number);
  let data = at;
  const end = (at += dataSize) + instructionsSize;
  const steps = [];
  while (at < end) steps.push([delta[at++], number()]);
  const pieces = steps.map(([code, length]) =>
    code === 1 ? delta.subarray(data, (data += length)) : base.subarray(number()).subarray(0, length),
  );
  return Buffer.concat(pieces, size);
}

async function change(site, url, options) {
  const { etag } = (await site.request(url, options)).headers;
  site.write({ [`data${url}`]: NEW });
  await eventually(async () => expect(await site.text(url, options)).to.equal(NEW));
  return etag;
}

describe('DELTA', () => {
  const asking = (etag, formats) => ({ headers: { 'If-None-Match': etag, 'A-IM': formats } });

  for (const line of ['DELTA delta', 'delta'])
    it(`IM_TYPES=${line} sends the difference from the instance that the client names`, async () => {
      const site = await startSite({ 'cfg/SRE2003.CFG': `IM_TYPES=${line}`, 'data/a.txt': OLD });
      const etag = await change(site, '/a.txt');
      const { status, headers, text } = await site.request('/a.txt', asking(`"other", ${etag}`, 'vcdiff;q=0.5, diffe'));
      expect([status, text]).to.eql([226, '101d\n8c\nseven\n.\n']);
      expect(headers).to.include({ im: 'diffe', 'delta-base': etag });
      const binary = await site.request('/a.txt', asking(etag, 'vcdiff'));
      expect(applyVcdiff(Buffer.from(OLD), binary.body).toString()).to.equal(NEW);
      expect(await site.status('/a.txt', asking(headers.etag, 'diffe'))).to.equal(304);
      for (const other of [
        asking('"unknown"', 'diffe'),
        asking(etag, 'gdiff'),
        asking(etag, 'diffe;q=0'),
        asking(`W/${etag}`, 'diffe'),
      ])
        expect(await site.text('/a.txt', other)).to.equal(NEW);
    });

  it("never uses one client's private instance for another", async () => {
    const files = { 'cfg/ATTRIBS.CFG': realm('/*', 'Requires: *'), 'data/a.txt': OLD };
    const site = await startFullSite(files, '', 'IM_TYPES=delta');
    const options = asking(await change(site, '/a.txt', ANN), 'diffe');
    expect(await site.status('/a.txt', { ...options, ...BOSS })).to.equal(200);
    const { status, headers } = await site.request('/a.txt', { ...options, ...ANN });
    expect([status, headers['cache-control']]).to.eql([226, 'no-store, im, private']);
  });

  it('either format rebuilds the new instance exactly', () => {
    const text = fc
      .array(fc.constantFrom('\n', 'a\n', 'b\n', '1d\n', 'a line that is long enough to be copied\n'), {
        maxLength: 30,
      })
      .map((lines) => lines.join(''));
    const rebuilds = fc.property(text, text, (old, now) => {
      const [base, target] = [Buffer.from(old), Buffer.from(now)];
      expect(applyDiffe(old, diffe(base, target).toString())).to.equal(now);
      expect(applyVcdiff(base, vcdiff(base, target))).to.eql(target);
    });
    fc.assert(rebuilds, { seed: 3229, numRuns: 1000 });
  });

  it('diffe declines what ed could not rebuild', () => {
    for (const text of ['no end', '.\n', '\0\n'])
      expect(diffe(Buffer.from('a\n'), Buffer.from(text))).to.equal(undefined);
  });
});
