import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { send } from '../support/http.ts';
import { findProgram } from '../support/programs.ts';
import { HASH, writeTree } from './site.ts';

const repository = path.resolve(import.meta.dirname, '../..');
export const COMMAND = path.join(repository, 'dist/server/cli/main.js');
const isRoot = process.getuid?.() === 0;

/** A command that runs on one core, where the system can arrange that. */
export const onCore = (core, command) =>
  findProgram('taskset') ? ['taskset', '-c', String(core), ...command] : command;

const script = (source) => [process.execPath, '--input-type=module', '--eval', source];
const sreserve = (site) => ({
  command: (dir, port) => [process.execPath, COMMAND, 'start', `${dir}/${site}`, '--port', port],
});
const APACHE_MODULES = ['mpm_event', 'authz_core', 'alias', 'mime', 'include', 'cgid'];

/** Each server with the programs that it needs, its best settings, and its access log on. */
export const SERVERS = {
  sreserve: sreserve('plain'),
  'sreserve with a filter': sreserve('filtered'),
  'node:http': {
    command: (dir, port) =>
      script(`import { readFileSync } from 'node:fs'; import { createServer } from 'node:http';
        const body = readFileSync('${dir}/data/small.txt');
        createServer((req, res) => res.writeHead(200, { 'Content-Type': 'text/plain', 'Content-Length': body.length }).end(body)).listen(${port}, '127.0.0.1');`),
  },
  Koa: {
    command: (dir, port) =>
      script(
        `import Koa from 'koa'; import hello from '${dir}/hello.mjs'; new Koa().use(hello).listen(${port}, '127.0.0.1');`,
      ),
  },
  nginx: {
    needs: 'nginx',
    command: (dir) => [findProgram('nginx'), '-p', dir, '-c', `${dir}/nginx.conf`, '-e', `${dir}/nginx.errors`],
    files: (dir, port) => ({
      'nginx.conf': `daemon off; worker_processes 1; pid ${dir}/nginx.pid; worker_rlimit_nofile 16000;
events { worker_connections 4096; }
http {
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${dir}/nginx.tmp;`).join(' ')}
  types { text/html shtml inc; text/plain txt; }
  sendfile off; tcp_nodelay on; keepalive_requests 1000000; output_buffers 2 512k; open_file_cache max=10000 inactive=60s;
  access_log ${dir}/nginx.log combined buffer=64k flush=1s;
  server { listen 127.0.0.1:${port}; root ${dir}/data; location ~ \\.shtml$ { ssi on; } }
}`,
    }),
  },
  Apache: {
    needs: 'apache2',
    command: (dir) => [findProgram('apache2'), '-f', `${dir}/apache.conf`, '-DFOREGROUND'],
    files: (dir, port) => ({
      'mime.types': 'text/html shtml inc\ntext/plain txt\n',
      'apache.conf': `${APACHE_MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
${isRoot ? 'User nobody\nGroup nogroup' : ''}
ServerRoot ${dir}\nServerName localhost\nListen 127.0.0.1:${port}\nPidFile apache.pid\nErrorLog apache.errors\nDefaultRuntimeDir ${dir}
DocumentRoot ${dir}/data\nTypesConfig mime.types\nMaxKeepAliveRequests 0\nEnableSendfile On\nBufferedLogs On
CustomLog apache.log "%h %l %u %t \\"%r\\" %>s %b \\"%{Referer}i\\" \\"%{User-Agent}i\\""
StartServers 1\nServerLimit 1\nThreadLimit 128\nThreadsPerChild 128\nMaxRequestWorkers 128\nMaxSpareThreads 256
ScriptAlias /list ${dir}/list.cgi\nAddOutputFilter INCLUDES .shtml
<Directory />\nAllowOverride None\nOptions FollowSymLinks Includes\n</Directory>\n`,
    }),
  },
  Caddy: {
    needs: 'caddy',
    command: (dir) => [findProgram('caddy'), 'run', '--config', `${dir}/Caddyfile`, '--adapter', 'caddyfile'],
    files: (dir, port) => ({
      Caddyfile: `{\n admin off\n auto_https off\n}\nhttp://:${port} {\n bind 127.0.0.1\n root * ${dir}/data
 log {\n output file ${dir}/caddy.log\n }\n basicauth /staff/* {\n ada ${HASH}\n }\n file_server\n}\n`,
    }),
  },
};

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return String(port);
}

/** Starts a server on the first core, and waits until it answers. */
export async function startServer(name, dir) {
  const { command, files } = SERVERS[name];
  const port = await freePort();
  writeTree(dir, files?.(dir, port) ?? {});
  const [program, ...args] = onCore(0, command(dir, port));
  const env = { ...process.env, XDG_DATA_HOME: dir, XDG_CONFIG_HOME: dir };
  const child = spawn(program, args, { cwd: repository, env, stdio: ['ignore', 'ignore', 'pipe'], detached: true });
  const end = () => child.kill();
  process.once('exit', end);
  const ended = once(child, 'close').then(() => process.off('exit', end));
  let complaints = '';
  child.stderr.on('data', (text) => (complaints += text));
  const url = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await send(url, '/small.txt').catch(() => undefined)); tries++) {
    if (child.exitCode !== null || tries > 200) throw new Error(`${name} did not start: ${complaints}`);
    await delay(50);
  }
  return { url, stop: () => (end(), ended) };
}
