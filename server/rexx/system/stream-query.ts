import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Run } from '../built-in.ts';
import { localParts } from './calendar.ts';
import { FileStream } from './file-stream.ts';
import { keyword } from './keyword.ts';
import { nameLike, resolvePath } from './paths.ts';
import { userName } from './process-functions.ts';
import { standardName } from './standard-streams.ts';
import { describeFailure } from './stream.ts';
import { findStream, flushStreams } from './stream-table.ts';
import { unlessAborted } from './waiting.ts';

const QUESTIONS = ['DATETIME', 'TIMESTAMP', 'EXISTS', 'HANDLE', 'SIZE', 'STREAMTYPE', 'SEEK', 'POSITION'] as const;
const HANDLES = { stdin: '0', stdout: '1', stderr: '2' };

/** A file's details once the run's output has reached it, or undefined if it cannot be reached. */
export async function currentStats(run: Run, file: string): Promise<Stats | undefined> {
  await flushStreams(run);
  return unlessAborted(
    stat(file).catch(() => undefined),
    run.signal,
  );
}

function openStream(run: Run, name: string): FileStream | undefined {
  const stream = findStream(run, name);
  return stream instanceof FileStream && stream.opened ? stream : undefined;
}

async function position(run: Run, name: string, [first = 'READ', second = 'CHAR']: readonly string[]): Promise<string> {
  const side = keyword('QUERY POSITION', first, ['READ', 'WRITE', 'SYS']);
  const unit = keyword(`QUERY POSITION ${side}`, second, ['CHAR', 'LINE']);
  const stream = openStream(run, name);
  if (!stream || stream.isTransient) return '';
  try {
    return String(await stream.position(side === 'SYS' ? 'READ' : side, unit));
  } catch (error) {
    describeFailure(error);
    return '';
  }
}

export async function query(run: Run, name: string, [word = '', ...rest]: readonly string[]): Promise<string> {
  const question = keyword('QUERY', word, QUESTIONS);
  if (question === 'SEEK' || question === 'POSITION') return position(run, name, rest);
  const standard = name && standardName(name, false);
  if (question === 'HANDLE')
    return standard ? HANDLES[standard] : String(openStream(run, name)?.opened?.handle.fd ?? '');
  if (standard) return question === 'STREAMTYPE' ? 'TRANSIENT' : '';
  const file = resolvePath(run, name);
  const stats = await currentStats(run, file);
  if (!stats) return '';
  const { year, month, day, clock } = localParts(stats.mtime);
  switch (question) {
    case 'EXISTS':
      return nameLike(run, name, file);
    case 'SIZE':
      return String(stats.size);
    case 'DATETIME':
      return `${month}-${day}-${year.slice(2)} ${clock}`;
    case 'TIMESTAMP':
      return `${year}-${month}-${day} ${clock}`;
    case 'STREAMTYPE':
      return !openStream(run, name) ? 'UNKNOWN' : stats.isFile() ? 'PERSISTENT' : 'TRANSIENT';
  }
}

export async function streamStatus(run: Run, name: string): Promise<string> {
  const stream = openStream(run, name);
  if (!stream) return '';
  const at = async (side: string) =>
    `${side}: char=${await position(run, name, [side])} line=${await position(run, name, [side, 'LINE'])}`;
  const kind = stream.isTransient ? 'TRANSIENT' : 'PERSISTENT';
  return `${stream.isReadOnly ? 'READ' : 'READ/WRITE'} ${await at('READ')} ${await at('WRITE')} ${kind}`;
}

function typeOf(stats: Stats): string {
  if (stats.isFile()) return 'RegularFile';
  if (stats.isDirectory()) return 'Directory';
  if (stats.isFIFO()) return 'FIFO';
  if (stats.isSocket()) return 'Socket';
  return stats.isBlockDevice() ? 'BlockSpecial' : 'CharacterSpecial';
}

/** Node can name only the process's own user, so other owners and the group are numbers. */
export async function fileStatus(run: Run, name: string): Promise<string> {
  const stats = await currentStats(run, resolvePath(run, name));
  if (!stats) return '';
  const { dev, ino, mode, nlink, uid, gid, size } = stats;
  const owner = uid === process.getuid?.() ? userName() : uid;
  return [dev, ino, (mode & 0o777).toString(8).padStart(3, '0'), nlink, owner, gid, size, typeOf(stats)].join(' ');
}
