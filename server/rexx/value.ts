/**
 * Every REXX value is a string of bytes, one character a byte. A JavaScript number is only a faster form of the string
 * that it prints as: it is always whole, never -0, and has at most nine digits.
 */
export type Value = string | number;

export interface NumericSettings {
  readonly digits: number;
  readonly fuzz: number;
  readonly form: 'SCIENTIFIC' | 'ENGINEERING';
}

/** A longer string, or more digits, is error 5 rather than the end of the process. */
export const MAX_STRING_LENGTH = 64 * 1024 * 1024;
export const MAX_DIGITS = 100_000;
