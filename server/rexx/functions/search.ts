import { codeAt, indexOf, lengthOf } from './primitives.ts';

// The engine's own search takes the product of the two lengths at worst, so a long needle goes by Knuth-Morris-Pratt.
const SHORT_NEEDLE = 32;

export const reverse = (text: string): string => {
  if (lengthOf(text) > 24) return Buffer.from(text, 'latin1').reverse().toString('latin1');
  let result = '';
  for (let i = lengthOf(text) - 1; i >= 0; i--) result += String.fromCharCode(codeAt(text, i));
  return result;
};

function linearSearch(haystack: string, needle: string, from: number): number {
  const borders = new Int32Array(lengthOf(needle));
  const advance = (matched: number, code: number): number => {
    while (matched > 0 && codeAt(needle, matched) !== code) matched = borders[matched - 1] ?? 0;
    return codeAt(needle, matched) === code ? matched + 1 : 0;
  };
  for (let i = 1; i < lengthOf(needle); i++) borders[i] = advance(borders[i - 1] ?? 0, codeAt(needle, i));
  for (let i = from, matched = 0; i < lengthOf(haystack); i++) {
    matched = advance(matched, codeAt(haystack, i));
    if (matched === lengthOf(needle)) return i + 1 - matched;
  }
  return -1;
}

/** Like indexOf, in linear time. An empty needle is never found. */
export function find(haystack: string, needle: string, from: number): number {
  const length = lengthOf(needle);
  if (length === 0) return -1;
  if (length <= SHORT_NEEDLE) return indexOf(haystack, needle, from);
  const first = haystack.indexOf(needle.slice(0, SHORT_NEEDLE), from);
  return first < 0 || haystack.startsWith(needle, first) ? first : linearSearch(haystack, needle, first);
}

/** Like lastIndexOf, in linear time. An empty needle is never found. */
export function findLast(haystack: string, needle: string): number {
  if (needle === '') return -1;
  if (lengthOf(needle) <= SHORT_NEEDLE) return haystack.lastIndexOf(needle);
  const at = find(reverse(haystack), reverse(needle), 0);
  return at < 0 ? -1 : lengthOf(haystack) - at - lengthOf(needle);
}
