// Strings are bytes, so only ASCII has case or is blank: the bytes of UTF-8 must pass through unchanged.
import type { Value } from '../value.ts';

/** As in Regina, a tab, line feed, vertical tab, form feed or carriage return parts words as a space does. */
export const isBlank = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);

/** Every byte, in order. */
export const ALL_BYTES = String.fromCharCode(...Array(256).keys());

/** Replaces each byte by the one at its place in the table. */
export function mapBytes(text: string, table: Uint8Array): string {
  if (text.length < 12) {
    let result = '';
    for (let i = 0; i < text.length; i++) result += String.fromCharCode(table[text.charCodeAt(i)] ?? 0);
    return result;
  }
  const bytes = Buffer.from(text, 'latin1');
  for (let i = 0; i < bytes.length; i++) bytes[i] = table[bytes[i] ?? 0] ?? 0;
  return bytes.toString('latin1');
}

const BEYOND_ASCII = /[\x80-\uffff]/;
const UPPER = Uint8Array.from({ length: 256 }, (_, code) => (code >= 97 && code <= 122 ? code - 32 : code));
const LOWER = Uint8Array.from({ length: 256 }, (_, code) => (code >= 65 && code <= 90 ? code + 32 : code));

export const upper = (text: string): string => (BEYOND_ASCII.test(text) ? mapBytes(text, UPPER) : text.toUpperCase());
export const lower = (text: string): string => (BEYOND_ASCII.test(text) ? mapBytes(text, LOWER) : text.toLowerCase());

/** The first position from `at` that is not blank, or the length. */
export function skipBlanks(text: string, at: number): number {
  while (at < text.length && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** The first position from `at` that is blank, or the length. */
export function skipWord(text: string, at: number): number {
  while (at < text.length && !isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Where the text before `end` stops, without its trailing blanks. */
export function skipBlanksBack(text: string, end: number): number {
  while (end > 0 && isBlank(text.charCodeAt(end - 1))) end--;
  return end;
}

/** As much of a value as belongs in an error message. */
export function excerpt(value: Value): string {
  const text = String(value);
  return text.length > 80 ? `${text.slice(0, 80)}...` : text;
}
