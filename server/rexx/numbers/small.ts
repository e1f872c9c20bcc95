// Short plain numbers, such as 12 or -19.95, as a whole double and a count of decimal places.
import type { Value } from '../value.ts';

/** A double holds every whole number of this many digits, and the sum of any two. */
export const EXACT_DIGITS = 15;

const POWERS = Float64Array.from({ length: 2 * EXACT_DIGITS + 1 }, (_, places) => Number(`1e${places}`));
export const tenTo = (places: number): number => POWERS[places] ?? Infinity;

/** Whole numbers below this are exact as doubles and need no rounding. */
export const limitOf = (digits: number): number => tenTo(digits < EXACT_DIGITS ? digits : EXACT_DIGITS);

/** The decimal places of the last value that `scan` read. They are left here so that reading allocates nothing. */
export const scanned = { places: 0 };

/** The value without its point, or NaN if it is not short and plain. NaN fails every later test of size. */
export function scan(value: Value): number {
  scanned.places = 0;
  if (typeof value === 'number') return value;
  const { length } = value;
  if (length > EXACT_DIGITS + 2) return NaN;
  const start = value.charCodeAt(0) === 45 ? 1 : 0;
  let integer = 0;
  let point = -1;
  for (let i = start; i < length; i++) {
    const digit = value.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) integer = integer * 10 + digit;
    else if (digit === -2 && point < 0) point = i;
    else return NaN;
  }
  if (length - start === (point < 0 ? 0 : 1) || integer >= 1e15) return NaN;
  if (point >= 0) scanned.places = length - point - 1;
  return start === 1 ? 0 - integer : integer;
}

/** A whole double of at most 15 digits, as a value. */
export const wholeValue = (integer: number): Value => (integer < 1e9 && integer > -1e9 ? integer | 0 : String(integer));

/** The value of a result that needs no rounding, or undefined if it is so small that it needs an exponent. */
export function smallValue(integer: number, places: number): Value | undefined {
  if (places === 0 || integer === 0) return wholeValue(integer);
  const digits = String(Math.abs(integer));
  const point = digits.length - places;
  if (point < -5) return undefined;
  const text = point > 0 ? digits.slice(0, point) + '.' + digits.slice(point) : '0.00000'.slice(0, 2 - point) + digits;
  return integer < 0 ? '-' + text : text;
}

/** Rounds an exact result below 1E15 half up. Undefined if it needs an exponent. */
export function roundedValue(integer: number, places: number, digits: number, trim: boolean): Value | undefined {
  const limit = limitOf(digits);
  let size = Math.abs(integer);
  if (size >= limit) {
    let dropped = 1;
    while (size >= limit * tenTo(dropped)) dropped++;
    size = Math.floor(size / tenTo(dropped) + 0.5);
    if (size === limit) {
      size /= 10;
      dropped++;
    }
    places -= dropped;
  }
  if (places < 0) return undefined;
  for (; trim && places > 0 && Number.isInteger(size / 10); places--) size /= 10;
  return smallValue(integer < 0 ? -size : size, places);
}
