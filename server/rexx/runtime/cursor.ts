// The steps that move PARSE along a string. Its positions are local variables of the generated code.
import { upper } from '../functions/characters.ts';
import { indexOf, lengthOf } from '../functions/primitives.ts';
import type { RunState } from './run-state.ts';

export { skipBlanks, skipWord } from '../functions/characters.ts';
export { lengthOf, slice } from '../functions/primitives.ts';

/** The length of the string to parse, which is accounted for. */
export function measured(run: RunState, text: string): number {
  const length = lengthOf(text);
  run.charge(length);
  return length;
}

/** A pattern that is empty or absent matches at the end. */
export function match(text: string, pattern: string, from: number, end: number): number {
  const at = pattern === '' ? -1 : indexOf(text, pattern, from);
  return at < 0 ? end : at;
}

export const matchCaseless = (text: string, pattern: string, from: number, end: number): number =>
  match(upper(text), upper(pattern), from, end);
