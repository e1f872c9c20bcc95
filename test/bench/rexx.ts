import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { testHost } from '../server/rexx/differential.ts';
import { findProgram } from '../support/programs.ts';
import { interleaved, printTable } from './measure.ts';

// The built code is what users run, and tsx's transform of the source changes its speed.
const { compile, compileFile, run } = await import(new URL('../../dist/server/rexx/index.js', import.meta.url).href);

const WORKLOADS = ['string', 'stem', 'parse', 'call', 'arithmetic'].flatMap((kind) => [kind, `${kind}-2`]);
const REGINA_OPTIONS = { encoding: 'latin1', timeout: 30_000, killSignal: 'SIGKILL' } as const;
const SHORT_RUNS = 50_000;

async function compare(name, regina) {
  const file = fileURLToPath(new URL(`rexx/${name}.rex`, import.meta.url));
  const outputs = new Set();
  const timed = (produce) => async () => {
    const start = performance.now();
    outputs.add(await produce());
    return performance.now() - start;
  };
  const ours = timed(async () => {
    const host = testHost();
    await run(compileFile(file), { host });
    return host.output.stdout;
  });
  const theirs = regina && timed(() => execFileSync(regina, [file], REGINA_OPTIONS));
  const times = await interleaved(theirs ? { ours, theirs } : { ours }, 5);
  if (outputs.size !== 1) throw new Error(`the outputs of ${name} differ:\n${[...outputs].join('')}`);
  const beside = theirs ? [times.theirs.toFixed(0), (times.theirs / times.ours).toFixed(1)] : ['not installed', ''];
  return [name, times.ours.toFixed(0), ...beside];
}

async function shortRunsASecond() {
  const program = compile("parse arg name '=' value; return 'Hello,' translate(name) value", 'short.rex');
  const options = { host: testHost(), args: ['a=b'], signal: new AbortController().signal };
  const start = performance.now();
  for (let n = 0; n < SHORT_RUNS; n++) await run(program, options);
  return (SHORT_RUNS * 1000) / (performance.now() - start);
}

/** Two programs for each of five kinds of work beside Regina, and the cost of starting a run. */
export default async function rexx() {
  const rows = [];
  for (const name of WORKLOADS) rows.push(await compare(name, findProgram('regina')));
  printTable(['Workload', 'sreserve, ms', 'Regina, ms', 'Times as fast'], rows);
  const { rate } = await interleaved({ rate: shortRunsASecond }, 5);
  printTable(['Runs of a two-clause program a second'], [[rate.toFixed(0)]]);
}
