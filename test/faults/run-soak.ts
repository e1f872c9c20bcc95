// npx tsx test/faults/run-soak.ts [MINUTES]
import { loadavg } from 'node:os';
import { soak, trends } from './soak.ts';

const periods = Number(process.argv[2] ?? 10);
const onRow = (row) => console.log(JSON.stringify({ ...row, load: Math.round(loadavg()[0]) }));
const { rows, ...result } = await soak({ periods, periodMs: 60_000, slow: 5000, perSecond: 40, reloadMs: 4000, onRow });
const rising = trends(rows);
console.log({ ...result, rising });
process.exit(result.failures.length + rising.length > 0 || result.errors !== '' ? 1 : 0);
