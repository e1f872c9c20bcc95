// Any REXX number, read from and written to its text. Digits stay text, so that rounding needs no division.
import { RexxError } from '../errors.ts';
import type { NumericSettings, Value } from '../value.ts';

/** `digits` times ten to the `exponent`. There is no leading zero, so zero has no digits at all. */
export interface Decimal {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

export const ZERO: Decimal = { negative: false, digits: '', exponent: 0 };
export const ONE: Decimal = { negative: false, digits: '1', exponent: 0 };

const MAX_EXPONENT = 999_999_999;
/** A number whose first digit is further right than this is written with an exponent. */
export const MIN_PLAIN_MAGNITUDE = -6;

const NUMBER = /^[ \t-\r]*(?:([+-])[ \t-\r]*)?(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?[ \t-\r]*$/;

/** The power of ten of the first digit. */
export const magnitude = (number: Decimal): number => number.exponent + number.digits.length - 1;

export function parse(value: Value): Decimal | undefined {
  if (typeof value === 'number') {
    return value === 0 ? ZERO : { negative: value < 0, digits: String(Math.abs(value)), exponent: 0 };
  }
  if (value.charCodeAt(0) > 57) return undefined;
  const match = NUMBER.exec(value);
  if (!match) return undefined;
  const fraction = match[3] ?? '';
  const exponent = match[4] === undefined ? 0 : Number(match[4]);
  if (Math.abs(exponent) > MAX_EXPONENT) return undefined;
  const digits = (match[2] ?? '') + fraction;
  let first = 0;
  while (digits.charCodeAt(first) === 48) first++;
  if (first === digits.length) return ZERO;
  return { negative: match[1] === '-', digits: digits.slice(first), exponent: exponent - fraction.length };
}

/** Drops the digits below the given power of ten. */
export function truncateAt(number: Decimal, exponent: number): Decimal {
  if (exponent <= number.exponent) return number;
  const kept = number.digits.length - (exponent - number.exponent);
  return kept <= 0 ? ZERO : { negative: number.negative, digits: number.digits.slice(0, kept), exponent };
}

export const truncate = (number: Decimal, precision: number): Decimal =>
  truncateAt(number, magnitude(number) + 1 - precision);

function increment(digits: string): string {
  let last = digits.length - 1;
  while (digits.charCodeAt(last) === 57) last--;
  const head = last < 0 ? '1' : digits.slice(0, last) + String.fromCharCode(digits.charCodeAt(last) + 1);
  return head.padEnd(digits.length + (last < 0 ? 1 : 0), '0');
}

/** Rounds half up to a multiple of the given power of ten. */
export function roundAt(number: Decimal, exponent: number): Decimal {
  if (exponent <= number.exponent) return number;
  const kept = number.digits.length - (exponent - number.exponent);
  if (kept < 0 || number.digits.charCodeAt(kept) < 53) return truncateAt(number, exponent);
  return { negative: number.negative, digits: increment(number.digits.slice(0, kept)), exponent };
}

export const round = (number: Decimal, precision: number): Decimal =>
  number.digits.length <= precision ? number : truncate(roundAt(number, magnitude(number) + 1 - precision), precision);

/** Removes trailing zeros, but none at or above the given power of ten. */
export function trimZeros(number: Decimal, limit = 0): Decimal {
  let { exponent } = number;
  let end = number.digits.length;
  while (exponent < limit && number.digits.charCodeAt(end - 1) === 48) {
    end--;
    exponent++;
  }
  return truncateAt(number, exponent);
}

/** The number if it is whole, with an exponent that is not negative. */
export function asWhole(number: Decimal | undefined): Decimal | undefined {
  const trimmed = number && trimZeros(number);
  return trimmed && trimmed.exponent >= 0 ? trimmed : undefined;
}

/** Without an exponent, however long that is. */
export function plainText({ negative, digits, exponent }: Decimal): string {
  if (digits === '') return '0';
  const sign = negative ? '-' : '';
  if (exponent >= 0) return sign + digits + '0'.repeat(exponent);
  const point = digits.length + exponent;
  return point > 0
    ? `${sign}${digits.slice(0, point)}.${digits.slice(point)}`
    : `${sign}0.${'0'.repeat(-point)}${digits}`;
}

/** The exponent that exponential notation shows. */
export const shownExponent = (number: Decimal, form: NumericSettings['form']): number =>
  number.digits === '' ? 0 : form === 'SCIENTIFIC' ? magnitude(number) : Math.floor(magnitude(number) / 3) * 3;

/** Multiplies by a power of ten. */
export const shift = (number: Decimal, places: number): Decimal => ({
  negative: number.negative,
  digits: number.digits,
  exponent: number.exponent + places,
});

export function checkRange(number: Decimal): void {
  const size = magnitude(number);
  if (size > MAX_EXPONENT) throw new RexxError(42, 1, 'the exponent of the result is more than 999999999');
  if (size < -MAX_EXPONENT) throw new RexxError(42, 2, 'the exponent of the result is less than -999999999');
}

/** The result of an operation: rounded to DIGITS and laid out by FORM. */
export function toValue(exact: Decimal, numeric: NumericSettings): Value {
  if (exact.digits === '') return 0;
  const number = round(exact, numeric.digits);
  const size = magnitude(number);
  if (size < numeric.digits && size >= MIN_PLAIN_MAGNITUDE) {
    return number.exponent >= 0 && size < 9 ? Number(plainText(number)) : plainText(number);
  }
  checkRange(number);
  const exponent = shownExponent(number, numeric.form);
  const mantissa = plainText(shift(number, -exponent));
  return exponent === 0 ? mantissa : `${mantissa}E${exponent > 0 ? '+' : ''}${exponent}`;
}
