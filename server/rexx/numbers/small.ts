// Short plain numbers, such as 12 or -19.95, as a whole double and a count of decimal places.
import { codeAt, lengthOf } from '../functions/primitives.ts';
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
  const length = lengthOf(value);
  if (length > EXACT_DIGITS + 2) return NaN;
  const start = codeAt(value, 0) === 45 ? 1 : 0;
  let integer = 0;
  let point = -1;
  for (let i = start; i < length; i++) {
    const digit = String.prototype.charCodeAt.call(value, i) - 48;
    if (digit >= 0 && digit <= 9) integer = integer * 10 + digit;
    else if (digit === -2 && point < 0) point = i;
    else return NaN;
  }
  if (length - start === (point < 0 ? 0 : 1) || integer >= 1e15) return NaN;
  if (point >= 0) scanned.places = length - point - 1;
  return start === 1 ? 0 - integer : integer;
}

function digitCount(size: number): number {
  let count = size < 1e8 ? 1 : 9;
  while (size >= tenTo(count)) count++;
  return count;
}

const shifted = (integer: number, places: number): number =>
  places < 0 ? Math.trunc(integer / tenTo(-places)) : integer * tenTo(places);

/** A list of each length that a short number's text can have, to be written over. */
const CODES = Array.from({ length: 2 * EXACT_DIGITS }, (_, length) => Array.from({ length }, () => 0));

/** A whole double of at most 15 digits, as a value. */
export const wholeValue = (integer: number): Value => (integer < 1e9 && integer > -1e9 ? integer | 0 : String(integer));

/** The value of a result that needs no rounding, or undefined if it is so small that it needs an exponent. */
export function smallValue(integer: number, places: number): Value | undefined {
  if (places === 0 || integer === 0) return wholeValue(integer);
  const size = Math.abs(integer);
  const count = digitCount(size);
  if (count - places < -5) return undefined;
  // Made from codes, because a string joined from pieces must be copied before the next operation can read it.
  const sign = integer < 0 ? 1 : 0;
  const codes = CODES[sign + Math.max(count, places + 1) + 1] ?? [];
  const point = codes.length - 1 - places;
  const high = (size / 1e8) | 0;
  let low = (size - high * 1e8) | 0;
  for (let at = codes.length - 1, written = 0; at >= sign; at--) {
    if (at === point) codes[at--] = 46;
    const rest = (low / 10) | 0;
    codes[at] = 48 + low - rest * 10;
    low = rest;
    if (++written === 8) low = high;
  }
  if (sign === 1) codes[0] = 45;
  return String.fromCharCode.apply(undefined, codes);
}

/** A sum that must be rounded, worked as `sum` in operations.ts works it. Undefined if doubles will not do. */
export function roundedSum(x: number, xPlaces: number, y: number, yPlaces: number, digits: number): Value | undefined {
  if (digits >= EXACT_DIGITS - 1 || !(Math.abs(x * y) > 0)) return undefined;
  const whole = Math.max(digitCount(Math.abs(x)) - xPlaces, digitCount(Math.abs(y)) - yPlaces);
  const places = Math.min(Math.max(xPlaces, yPlaces), digits + 1 - whole);
  if (places < 0) return undefined;
  const sum = shifted(x, places - xPlaces) + shifted(y, places - yPlaces);
  const dropped = Math.max(0, Math.max(whole + places, digitCount(Math.abs(sum))) - digits);
  const size = Math.floor(Math.abs(sum) / tenTo(dropped) + 0.5);
  return roundedValue(sum < 0 ? 0 - size : size, places - dropped, digits, false);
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
