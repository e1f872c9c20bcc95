import { RexxError } from '../errors.ts';
import { lower, upper } from '../functions/characters.ts';
import { lengthOf } from '../functions/primitives.ts';
import { MAX_STRING_LENGTH, type Value } from '../value.ts';
import type { Frame } from './frame.ts';
import type { RunState } from './run-state.ts';

/** Shorter strings are not accounted for: the limit on calls bounds how many variables can hold one. */
const LONG = 256;

export const textOf = (value: Value): string => (typeof value === 'string' ? value : `${value}`);

/** Accounts for a string that has just been made. */
export function checked(frame: Frame, text: string): string {
  if (lengthOf(text) < LONG) return text;
  if (text.length > MAX_STRING_LENGTH) throw new RexxError(5, 1, `a string is longer than ${MAX_STRING_LENGTH} bytes`);
  frame.run.charge(text.length);
  return text;
}

function joinLong(frame: Frame, a: string, b: string): string {
  const text = a + b;
  // Joining copies nothing, so adding a little to a long string must not cost its whole length.
  const copied = Math.min(a.length, b.length) + (text.length >> 8);
  if (text.length > MAX_STRING_LENGTH) checked(frame, text);
  frame.run.charge(copied);
  // The engine keeps a joined string as a tree, at 32 bytes a piece, until it is read. Reading it each time that it has
  // grown by a sixteenth keeps a string built byte by byte from taking 32 times its length.
  const shift = 27 - Math.clz32(text.length);
  if (shift > 8 && text.length >> shift !== Math.max(a.length, b.length) >> shift && text.charCodeAt(0) >= 0)
    frame.run.fuel = -1;
  return text;
}

export function concatenate(frame: Frame, left: Value, right: Value): string {
  const a = `${left}`;
  const b = `${right}`;
  return a.length + b.length < LONG ? a + b : joinLong(frame, a, b);
}

export function concatenateWithBlank(frame: Frame, left: Value, right: Value): string {
  const a = `${left}`;
  const b = ` ${right}`;
  return a.length + b.length < LONG ? a + b : joinLong(frame, a, b);
}

export function folded(run: RunState, value: Value, fold: 'upper' | 'lower'): Value {
  if (typeof value === 'number') return value;
  run.charge(lengthOf(value));
  return fold === 'upper' ? upper(value) : lower(value);
}
