import { expect } from 'chai';
import { failureOf, openShared } from '../../support/shared.ts';
import { eventually, startSite } from '../../support/site.ts';

describe('shared state', () => {
  it('values, counters and lists outlast a restart, with every character whole', async () => {
    const odd = 'a\0b"\\\ud800é';
    const first = await openShared();
    await first.values.set(odd, odd);
    await first.counters.add(odd, 2.5);
    await first.list(odd).add(odd);
    await first.close();
    const second = await openShared({}, first.dir);
    expect(await second.values.get(odd)).to.equal(odd);
    expect([...(await second.counters.all())]).to.eql([[odd, 2.5]]);
    expect(await second.list(odd).values()).to.eql([odd]);
  });

  it('a value lapses after its lifetime, and can be deleted', async () => {
    const { values } = await openShared();
    await Promise.all([values.set('brief', 'x', 0.05), values.set('kept', 'y'), values.set('gone', 'z')]);
    await values.delete('gone');
    await eventually(async () => expect(await values.get('brief')).to.equal(undefined));
    expect([await values.get('kept'), await values.get('gone')]).to.eql(['y', undefined]);
  });

  it('requests that count at the same time each get their own number', async () => {
    const site = await startSite({
      'addons/n.js': "export default async (c) => { c.body = `${await c.sre.shared.counters.add('n')}`; }",
    });
    const numbers = await Promise.all(Array.from({ length: 30 }, () => site.text('/n')));
    expect(numbers.map(Number).sort((a, b) => a - b)).to.eql(Array.from({ length: 30 }, (_, n) => n + 1));
  });

  it('MAXCOUNTERS refuses one more counter, but not a change to an old one', async () => {
    const { counters } = await openShared({ 'cfg/SRE2003.CFG': 'MAXCOUNTERS=1' });
    await counters.set('a', 5);
    expect(await failureOf(counters.add('b'))).to.include('MAXCOUNTERS');
    expect([await counters.add('a'), await counters.get('b')]).to.eql([6, 0]);
  });

  it('a full list drops from its other end, and loses nothing to a change made at the same time', async () => {
    const { list } = await openShared();
    await Promise.all(['a', 'b', 'c'].map((value) => list('l', 3).add(value)));
    await list('l').add('d');
    expect(await list('l').values()).to.eql(['b', 'c', 'd']);
    await list('l').add('z', 'front');
    expect([await list('l').take('back'), await list('l').take(), await list('l').values()]).to.eql(['c', 'z', ['b']]);
  });

  it('a full cache drops its least recently used entry, and keeps the rest when it grows', async () => {
    const { cache } = await openShared();
    for (const name of ['a', 'b']) cache('c', 2).set(name, name);
    cache('c').get('a');
    cache('c').set('c', 'c');
    expect(cache('c', 5).names()).to.have.members(['a', 'c']);
    expect(() => cache('c', 0)).to.throw('from 1 to');
  });
});
