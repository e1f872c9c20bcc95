import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { writeFiles } from '../support/site.ts';

/** SRESERVE_BUILD names a copy of `dist/`, so that a long run is not disturbed by a new build. */
const build = path.resolve(process.env.SRESERVE_BUILD ?? path.join(import.meta.dirname, '../../dist'));

export function siteWith(files) {
  const dir = realpathSync(mkdtempSync(path.join(tmpdir(), 'sreserve-faults-')));
  writeFiles(dir, files);
  return dir;
}

/** Runs the built command on a free loopback port. The caller ends it with `kill`. */
export async function startProcess(dir, nodeOptions = []) {
  const command = [...nodeOptions, path.join(build, 'server/cli/main.js'), 'start', dir, '--port', '0'];
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const killNow = () => child.kill('SIGKILL');
  process.once('exit', killNow);
  const ended = once(child, 'close').then(() => process.off('exit', killNow));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const found = /^listening on (\S+)\n/m.exec(output.stdout);
      if (found) resolve(found[1]);
    });
    void ended.then(() => reject(new Error(`the server did not start: ${output.stderr}`)));
  });
  const kill = () => (killNow(), ended);
  return { url, port: Number(new URL(url).port), pid: child.pid, output, kill };
}
