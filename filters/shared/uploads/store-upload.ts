import type { Stats } from 'node:fs';
import { link, mkdir, open, rename, rm, stat, statfs, writeFile, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import { codeOf } from '../../../server/config/problems.ts';
import { realPath } from '../../../server/files/closed.ts';
import { withFileLock } from '../../../server/files/lock.ts';
import { syncFolder } from '../../../server/files/write-whole.ts';
import { StatusError } from '../../../server/http/status-error.ts';
import { findTarget, type Target, type Wanted } from './target.ts';
import { clearAbandoned, temporaryIn } from './temporary.ts';
import { noteUploadFolder } from './upload-folders.ts';

const SPACE_CHECK_BYTES = 8 * 1024 * 1024;

export interface Upload extends Wanted {
  /** The size that the client announced, so that a hopeless upload is refused unread. */
  readonly size?: number | undefined;
  readonly maxBytes?: number;
  readonly minFreeBytes?: number;
  /** By default a name that is taken gets 409. */
  readonly mayReplace?: boolean;
  /** Gives the file its folder's owner, group, and read and write bits, in place of the server's and the umask's. */
  readonly takesAfterFolder?: boolean;
  /** Throws unless the file that is there, or its absence, is as the client expects. It is asked again at the last moment. */
  readonly expect?: (present: Stats | undefined) => void;
}

export interface Stored {
  readonly file: string;
  readonly stats: Stats;
  readonly isNew: boolean;
}

const nameTaken = (): StatusError => new StatusError(409, 'A file has this name already, and it may not be replaced.');

/** No two changes to a folder's names overlap, in this process or another. */
const inTurn = <T>(folder: string, change: () => Promise<T>): Promise<T> =>
  withFileLock(path.join(folder, 'upload'), change);

function checkSize({ maxBytes = Infinity }: Upload, size: number): void {
  if (size > maxBytes) throw new StatusError(413, `A file may have at most ${maxBytes} bytes.`);
}

async function checkSpace({ minFreeBytes = 0 }: Upload, folder: string, toCome: number): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(folder);
  // Some network file systems report no size at all.
  if (blocks > 0 && bavail * bsize - toCome < minFreeBytes)
    throw new StatusError(507, `${folder} would have less than ${minFreeBytes} bytes free`);
}

/** All that can be decided without the data. It changes nothing. */
export async function planUpload(upload: Upload): Promise<Target> {
  const target = await findTarget(upload);
  upload.expect?.(target.stats);
  if (target.stats && !upload.mayReplace) throw nameTaken();
  checkSize(upload, upload.size ?? 0);
  return target;
}

async function* withinLimits(upload: Upload, folder: string, pieces: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let [size, checkedAt] = [0, 0];
  for await (const piece of pieces) {
    checkSize(upload, (size += piece.length));
    if (size - checkedAt > SPACE_CHECK_BYTES) {
      await checkSpace(upload, folder, piece.length);
      checkedAt = size;
    }
    yield piece;
  }
}

async function takeAfter(handle: FileHandle, { mode, uid, gid }: Stats): Promise<void> {
  // Only root can give a file away, but a member of the group can still set that.
  await handle
    .chown(uid, gid)
    .catch(() => handle.chown(-1, gid))
    .catch(() => undefined);
  await handle.chmod(mode & 0o666);
}

async function receive(upload: Upload, { folder, stats }: Target, temporary: string, pieces: AsyncIterable<Buffer>) {
  const handle = await open(temporary, 'wx');
  try {
    const model = upload.takesAfterFolder ? await stat(folder) : stats;
    if (model) await takeAfter(handle, model);
    await writeFile(handle, withinLimits(upload, folder, pieces));
    await handle.sync();
    await checkSpace(upload, folder, 0);
    return await handle.stat();
  } finally {
    await handle.close();
  }
}

/** A link fails if the name is taken, even by a program that knows nothing of our lock. */
async function create(temporary: string, file: string): Promise<void> {
  try {
    await link(temporary, file);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw nameTaken();
    if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error) ?? '')) throw error;
    await rename(temporary, file);
  }
}

/** Gives the whole file its name. Missing folders are made only now, one a turn, so that a broken upload leaves none. */
async function publish(upload: Upload, temporary: string, folder: string): Promise<Target> {
  const target = await inTurn(folder, async () => {
    const now = await planUpload(upload);
    if (now.folder !== folder) return now;
    if (now.rest.length > 1) await mkdir(path.join(folder, now.rest[0] ?? ''));
    else {
      await noteUploadFolder(upload.configuration, folder);
      await (now.stats ? rename(temporary, now.file) : create(temporary, now.file));
    }
    return now;
  });
  if (target.folder !== folder) return publish(upload, temporary, target.folder);
  await syncFolder(folder);
  return target.rest.length > 1 ? publish(upload, temporary, folder) : target;
}

function withStatus(error: unknown, { root }: Wanted): unknown {
  const code = codeOf(error) ?? '';
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code))
    return new StatusError(507, `there is no room in ${root} (${code})`);
  if (['EACCES', 'EPERM', 'EROFS'].includes(code)) return new StatusError(403, 'The server may not write here.');
  return error;
}

/**
 * Stores what a client sends. Nothing has the final name until it is whole and synced, and a failure leaves nothing
 * behind. A refusal is a `StatusError`: 400, 403, 409, 413, 507, or whatever `expect` throws.
 */
export async function storeUpload(upload: Upload, pieces: AsyncIterable<Buffer>): Promise<Stored> {
  const planned = await planUpload(upload);
  const temporary = temporaryIn(planned.folder);
  try {
    await mkdir(planned.folder, { recursive: true });
    const top = realPath(upload.root);
    for (let folder = planned.folder; folder !== top && folder.startsWith(top); folder = path.dirname(folder))
      await clearAbandoned(folder);
    await clearAbandoned(top);
    await checkSpace(upload, planned.folder, upload.size ?? 0);
    const stats = await receive(upload, planned, temporary, pieces);
    const { file, stats: replaced } = await publish(upload, temporary, planned.folder);
    return { file, stats, isNew: !replaced };
  } catch (error) {
    throw withStatus(error, upload);
  } finally {
    await rm(temporary, { force: true }).catch(() => undefined);
  }
}

/** The file that a DELETE would remove. It changes nothing. */
export async function planRemoval(wanted: Wanted & Pick<Upload, 'expect'>): Promise<Target> {
  const target = await findTarget(wanted);
  if (!target.stats) throw new StatusError(404, 'There is nothing at this address.');
  wanted.expect?.(target.stats);
  return target;
}

/** Deletes a file, within the same bounds as an upload. */
export async function removeUpload(wanted: Wanted & Pick<Upload, 'expect'>): Promise<void> {
  const { folder } = await planRemoval(wanted);
  try {
    await inTurn(folder, async () => rm((await planRemoval(wanted)).file));
    await syncFolder(folder);
  } catch (error) {
    throw withStatus(error, wanted);
  }
}
