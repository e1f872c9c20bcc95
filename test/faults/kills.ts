import assert, { AssertionError } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { send } from '../support/http.ts';
import { namesBelow } from '../support/writes.ts';
import { siteWith, startProcess } from './server-process.ts';
import { createWriters, WRITERS_SITE } from './writers.ts';

/** Hits are batched, so some may be lost. This measures how long before the kill the oldest of those was answered. */
function hitWriter(losses) {
  let stored = 0;
  let times = [];
  return {
    async write(url) {
      await delay(10);
      assert.equal((await send(url, '/a.txt')).status, 200);
      times.push(performance.now());
    },
    async check({ url }, { killedAt }) {
      const counts = JSON.parse((await send(url, '/!COUNTS?format=json')).text);
      const now = counts.find(({ uri }) => uri.endsWith('a.txt'))?.ct ?? 0;
      assert.ok(now >= stored && now - stored <= times.length + 1, `the hits went from ${stored} to ${now}`);
      losses.push(Math.max(0, killedAt - (times[now - stored] ?? killedAt)) / 1000);
      stored = now;
      times = [];
    },
  };
}

/** Writes until the server is dead. A refusal, or a broken connection while it lives, is a failure. */
async function keepWriting(url, writer, round, nextNumber, isKilled) {
  for (;;) {
    round.underWay = nextNumber();
    try {
      await writer.write(url, round.underWay);
    } catch (error) {
      if (error instanceof AssertionError || !isKilled()) throw error;
      return;
    }
    round.acknowledged.push(round.underWay);
  }
}

/** Kills the server with SIGKILL while every writer is busy, starts it again and checks each. It throws on any loss. */
export async function killWhileWriting({ kills, longestMs, seed = 1 }) {
  const dir = siteWith(WRITERS_SITE);
  const losses = [];
  const writers = Object.entries({ ...createWriters(), hit: hitWriter(losses) });
  const acknowledged = Object.fromEntries(writers.map(([name]) => [name, 0]));
  let cutUploads = 0;
  let number = 0;
  let server = await startProcess(dir);
  try {
    for (const waitMs of fc.sample(fc.noBias(fc.nat(longestMs)), { seed, numRuns: kills })) {
      let hasKilled = false;
      const isKilled = () => hasKilled;
      const rounds = writers.map(() => ({ acknowledged: [], underWay: 0 }));
      const writing = Promise.all(
        writers.map(([, writer], at) => keepWriting(server.url, writer, rounds[at], () => ++number, isKilled)),
      );
      while (rounds.some((round) => round.acknowledged.length === 0)) await Promise.race([delay(10), writing]);
      await Promise.race([delay(waitMs), writing]);
      const killedAt = performance.now();
      hasKilled = true;
      await server.kill();
      await writing;
      assert.equal(server.output.stderr, '');

      server = await startProcess(dir);
      cutUploads += namesBelow(dir, 'forms').filter((name) => name.endsWith('.tmp')).length;
      for (const name of namesBelow(dir, 'box').filter((name) => name.endsWith('.tmp'))) {
        assert.equal((await send(server.url, `/drop/${name}`)).status, 404, `${name} is served`);
        cutUploads++;
      }
      for (const [at, [name, writer]] of writers.entries()) {
        await writer.check({ url: server.url, dir }, { ...rounds[at], killedAt });
        acknowledged[name] += rounds[at].acknowledged.length;
      }
    }
    losses.sort((a, b) => a - b);
    return { kills, acknowledged, cutUploads, lostHitSeconds: { median: losses[kills >> 1], most: losses.at(-1) } };
  } finally {
    await server.kill();
    rmSync(dir, { recursive: true, force: true });
  }
}
