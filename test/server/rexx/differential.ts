import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { compile, RexxError, run } from '../../../server/rexx/index.ts';

/** A host that keeps what is written in `output`. */
export function testHost(overrides = {}) {
  const output = { stdout: '', stderr: '' };
  return {
    output,
    environment: 'SYSTEM',
    searchPath: [],
    allowShell: false,
    directory: tmpdir(),
    drives: new Map(),
    write: (stream, bytes) => void (output[stream] += bytes),
    ...overrides,
  };
}

function folderFor(dir) {
  const folder = dir ?? mkdtempSync(path.join(tmpdir(), 'rexx-'));
  const remove = () => dir ?? rmSync(folder, { recursive: true, force: true });
  return { folder, file: path.join(folder, 'program.rex'), remove };
}

/** Source, input and output are bytes. `args` is the command line, as a string or a list of words. */
export async function runOurs(source, { args = [], stdin = '', dir = undefined } = {}) {
  const { folder, file, remove } = folderFor(dir);
  const input = stdin === '' ? [] : [stdin];
  const host = testHost({ directory: folder, allowShell: true, read: async () => input.shift() });
  const line = [args].flat().join(' ');
  try {
    await run(compile(source, file), { host, args: line === '' ? [] : [line] });
    return { stdout: host.output.stdout, errorCode: undefined };
  } catch (error) {
    if (!(error instanceof RexxError)) throw error;
    return { stdout: host.output.stdout, errorCode: error.code };
  } finally {
    remove();
  }
}

export function runRegina(source, { args = [], stdin = '', dir = undefined } = {}) {
  const { folder, file, remove } = folderFor(dir);
  try {
    writeFileSync(file, source, 'latin1');
    const { stdout, stderr } = spawnSync('regina', [file, ...[args].flat()], {
      cwd: folder,
      input: Buffer.from(stdin, 'latin1'),
      encoding: 'latin1',
      timeout: 15_000,
      killSignal: 'SIGKILL',
      maxBuffer: 1 << 28,
    });
    const code = /^Error (\d+) running/m.exec(stderr)?.[1];
    return { stdout, errorCode: code === undefined ? undefined : Number(code) };
  } finally {
    rmSync(file, { force: true });
    remove();
  }
}
