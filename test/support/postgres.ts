import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { describeWith } from './programs.ts';
import { afterTest, eventually } from './site.ts';

export const PASSWORD = 'se#cr;et@4711';

// Debian keeps the server's programs off the path.
const DEBIAN = '/usr/lib/postgresql';
for (const version of existsSync(DEBIAN) ? readdirSync(DEBIAN) : [])
  process.env.PATH += `${path.delimiter}${DEBIAN}/${version}/bin`;

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** PostgreSQL will not run as root. */
function owner() {
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  return process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
}

/** Stands between a server and the database, so that a test can cut that server off. */
async function relayTo(port) {
  const sockets = new Set();
  let mode = 'up';
  const server = net.createServer({ noDelay: true }, (near) => {
    if (mode === 'refusing') return near.destroy();
    const far = net.connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => mode === 'up' && to.write(bytes)).on('error', () => {});
      from.on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function set(next) {
    mode = next;
    if (mode === 'refusing') for (const socket of sockets) socket.destroy();
  }
  afterTest(() => {
    set('refusing');
    server.close();
  });
  return { port: server.address().port, set };
}

/** A suite with a cluster of its own on loopback. It gets a function that makes an empty database. */
export function describeWithPostgres(title, suite) {
  describeWith(['initdb'], title, (initdb) => {
    let dir, server, port;
    let count = 0;

    async function query(database, sql) {
      const client = new pg.Client({ host: '127.0.0.1', port, user: 'site', password: PASSWORD, database });
      await client.connect();
      return (await client.query(sql).finally(() => client.end())).rows;
    }

    before(async () => {
      dir = mkdtempSync(path.join(tmpdir(), 'sreserve-pg-'));
      const options = { ...owner(), cwd: dir };
      if (options.uid) chownSync(dir, options.uid, options.gid);
      const run = promisify(execFile);
      await run('sh', ['-c', 'echo "$0" > password', PASSWORD], options);
      // A language's order for text, as most real databases have.
      const locale = ['--locale=C', '--locale-provider=icu', '--icu-locale=en', '-E', 'UTF8'];
      await run(initdb, ['-D', 'data', '-U', 'site', '-A', 'password', '--pwfile=password', '-N', ...locale], options);
      port = await freePort();
      const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'];
      server = spawn(path.join(path.dirname(initdb), 'postgres'), args, { ...options, stdio: 'ignore' });
      await eventually(() => query('postgres', 'SELECT 1'));
    });

    after(async () => {
      if (server?.kill('SIGQUIT')) await once(server, 'exit');
      rmSync(dir, { recursive: true, force: true });
    });

    suite(async () => {
      const name = `store${++count}`;
      await query('postgres', `CREATE DATABASE ${name}`);
      const urlAt = (at) => `postgres://site:${PASSWORD}@127.0.0.1:${at}/${name}`;
      return {
        name,
        url: urlAt(port),
        query: (sql) => query(name, sql),
        async relay() {
          const relay = await relayTo(port);
          return { url: urlAt(relay.port), set: relay.set };
        },
      };
    });
  });
}
