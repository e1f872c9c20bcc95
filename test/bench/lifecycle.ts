import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { Agent } from 'node:http';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { send } from '../support/http.ts';
import { median, printTable } from './measure.ts';
import { COMMAND } from './servers.ts';
import { HASH, newFolder, rules, writeTree } from './site.ts';

const ROUNDS = 5;
const times = async (count, work) => {
  const results = [];
  while (results.length < count) results.push(await work());
  return results;
};

async function withServer(site, work) {
  const began = performance.now();
  const child = spawn(process.execPath, [COMMAND, 'start', site, '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const url = await new Promise((resolve, reject) => {
      child.stdout.on('data', (text) => /listening on (\S+)/.test(text) && resolve(/listening on (\S+)/.exec(text)[1]));
      child.on('exit', () => reject(new Error(`${site} did not start`)));
    });
    return await work({ url, pid: child.pid, startMs: performance.now() - began });
  } finally {
    if (child.kill()) await once(child, 'close');
  }
}

async function startAndIdle(site) {
  const runs = await times(ROUNDS, () =>
    withServer(site, async ({ url, pid, startMs }) => {
      if ((await send(url, '/')).status !== 200) throw new Error(`${site} has no home page`);
      await delay(1000);
      return { startMs, megabytes: /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024 };
    }),
  );
  return ['startMs', 'megabytes'].map((key) => Math.round(median(runs.map((run) => run[key]))));
}

/** Times `!RESET` while another client asks without pause, and notes that client's longest wait. */
async function reload({ url }) {
  const agent = new Agent({ keepAlive: true });
  const timed = async (selector) => {
    const began = performance.now();
    if ((await send(url, selector, { agent })).status !== 200) throw new Error(`${selector} failed during a reload`);
    return performance.now() - began;
  };
  const runs = await times(ROUNDS, async () => {
    let [resetMs, longestMs] = [undefined, 0];
    const reset = timed('/!RESET').then(
      (ms) => (resetMs = ms),
      (error) => (resetMs = error),
    );
    while (resetMs === undefined) longestMs = Math.max(longestMs, await timed('/'));
    if ((await reset) instanceof Error) throw resetMs;
    return { resetMs, longestMs };
  });
  agent.destroy();
  return ['resetMs', 'longestMs'].map((key) => Math.round(median(runs.map((run) => run[key]))));
}

/** Start-up time, idle memory and reload time. It reads /proc, so it needs Linux. */
export default async function lifecycle() {
  const dir = newFolder();
  try {
    const users = Array.from({ length: 10_000 }, (_, n) => `user${n} ${HASH} P${n % 50}`).join('\n');
    writeTree(dir, {
      'plain/cfg/SRELITE2.CFG': rules(2000),
      'plain/data/index.html': 'home',
      'big/cfg/SRELITE2.CFG': `${rules(10_000)}\nSUPERUSERS=127.0.0.1`,
      'big/cfg/USERS.IN': users,
      'big/data/index.html': 'home',
    });
    await once(spawn(process.execPath, [COMMAND, 'init', path.join(dir, 'sample')]), 'close');
    printTable(
      ['Site', 'Start-up, ms', 'Idle memory, MB'],
      [
        ['2,000 rules', ...(await startAndIdle(path.join(dir, 'plain')))],
        ['The sample, with TypeScript and REXX programs', ...(await startAndIdle(path.join(dir, 'sample')))],
      ],
    );
    printTable(
      ['Reload', 'Takes, ms', 'Longest wait of a request, ms'],
      [['10,000 rules and 10,000 users', ...(await withServer(path.join(dir, 'big'), reload))]],
    );
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
