import { expect } from 'chai';
import { setTimeout as delay } from 'node:timers/promises';
import { runCli } from '../../support/cli.ts';
import { connect } from '../../support/http.ts';
import { eventually, writeFiles } from '../../support/site.ts';
import { CORE, RULES, startWorkers, workerSite } from '../../support/workers.ts';

const timesIn = (text, part) => text.split(part).length - 1;

describe('several workers', function () {
  this.timeout(120_000);

  it('report a bad file, a bad count or a busy port in one line', async () => {
    const bad = await runCli(['start', workerSite({ 'cfg/SRE2003.CFG': 'WORKERS=3\nPROT=1\n' }), '--port', '0']);
    expect(bad.code).to.equal(1);
    expect(bad.stderr).to.match(/^cfg\/SRE2003.CFG:2: .*PROT.*\n$/);
    expect((await runCli(['start', '--workers', 'many'])).stderr).to.include('auto or a number');
    const { port } = await startWorkers(0);
    const busy = await runCli(['start', workerSite(), '--workers', '3', '--port', String(port)]);
    expect(busy.code).to.equal(1);
    expect(busy.stderr).to.match(/^cannot listen on .*already in use.*\n$/);
  });

  it('all reload on !RESET, a save and SIGHUP, and say so once', async () => {
    const site = await startWorkers(0, { 'cfg/SRE2003.CFG': `${CORE}WORKERS=2\n` });
    expect(await site.pids(2)).not.to.include(site.child.pid);
    const reloads = () => timesIn(site.output.stdout, 'configuration reloaded');
    site.child.kill('SIGHUP');
    await eventually(() => expect(reloads()).to.equal(1));
    await delay(500);
    expect([reloads(), timesIn(site.output.stdout, 'listening on')]).to.deep.equal([1, 1]);

    writeFiles(site.dir, { 'filters/word.ts': "export const word = 'second';" });
    await site.get('/!RESET');
    expect(await site.many(6, () => site.text('/word'))).to.deep.equal(Array(6).fill('second'));
    writeFiles(site.dir, { 'cfg/SRELITE2.CFG': `${RULES}ALIASES=b a.txt\n` });
    await eventually(async () => expect(await site.many(6, () => site.text('/b'))).to.deep.equal(Array(6).fill('a')));
    writeFiles(site.dir, { 'cfg/SRELITE2.CFG': 'NONSENSE=1\n' });
    expect(timesIn(await site.text('/!RESET'), 'NONSENSE')).to.equal(1);
  });

  it('count exactly from a new store, number connections apart, and keep totals past a replacement', async () => {
    const site = await startWorkers(3);
    const counts = await site.many(90, async () => Number(await site.text('/count')));
    expect(counts.toSorted((a, b) => a - b)).to.deep.equal(Array.from({ length: 90 }, (_, index) => index + 1));
    const numbers = await site.many(9, () => site.text('/number'));
    const pid = Number(await site.text('/pid'));
    expect(await site.text('/statistics')).to.match(/^Requests: 100\r$/m);
    await delay(600);
    process.kill(pid, 'SIGKILL');
    await eventually(() => expect(site.output.stderr).to.include('SIGKILL'));
    expect(await site.text('/!console/')).to.match(/>Requests<td>101\n/);
    await site.pids(3);
    numbers.push(...(await site.many(60, () => site.text('/number'))));
    expect(new Set(numbers).size).to.equal(69);
    expect(Number(/^Requests: (\d+)/m.exec(await site.text('/statistics'))[1])).to.be.at.least(165);
    await site.get('/zero');
    expect(await site.text('/statistics')).to.match(/^Requests: 1\r$/m);
  });

  it('hold LIMITCLIENTS between them', async () => {
    const site = await startWorkers(2, { 'cfg/SRE2003.CFG': `${CORE}LIMITCLIENTS=4\n` });
    for (let held = 1; held <= 4; held++) {
      const { socket } = await connect(site.port);
      socket.write('GET /slow?ms=30000 HTTP/1.1\r\nHost: localhost\r\n\r\n');
      await eventually(() => expect(timesIn(site.output.stdout, 'slow began')).to.equal(held));
    }
    expect((await site.get('/a.txt')).status).to.equal(503);
  });

  it('on SIGTERM finish requests within SHUTDOWN_WAIT, save logs and hits, run EXIT_PROC and exit 0', async () => {
    const site = await startWorkers(2, {
      'cfg/SRE2003.CFG':
        'FILTER=srelite\nLIMITCLIENTS=500\nREQ_CACHE_RECORD=60\nEXIT_PROC=bye.ts\nSHUTDOWN_WAIT=2\nAUDIT_ITEMS=SELECTOR\nAUDIT_DELAY=60\n',
      'cfg/SRELITE2.CFG': RULES,
      'filters/bye.ts': "export default () => console.log('bye');",
      'addons/slow.ts': `export default async (ctx) => {
        console.log('slow began');
        await new Promise((done) => setTimeout(done, Number(ctx.query.ms)));
        ctx.body = 'done';
      };`,
    });
    for (let round = 0; round < 10; round++) await site.many(10, () => site.get('/a.txt'));
    const hits = /Cache hits<td>(\d+)/.exec(await site.text('/!console/'))[1];
    const answers = [500, 50_000].map((ms) => site.text(`/slow?ms=${ms}`).catch(() => 'cut'));
    await eventually(() => expect(timesIn(site.output.stdout, 'slow began')).to.equal(2));
    site.child.kill('SIGTERM');
    expect(await Promise.all(answers)).to.deep.equal(['done', 'cut']);
    const { code, stdout } = await site.ended;
    expect([code, timesIn(stdout, 'bye')]).to.deep.equal([0, 2]);
    expect(site.read('var/cachehit.log')).to.include(`/a.txt ${hits} 0`);
    expect(site.read('var/audit.log').match(/^S : \w+ [\d:]+ .*a\.txt.*$/gm)).to.have.length(100);
  });

  it('run each due time of a scheduled task once', async () => {
    const site = await startWorkers(2, {
      'cfg/SRE2003.CFG': 'INIT_PROC=init.ts\n',
      'filters/init.ts': `export default async (port, name, dir, { tasks }) => {
        await tasks.define('tick', () => console.log('tick'));
        await tasks.schedule('tick', 0.25);
      };`,
    });
    const [before, began] = [timesIn(site.output.stdout, 'tick'), Date.now()];
    await eventually(() => expect(timesIn(site.output.stdout, 'tick') - before).to.be.at.least(12));
    // Twice each would take half of this.
    expect(Date.now() - began).to.be.above(1800);
  });
});
