import { RexxError } from '../errors.ts';
import { MAX_STRING_LENGTH } from '../value.ts';
import type { Soon } from './waiting.ts';

const LINE_END = /[\r\n]/g;
const CTRL_Z = '\x1a';

function capped(text: string): string {
  if (text.length > MAX_STRING_LENGTH) throw new RexxError(5, 1, `a read is longer than ${MAX_STRING_LENGTH} bytes`);
  return text;
}

/** Cuts input that arrives in pieces into lines or characters. A line ends with LF, CRLF or CR. */
export class InputBuffer {
  #text = '';
  #at = 0;

  /** `fetch` gives the next piece, or undefined at the end. */
  constructor(private readonly fetch: () => Promise<string | undefined>) {}

  /** How many bytes have been fetched and not yet read. */
  get pending(): number {
    return this.#text.length - this.#at;
  }

  clear(): void {
    this.#text = '';
    this.#at = 0;
  }

  /** Moves forward or back. False if that place is not in the buffer. */
  skip(count: number): boolean {
    if (count < -this.#at || count > this.pending) return false;
    this.#at += count;
    return true;
  }

  /** Undefined at the end. A final Ctrl-Z is not text. */
  line(): Soon<string | undefined> {
    return this.#wholeLine() ?? this.#fetchLine();
  }

  /** Fewer than `count` only at the end. */
  characters(count: number): Soon<string> {
    return count <= this.pending ? this.#take(count) : this.#fetchCharacters(count);
  }

  hasCharacters(): Soon<boolean> {
    return this.pending > 0 || this.#fill();
  }

  hasLine(): Soon<boolean> {
    return this.#startsLine() || this.#fetchLineStart();
  }

  #startsLine(): boolean {
    return this.pending > 1 || (this.pending === 1 && this.#text[this.#at] !== CTRL_Z);
  }

  #take(count: number): string {
    return this.#text.slice(this.#at, (this.#at += count));
  }

  #wholeLine(): string | undefined {
    const text = this.#text;
    const start = (LINE_END.lastIndex = this.#at);
    if (!LINE_END.test(text)) return undefined;
    const next = LINE_END.lastIndex;
    const isReturn = text[next - 1] === '\r';
    // Its line feed may be in the next piece.
    if (isReturn && next === text.length) return undefined;
    this.#at = isReturn && text[next] === '\n' ? next + 1 : next;
    return text.slice(start, next - 1);
  }

  async #fill(): Promise<boolean> {
    let piece;
    do piece = await this.fetch();
    while (piece === '');
    if (piece === undefined) return false;
    this.#text = this.#text.slice(this.#at) + piece;
    this.#at = 0;
    return true;
  }

  async #fetchLineStart(): Promise<boolean> {
    while (await this.#fill()) if (this.#startsLine()) return true;
    return false;
  }

  async #fetchLine(): Promise<string | undefined> {
    let head = '';
    for (;;) {
      // The last byte stays, since what follows decides its meaning. The rest is never searched again.
      head = capped(head + this.#take(Math.max(0, this.pending - 1)));
      if (!(await this.#fill())) break;
      const tail = this.#wholeLine();
      if (tail !== undefined) return capped(head + tail);
    }
    const last = this.#take(this.pending);
    if (last === '\r') return head;
    return capped(last === CTRL_Z ? head : head + last) || undefined;
  }

  async #fetchCharacters(count: number): Promise<string> {
    let text = '';
    do text = capped(text + this.#take(Math.min(this.pending, count - text.length)));
    while (text.length < count && (await this.#fill()));
    return text;
  }
}
