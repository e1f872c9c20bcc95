import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { runCli, startCli } from '../../support/cli.ts';
import { send } from '../../support/http.ts';
import { eventually, makeFolder, startSite } from '../../support/site.ts';

describe('sreserve start', () => {
  it('says in one line that the port is in use', async () => {
    const { port, dir } = await startSite();
    const { code, stderr } = await runCli(['start', dir, '--port', String(port)]);
    expect(code).to.equal(1);
    expect(stderr).to.match(/^cannot listen on .*already in use.*\n$/);
  });

  it('says in one line what is wrong with a file', async () => {
    const { code, stderr } = await runCli([], { cwd: makeFolder({ 'cfg/SRE2003.CFG': 'PROT=0' }) });
    expect([code, stderr]).to.eql([1, 'cfg/SRE2003.CFG:1: unknown parameter PROT (did you mean PORT?)\n']);
  });

  it('reloads on SIGHUP, and on SIGTERM runs EXIT_PROC and ends', async () => {
    const dir = makeFolder({
      'cfg/SRE2003.CFG': 'EXIT_PROC=bye.ts',
      'filters/bye.ts': "setInterval(() => {}, 1000); export default () => console.log('bye');",
    });
    const { child, output, ended } = await startCli([dir]);
    child.kill('SIGHUP');
    await eventually(() => expect(output.stdout).to.include('configuration reloaded'));
    child.kill('SIGTERM');
    expect((await ended).code).to.equal(0);
    expect(output.stdout).to.include('bye');
  });

  it("outlives a filter's stray exception and rejected promise", async () => {
    const dir = makeFolder({
      'cfg/SRE2003.CFG': 'FILTER=stray.ts',
      'filters/stray.ts': `Promise.reject(new Error('while loading'));
        export default (ctx) => {
          setTimeout(() => { throw new Error('from a timer'); });
          Promise.reject(new Error('forgotten'));
          ctx.body = 'alive';
        };`,
    });
    const { url, output } = await startCli([dir]);
    await send(url, '/');
    await eventually(() => expect(output.stderr).to.include('from a timer').and.include('forgotten'));
    expect(output.stderr).to.include('while loading');
    expect((await send(url, '/')).text).to.equal('alive');
    await eventually(() => expect(readFileSync(path.join(dir, 'var/error.log'), 'utf8')).to.include('forgotten'));
  });

  it('serves any folder with --data, and neither runs nor writes anything in it', async () => {
    const dir = makeFolder({
      'a.txt': 'a',
      '.env': 'x',
      'addons/x.js': "export default (ctx) => { ctx.body = 'ran'; };",
    });
    const before = readdirSync(dir, { recursive: true });
    const { url, child, ended } = await startCli(['--data', dir], { cwd: dir });
    expect((await send(url, '/')).text)
      .to.include('a.txt')
      .and.not.include('.env');
    expect((await send(url, '/x')).status).to.equal(404);
    child.kill('SIGINT');
    expect((await ended).code).to.equal(0);
    expect(readdirSync(dir, { recursive: true })).to.eql(before);
  });
});
