import { rmSync } from 'node:fs';
import { compile, RexxError, run } from '../../server/rexx/index.ts';
import { siteWith } from '../faults/server-process.ts';

const RUN_MS = 50;

// No sample names a function that opens a file, so no mutation can.
const samples = [
  "/* a /* nested */ comment */ a.1 = 'it''s' || \"41\"x '0100 0001'b; i = 1; say a.i a.j, \n -i ** 2 // 3 % 1 \\= 4 & 1",
  'do i = 1 to 9 by 2 for 4 while i < 8\n if i = 3 then iterate i; else nop\n do 2; leave; end\nend i\ndo forever; leave; end',
  'select; when 1 > 2 then say 1; when f(2, , 3) then nop; otherwise exit 1; end; exit\nf: procedure expose a. (b); return arg(1) > 1',
  "parse upper value 'a b,c d' with w . ',' x 3 y +1 z =2 (w) q; parse arg a, b; parse var x h t; parse source s; parse version v",
  "signal on syntax name oops; call on error; signal on novalue; interpret 'say 1 /' 0; oops: say rc sigl condition('D') errortext(rc) sourceline(1)",
  'numeric digits 20; numeric fuzz 1; numeric form engineering; say 1e9 / 7 format(1.5, 3, 2, 2, 1) trunc(2.5, 3) max(1, 2) 2 ** 64',
  "say substr('abc', 2, 5, '.') copies('a', 3) translate('ab', 'x', 'a') overlay('a', 'bc', 2) insert('a', 'b', 3) center('a', 4) space('a b', 2)",
  "say x2d('ff', 2) d2x(255, 4) c2d('a') d2c(65) x2b('f') bitand('a', 'b') verify('a', 'b', 'M') xrange('a', 'c') datatype(1, 'W') subword('a b', 2, 1)",
  "say date('S', '1 Jan 2000') date('N', 730000, 'B') time('S', '01:02:03') value('a', 1) symbol('a') changestr('a', 'aa', 'b')",
  "push 1; queue 2; pull a; say queued(); drop a b. (c); address host 'go' a; address value 'X'; trace off; signal value 'L'; l: call l2 1; l2: return",
];

export const rexxFormat = {
  name: 'REXX',
  samples,
  longest: 60_000,
  start() {
    const directory = siteWith({});
    const host = {
      environment: 'HOST',
      command: () => ({ rc: 0 }),
      searchPath: [],
      allowShell: false,
      directory,
      drives: new Map(),
      write() {},
    };
    return {
      async feed(text) {
        let signal;
        try {
          const program = compile(Buffer.from(text).toString('latin1'), `${directory}/fuzz.rex`);
          signal = AbortSignal.timeout(RUN_MS);
          await run(program, { host, signal });
        } catch (error) {
          if (!(error instanceof RexxError) && error !== signal?.reason) throw error;
        }
      },
      stop: () => rmSync(directory, { recursive: true }),
    };
  },
};
