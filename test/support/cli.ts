import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { afterTest, eventually } from './site.ts';

export const repository = path.resolve(import.meta.dirname, '../..');
const built = path.join(repository, 'dist/server/cli/main.js');

/** Starts the built command. It is killed after the test if it is still running. */
export function spawnCli(args, { input = '', cwd = repository, command = built, env = {} } = {}) {
  const child = spawn(process.execPath, [command, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  afterTest(() => {
    child.kill('SIGKILL');
    return ended;
  });
  return { child, output, ended };
}

export const runCli = (args, options) => spawnCli(args, options).ended;

/** Runs `sreserve start` on a free port, and waits until it listens. */
export async function startCli(args, options) {
  const running = spawnCli(['start', ...args, '--port', '0'], options);
  const url = await eventually(() => {
    const found = /^listening on (\S+)$/m.exec(running.output.stdout);
    if (!found) throw new Error(`not listening: ${running.output.stderr}`);
    return found[1];
  });
  return { ...running, url, port: Number(new URL(url).port) };
}
