import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { hashSync } from 'bcrypt';
import { plain } from '../support/cgi-site.ts';
import { connect, send } from '../support/http.ts';
import { realm, writableSite } from '../support/writes.ts';
import { siteWith } from './server-process.ts';

const LARGE = randomBytes(2_000_000);
const UPLOAD = randomBytes(50_000);

/** The files that change before each reload. Each module holds enough for a kept copy to show in the heap. */
export const edition = (n) => ({
  'addons/typed.ts': `import { words } from './words/list.ts';
    const own: number[] = new Array(20_000).fill(${n});
    export default (ctx) => { ctx.body = \`typed \${own[0]} \${words.length}\`; };`,
  'addons/words/list.ts': `export const words: number[] = new Array(20_000).fill(${n});`,
  'addons/classic.rex': `/* ${n} */\nreturn sre_command('VAR TYPE text/plain', 'classic ${n}' 6 * 7)`,
  'cfg/SREHTTP2.CFG': `; ${n}\nREQUIRES_DEFAULT=0\nPUT_OVERWRITE=2\nRECORD_ALL=1\n`,
});

export function mixedSite(core) {
  const dir = siteWith(
    writableSite({
      core,
      realms: realm('staff', 'staff/*', 'Requires: STAFF'),
      files: {
        ...edition(0),
        'cfg/USERS.CFG': `ada ${hashSync('secret', 4)} STAFF`,
        'addons/echo.ts': `export default async (ctx) => { ctx.body = await ctx.sre.command('READ BODY'); };`,
        'addons/memory.ts': 'export default (ctx) => { gc(); gc(); ctx.body = process.memoryUsage(); };',
        'cgi-bin/hello': plain('echo from a script'),
        'data/small.txt': 'small',
        'data/large.bin': LARGE,
        'data/part.inc': 'included',
        'data/page.shtml': '<!--#include virtual="part.inc" --> <!--#echo var="QUERY_STRING" -->',
        'data/counted.shtml': 'visit <!-- REPLACE HITS -->',
        'data/staff/plan.txt': 'the plan',
      },
    }),
  );
  chmodSync(path.join(dir, 'cgi-bin/hello'), 0o755);
  return dir;
}

function insist(response, pattern) {
  if (response.status >= 300 || !pattern.test(response.text))
    throw new Error(`${response.status} ${response.text.slice(0, 200)}`);
}

/** One round of normal traffic, as [name, request]. A request throws unless it gets the right answer. */
export function mixedTraffic({ url, port }) {
  const agent = new http.Agent({ keepAlive: true, timeout: 1000 });
  const get = (selector, pattern, options) => async () => insist(await send(url, selector, options), pattern);
  async function whole(selector, bytes) {
    const { status, body } = await send(url, selector);
    if (!body.equals(bytes)) throw new Error(`${status} with ${body.length} bytes`);
  }
  async function upload(n) {
    insist(await send(url, `/drop/${n % 20}.bin`, { method: 'PUT', body: UPLOAD }), /^/);
    await whole(`/drop/${n % 20}.bin`, UPLOAD);
  }
  const hangUp = (text, waits) => async () => {
    const { socket, closed } = await connect(port);
    await new Promise((resolve) => socket.write(text, resolve));
    if (waits) await Promise.race([once(socket, 'data'), closed]);
    socket.destroy();
  };
  return [
    ...new Array(8).fill(['cached file', get('/small.txt', /^small$/, { agent })]),
    ['cached file', get('/small.txt', /^small$/)],
    ['large file', () => whole('/large.bin', LARGE)],
    ['includes', (n) => get(`/page.shtml?${n}`, new RegExp(`^included ${n}$`))()],
    ['password', get('/staff/plan.txt', /^the plan$/, { auth: 'ada:secret' })],
    ['TypeScript addon', get('/typed', /^typed \d+ 20000$/)],
    ['REXX addon', get('/classic', /^classic \d+ 42$/)],
    ['CGI', get('/cgi-bin/hello', /^from a script/)],
    ['upload', upload],
    ['counter', get('/counted.shtml', /^visit .*\d/)],
    ['hang-up in a download', hangUp('GET /large.bin HTTP/1.1\r\nHost: localhost\r\n\r\n', true)],
    ['hang-up in an upload', hangUp('PUT /drop/cut HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\nhalf')],
    ['hang-up on a script', hangUp('GET /cgi-bin/hello HTTP/1.1\r\nHost: localhost\r\n\r\n')],
  ];
}
