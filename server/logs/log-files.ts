import { appendFile, mkdir } from 'node:fs/promises';
import path from 'node:path';
import { codeOf, messageOf } from '../config/problems.ts';
import { appendRotating } from './rotate.ts';

const PROMPTLY_MS = 50;
const BATCH_CHARACTERS = 256 * 1024;
/** What may wait for a slow disk before lines are dropped. */
const BACKLOG_CHARACTERS = 16 * 1024 * 1024;

interface Pending {
  text: string;
  timer?: NodeJS.Timeout | undefined;
  writing: Promise<void>;
  backlog: number;
  /** The size at which the file is renamed, or 0. */
  maxBytes: number;
  isFailing: boolean;
}

async function append(file: string, text: string): Promise<void> {
  try {
    await appendFile(file, text);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    await mkdir(path.dirname(file), { recursive: true });
    await appendFile(file, text);
  }
}

/** Appends lines to files in batches. Each batch opens its file anew, so a log can be rotated by renaming it. */
export class LogFiles {
  readonly #files = new Map<string, Pending>();

  constructor(private readonly complain: (message: string) => void) {}

  write(file: string, line: string, delayMs = 0, maxBytes = 0): void {
    let pending = this.#files.get(file);
    if (!pending)
      this.#files.set(
        file,
        (pending = { text: '', writing: Promise.resolve(), backlog: 0, maxBytes, isFailing: false }),
      );
    if (pending.backlog > BACKLOG_CHARACTERS) return this.#fail(file, pending, 'the disk is too slow');
    pending.maxBytes = maxBytes;
    pending.text += `${line}\n`;
    if (pending.text.length > BATCH_CHARACTERS) void this.flush(file);
    else
      pending.timer ??= setTimeout(() => void this.flush(file), Math.min(delayMs + PROMPTLY_MS, 2 ** 31 - 1)).unref();
  }

  async flush(file: string): Promise<void> {
    const pending = this.#files.get(file);
    if (!pending) return;
    const { text, maxBytes } = pending;
    clearTimeout(pending.timer);
    pending.timer = undefined;
    pending.text = '';
    pending.backlog += text.length;
    pending.writing = pending.writing.then(async () => {
      try {
        if (text !== '') await (maxBytes > 0 ? appendRotating(file, text, maxBytes) : append(file, text));
        pending.isFailing = false;
      } catch (error) {
        this.#fail(file, pending, messageOf(error));
      }
      pending.backlog -= text.length;
    });
    await pending.writing;
  }

  async flushAll(): Promise<void> {
    await Promise.all(Array.from(this.#files.keys(), (file) => this.flush(file)));
  }

  #fail(file: string, pending: Pending, why: string): void {
    if (!pending.isFailing) this.complain(`cannot write ${file}, so its lines are being dropped: ${why}`);
    pending.isFailing = true;
  }
}
