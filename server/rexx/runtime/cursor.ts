import { upper } from '../syntax/symbols.ts';
import type { Value } from '../value.ts';
import type { RunState } from './run-state.ts';
import { textOf } from './strings.ts';

// The engine has many inner forms of string, and looks a method up slowly at a place that has seen more than four.
const codeAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);
const slice = (text: string, from: number, to: number): string => String.prototype.substring.call(text, from, to);

const isBlank = (code: number): boolean => code <= 32 && (code === 32 || (code >= 9 && code <= 13));

/** A string that PARSE is taking apart. Each pattern picks a piece, which `word` and `rest` then hand out. */
class Cursor {
  private matchStart = 0;
  private matchEnd = 0;
  private from = 0;
  private to = 0;

  constructor(
    private readonly text: string,
    private readonly length: number,
  ) {}

  private matched(at: number, length: number): void {
    const found = at >= 0 && length > 0;
    this.from = this.matchEnd;
    this.to = this.matchStart = found ? at : this.length;
    this.matchEnd = found ? at + length : this.length;
  }

  /** A position at or before the piece's start gives it the rest of the string. */
  private moved(from: number, position: number): void {
    const at = Math.max(0, Math.min(position, this.length));
    this.from = from;
    this.to = at > from ? at : this.length;
    this.matchStart = this.matchEnd = at;
  }

  find(pattern: string): void {
    this.matched(String.prototype.indexOf.call(this.text, pattern, this.matchEnd), pattern.length);
  }

  findCaseless(pattern: string): void {
    this.matched(upper(this.text).indexOf(upper(pattern), this.matchEnd), pattern.length);
  }

  toEnd(): void {
    this.matched(-1, 0);
  }

  moveTo(column: number): void {
    this.moved(this.matchEnd, column - 1);
  }

  forward(distance: number): void {
    this.moved(this.matchStart, this.matchStart + distance);
  }

  back(distance: number): void {
    this.moved(this.matchStart, this.matchStart - distance);
  }

  word(): string {
    const { text, to } = this;
    let start = this.from;
    while (start < to && isBlank(codeAt(text, start))) start++;
    let end = start;
    while (end < to && !isBlank(codeAt(text, end))) end++;
    this.from = Math.min(end + 1, to);
    return slice(text, start, end);
  }

  rest(): string {
    return slice(this.text, this.from, this.to);
  }
}

export function cursor(run: RunState, value: Value): Cursor {
  const text = textOf(value);
  const { length } = text;
  run.charge(length);
  return new Cursor(text, length);
}
