// npx tsx test/faults/run-kills.ts [KILLS]
import { killWhileWriting } from './kills.ts';

console.log(await killWhileWriting({ kills: Number(process.argv[2] ?? 100), longestMs: 1500 }));
