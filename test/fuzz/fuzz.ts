import { mutate, randomFrom } from './mutate.ts';

/** Processor time, which a busy machine does not stretch. */
async function costMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const abridged = (text) =>
  JSON.stringify(text.replace(/(.{1,16}?)\1{30,}/gs, (run, unit) => `«${unit}×${run.length / unit.length}»`));

/** Feeds a format its samples and then `runs` mutations, and describes each input that it threw on or was slow with. */
export async function fuzz({ samples, longest, start }, { runs, seed, slowMs = Infinity }) {
  const random = randomFrom(seed);
  const findings = [];
  const { feed, stop } = await start();
  try {
    for (let at = -samples.length; at < runs; at++) {
      const text = at < 0 ? samples.at(at) : mutate(random, samples, longest);
      const report = (what) =>
        findings.push(`${what.slice(0, 500)}\n  seed ${seed}, run ${at}: ${abridged(text).slice(0, 600)}`);
      try {
        // The second try leaves out the cost of loading code and collecting garbage.
        if ((await costMs(() => feed(text))) < slowMs) continue;
        const again = await costMs(() => feed(text));
        if (again >= slowMs) report(`slow: ${Math.round(again)} ms`);
      } catch (error) {
        report(error.code === 'ERR_ASSERTION' ? `${error.message} ${error.actual || ''}` : String(error.stack));
      }
    }
  } finally {
    await stop();
  }
  return findings;
}
