import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { send } from '../support/http.ts';
import { findProgram } from '../support/programs.ts';
import { median, printTable } from './measure.ts';
import { onCore, SERVERS, startServer } from './servers.ts';
import { LARGE, newFolder, SMALL, writeSites } from './site.ts';

const SECONDS = Number(process.env.BENCH_SECONDS ?? 3);
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const LOGON = `Basic ${btoa('ada:secret')}`;
const isSmall = ({ text }) => text === SMALL;

/** `against` gives each peer with the ratio that we aim for, or 0 where it is only shown. */
const WORKLOADS = {
  small: {
    title: '1 KB public file',
    url: '/small.txt',
    isRight: isSmall,
    against: { 'node:http': 0.85, Caddy: 2, nginx: 0, Apache: 0 },
  },
  large: {
    title: '1 MB file',
    url: '/large.bin',
    isRight: ({ body }) => body.equals(LARGE),
    against: { nginx: 0.9, Caddy: 0, Apache: 0 },
  },
  page: {
    title: 'Page with three includes and two dynamic values',
    url: '/page.shtml?pears',
    isRight: ({ text }) => /a{300}.*b{300}.*127\.0\.0\.1 asked for pears.*c{300}/s.test(text),
    against: { nginx: 1, Apache: 3 },
  },
  password: {
    title: '1 KB file behind a hashed password',
    url: '/staff/small.txt',
    logon: LOGON,
    isRight: isSmall,
    against: { Caddy: 1.5 },
  },
  filter: {
    title: 'Small TypeScript filter',
    url: '/hello?name=Ada',
    ours: 'sreserve with a filter',
    isRight: ({ text }) => text === 'Hello, Ada',
    against: { Koa: 0.8 },
  },
  rexx: {
    title: 'Small REXX addon, against CGI with Regina',
    url: '/list',
    needs: 'regina',
    isRight: ({ text }) => text.split('<li>').length === 21 && text.includes('Item 20 costs  25.00'),
    against: { Apache: 50 },
  },
  many: {
    title: '50,000 files at random',
    url: '/many/7/107.txt',
    script: 'many.lua',
    isRight: isSmall,
    against: { Caddy: 1, nginx: 0 },
  },
};

async function checkBody(name, origin, { title, url, logon, isRight }) {
  const answer = await send(origin, url, { headers: logon ? { authorization: logon } : {} });
  if (answer.status !== 200 || !isRight(answer))
    throw new Error(`${name} gave a wrong answer (${answer.status}) for: ${title}`);
  if (logon && (await send(origin, url)).status !== 401) throw new Error(`${name} asks for no password`);
}

async function load(dir, origin, { url, logon, script }, seconds) {
  const extras = [...(logon ? ['-H', `Authorization: ${logon}`] : []), ...(script ? ['-s', `${dir}/${script}`] : [])];
  const [program, ...args] = onCore(1, [
    'wrk',
    '-t1',
    '-c64',
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '--latency',
    ...extras,
    origin + url,
  ]);
  const { stdout } = await promisify(execFile)(program, args);
  if (stdout.includes('Non-2xx')) throw new Error(`${origin}${url} refused some requests:\n${stdout}`);
  const [, latency, unit] = /99%\s+([\d.]+)(\w+)/.exec(stdout);
  return {
    rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]),
    p99: latency * { us: 0.001, ms: 1, s: 1000 }[unit],
  };
}

function isInstalled(name, program) {
  if (program && !findProgram(program)) console.log(`${name} is skipped: ${program} is not installed`);
  return !program || findProgram(program) !== undefined;
}

async function measure(dir, servers, workload) {
  const { title, ours = 'sreserve', against, needs } = workload;
  const peers = Object.keys(against).filter(
    (name) => isInstalled(name, SERVERS[name].needs) && isInstalled(name, needs),
  );
  const runs = new Map([ours, ...peers].map((name) => [name, []]));
  for (const name of runs.keys()) if (!servers.has(name)) servers.set(name, await startServer(name, dir));
  // Round 0 warms up, and is not counted.
  for (let round = 0; round <= ROUNDS; round++)
    for (const [name, results] of runs) {
      const { url } = servers.get(name);
      await checkBody(name, url, workload);
      const result = await load(dir, url, workload, SECONDS);
      if (round > 0) results.push(result);
    }
  const figure = (name, key) => median(runs.get(name).map((result) => result[key]));
  const shown = (name) =>
    `${Math.round(figure(name, 'rate')).toLocaleString('en')} (${figure(name, 'p99').toFixed(1)})`;
  if (peers.length === 0) return [[title, shown(ours), '', '', '', '']];
  return peers.map((peer, at) => {
    const ratio = figure(ours, 'rate') / figure(peer, 'rate');
    const verdict = against[peer] === 0 ? '' : `${against[peer]}, ${ratio >= against[peer] ? 'met' : 'missed'}`;
    return [at === 0 ? title : '', at === 0 ? shown(ours) : '', peer, shown(peer), ratio.toFixed(2), verdict];
  });
}

/** Requests a second beside other servers. BENCH_ONLY names some of the workloads. */
export default async function http() {
  if (!isInstalled('The http suite', 'wrk')) return;
  const names = process.env.BENCH_ONLY?.split(',') ?? Object.keys(WORKLOADS);
  const dir = newFolder();
  const servers = new Map();
  try {
    writeSites(dir, names.includes('many'));
    const rows = [];
    for (const name of names) rows.push(...(await measure(dir, servers, WORKLOADS[name])));
    printTable(['Work', 'sreserve: a second (p99, ms)', 'Peer', 'Peer: a second (p99, ms)', 'Ratio', 'Target'], rows);
  } finally {
    await Promise.all(Array.from(servers.values(), ({ stop }) => stop()));
    rmSync(dir, { recursive: true, force: true });
  }
}
