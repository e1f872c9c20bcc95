// String operations for hot paths. V8 has many inner forms of string (flat, joined, sliced, interned...), and code that
// has seen more than four looks up every method, and even `length`, the slow way. These need no look-up on the string.
import type { Value } from '../value.ts';

/** The conversion tells the optimiser that this is a string, so that it reads the length directly. */
export const lengthOf = (value: Value): number => `${value}`.length;

export const codeAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);

/** Neither position may be negative, nor `to` before `from`. */
export const slice = (text: string, from: number, to: number): string =>
  String.prototype.substring.call(text, from, to);

export const indexOf = (text: string, needle: string, from: number): number =>
  String.prototype.indexOf.call(text, needle, from);
