import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { codeOf } from '../config/problems.ts';
import { statIfAny } from './signature.ts';

/** No edit takes this long, so an older lock was left by a process that died. */
const STALE_MS = 10_000;

/** Runs an edit of a file while no other process that uses this lock does, so that neither loses the other's change. */
export async function withFileLock<T>(file: string, edit: () => Promise<T>): Promise<T> {
  const lock = path.join(path.dirname(file), `.${path.basename(file)}.lock`);
  await mkdir(path.dirname(file), { recursive: true });
  for (;;) {
    try {
      await writeFile(lock, '', { flag: 'wx' });
      break;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      if (Date.now() - (statIfAny(lock)?.mtimeMs ?? Infinity) > STALE_MS) await rm(lock, { force: true });
      await delay(20);
    }
  }
  return edit().finally(() => rm(lock, { force: true }));
}
