import { constants } from 'node:fs';
import { openFile, type OpenFile } from './open-file.ts';
import { unlessAborted, type Soon } from './waiting.ts';

const BUFFER_SIZE = 64 * 1024;
/** An unfinished line is held back up to this size, so that it is appended whole. */
const LONGEST_HELD_LINE = 1024 * 1024;
/** Lines reach the file this soon even if the program goes on for hours. */
const FLUSH_MILLISECONDS = 20;

export interface FileWriter {
  readonly file: OpenFile;
  /** Where the next byte goes, or undefined for the end of the file, wherever others have moved that. */
  offset(): number | undefined;
  /** A line that is written inside a file becomes its last. */
  write(bytes: string, isLine: boolean): Soon<void>;
  flush(): Soon<void>;
  close(): Promise<void>;
}

export async function openWriter(path: string, start: number | undefined, signal: AbortSignal): Promise<FileWriter> {
  const { O_WRONLY, O_CREAT, O_APPEND } = constants;
  const file = await openFile(path, O_WRONLY | O_CREAT | (start === undefined ? O_APPEND : 0), signal);
  let offset = start;
  let buffer = '';
  let truncateAt: number | undefined;
  let timer: NodeJS.Timeout | undefined;
  /** The writes under way, in order. A failure stays here until the program has been told of it. */
  let sending: Promise<void> | undefined;

  function send(count: number): void {
    if (count === 0) return;
    const bytes = buffer.slice(0, count);
    const at = offset === undefined ? undefined : offset - buffer.length;
    const size = truncateAt;
    buffer = buffer.slice(count);
    truncateAt = undefined;
    sending = (sending ?? Promise.resolve()).then(async () => {
      if (size !== undefined) await file.handle.truncate(size);
      await file.write(bytes, at);
    });
    sending.catch(() => undefined);
  }

  function sendLines(): void {
    const isShared = offset === undefined && file.stats.isFile() && buffer.length < LONGEST_HELD_LINE;
    send(isShared ? buffer.lastIndexOf('\n') + 1 : buffer.length);
  }

  function sent(): Soon<void> {
    const awaited = sending;
    if (!awaited) return;
    const settled = awaited.finally(() => {
      if (sending === awaited) sending = undefined;
    });
    return unlessAborted(settled, signal);
  }

  let limit = BUFFER_SIZE;
  return {
    file,
    offset: () => offset,
    write(bytes, isLine) {
      buffer += bytes;
      if (offset !== undefined) {
        offset += bytes.length;
        if (isLine && file.stats.isFile()) truncateAt = offset;
      }
      timer ??= setTimeout(() => {
        timer = undefined;
        sendLines();
      }, FLUSH_MILLISECONDS);
      if (buffer.length < limit) return;
      sendLines();
      limit = buffer.length + BUFFER_SIZE;
      return sent();
    },
    flush() {
      send(buffer.length);
      return sent();
    },
    async close() {
      clearTimeout(timer);
      send(buffer.length);
      try {
        await sending;
      } finally {
        await file.handle.close();
      }
    },
  };
}
