// Strings are bytes, so only ASCII has case or is blank: the bytes of UTF-8 must pass through unchanged.
import type { Value } from '../value.ts';
import { codeAt, lengthOf } from './primitives.ts';

/** Every byte, in order. */
export const ALL_BYTES = String.fromCharCode(...Array(256).keys());

/** Replaces each byte by the one at its place in the table. */
export function mapBytes(text: string, table: Uint8Array): string {
  const length = lengthOf(text);
  if (length < 12) {
    let result = '';
    for (let i = 0; i < length; i++) result += String.fromCharCode(table[codeAt(text, i)] ?? 0);
    return result;
  }
  const bytes = Buffer.from(text, 'latin1');
  for (let i = 0; i < bytes.length; i++) bytes[i] = table[bytes[i] ?? 0] ?? 0;
  return bytes.toString('latin1');
}

const BEYOND_ASCII = /[\x80-\uffff]/;
const UPPER = Uint8Array.from({ length: 256 }, (_, code) => (code >= 97 && code <= 122 ? code - 32 : code));
const LOWER = Uint8Array.from({ length: 256 }, (_, code) => (code >= 65 && code <= 90 ? code + 32 : code));

/** The engine's own change of case is the fastest but for a character or two, and is right only for ASCII. */
const needsTable = (text: string): boolean => lengthOf(text) < 4 || BEYOND_ASCII.test(text);

export const upper = (text: string): string =>
  needsTable(text) ? mapBytes(text, UPPER) : String.prototype.toUpperCase.call(text);
export const lower = (text: string): string =>
  needsTable(text) ? mapBytes(text, LOWER) : String.prototype.toLowerCase.call(text);

// The loops that find words run for every byte, so they call nothing from another module: V8 checks an import anew at
// each use, which here costs more than the work. For `String.prototype`, see primitives.ts.

/** As in Regina, a tab, line feed, vertical tab, form feed or carriage return parts words as a space does. */
function blankAt(text: string, at: number): boolean {
  const code = String.prototype.charCodeAt.call(text, at);
  return code <= 32 && (code === 32 || (code >= 9 && code <= 13));
}

/** The first position from `at` that is not blank, or `end`. */
export function skipBlanks(text: string, at: number, end = text.length): number {
  while (at < end && blankAt(text, at)) at++;
  return at;
}

/** The first position from `at` that is blank, or `end`. */
export function skipWord(text: string, at: number, end = text.length): number {
  while (at < end && !blankAt(text, at)) at++;
  return at;
}

/** Where the text before `end` stops, without its trailing blanks. */
export function skipBlanksBack(text: string, end: number): number {
  while (end > 0 && blankAt(text, end - 1)) end--;
  return end;
}

/** The start of the word after the next `count` words, or `end`. `at` is not inside a word. */
export function skipWords(text: string, at: number, end: number, count: number): number {
  for (let afterBlank = true; at < end; at++) {
    const blank = blankAt(text, at);
    if (afterBlank && !blank && count-- === 0) break;
    afterBlank = blank;
  }
  return at;
}

export function countWords(text: string, end: number): number {
  let count = 0;
  for (let at = 0, afterBlank = true; at < end; at++) {
    const blank = blankAt(text, at);
    if (afterBlank && !blank) count++;
    afterBlank = blank;
  }
  return count;
}

/** As much of a value as belongs in an error message. */
export function excerpt(value: Value): string {
  const text = String(value);
  return lengthOf(text) > 80 ? `${text.slice(0, 80)}...` : text;
}
