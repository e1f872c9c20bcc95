import { expect } from 'chai';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { backOffMs } from '../../../server/workers/watchdog.ts';
import { eventually, writeFiles } from '../../support/site.ts';
import { CORE, isRunning, RULES, startWorkers, workerSite } from '../../support/workers.ts';

const STRANGER = { from: '127.0.0.2' };

async function replace(site) {
  const [old] = await site.pids(1);
  process.kill(old, 'SIGKILL');
  await eventually(() => expect(isRunning(old)).to.equal(false));
  const [fresh] = await site.pids(1);
  expect(fresh).not.to.equal(old);
  return fresh;
}

describe('the watchdog', function () {
  this.timeout(120_000);

  it('gives a stuck worker no connections, and replaces it after ten seconds', async () => {
    const site = await startWorkers(2);
    const stuck = Number(await site.text('/spin'));
    await delay(200);
    expect(await site.many(20, () => site.text('/a.txt'))).to.deep.equal(Array(20).fill('a'));
    expect(isRunning(stuck)).to.equal(true);
    await eventually(() => expect(site.read('var/error.log')).to.include('stuck for 10 seconds'));
    expect(await site.pids(2)).not.to.include(stuck);
  });

  it('replaces a lone worker on the same port, from the last good files, and then takes the correction', async () => {
    const site = await startWorkers(1);
    writeFiles(site.dir, { 'cfg/SRELITE2.CFG': `${RULES}ALIASES=b a.txt\n` });
    expect((await site.get('/!RESET')).status).to.equal(200);
    rmSync(path.join(site.dir, 'cfg/SRELITE2.CFG'));
    writeFiles(site.dir, { 'cfg/SRE2003.CFG': `${CORE}NONSENSE=1\n`, 'filters/word.ts': 'export const = ;' });
    await replace(site);
    expect((await site.get('/private/b.txt', STRANGER)).status).to.equal(401);
    expect([await site.text('/word'), await site.text('/b')]).to.deep.equal(['first', 'a']);

    writeFiles(site.dir, { 'cfg/SRE2003.CFG': CORE, 'filters/word.ts': "export const word = 'second';" });
    expect((await site.get('/!RESET')).text).to.include('has vanished');
    writeFiles(site.dir, { 'cfg/SRELITE2.CFG': RULES });
    await eventually(async () => expect(await site.text('/word')).to.equal('second'));
  });

  it('waits longer after each failure in a row, up to ten seconds', () => {
    expect([1, 2, 3, 8, 2000].map(backOffMs)).to.deep.equal([100, 200, 400, 10_000, 10_000]);
  });

  it('ends the workers, even a stuck one, when the primary is killed', async () => {
    const site = await startWorkers(2);
    const pids = await site.pids();
    await site.text('/spin');
    await delay(100);
    site.child.kill('SIGKILL');
    await eventually(() => expect(pids.filter(isRunning)).to.deep.equal([]));
  });

  it('replaces a worker after USER has dropped root, in the primary too', async function () {
    if (process.getuid?.() !== 0 || process.platform !== 'linux') this.skip();
    const dir = workerSite({ 'cfg/SRE2003.CFG': `${CORE}USER=nobody\n` });
    chmodSync(dir, 0o755);
    const site = await startWorkers(1, {}, dir);
    for (const pid of [site.child.pid, await replace(site)])
      expect(readFileSync(`/proc/${pid}/status`, 'latin1')).to.match(/^Uid:\s+[1-9]/m);
  });
});
