import { RexxError } from '../errors.ts';
import { shown } from '../messages.ts';
import type { Value } from '../value.ts';
import type { Frame } from './frame.ts';

/** The subcode is that of error 34. */
export function truth(value: Value, subcode: number): number {
  if (value === 1 || value === '1') return 1;
  if (value === 0 || value === '0') return 0;
  return looseTruth(value, subcode);
}

/** Regina also takes 0 and 1 with blanks round them or zeros before, and programs that parse their flags rely on it. */
function looseTruth(value: Value, subcode: number): number {
  const digit = /^\+?0*([01])$/.exec(String(value).trim())?.[1];
  if (digit !== undefined) return Number(digit);
  throw new RexxError(34, subcode, `expected 0 or 1, found ${shown(value)}`);
}

export const and = (_frame: Frame, a: Value, b: Value): number => truth(a, 5) & truth(b, 6);
export const or = (_frame: Frame, a: Value, b: Value): number => truth(a, 5) | truth(b, 6);
export const xor = (_frame: Frame, a: Value, b: Value): number => truth(a, 5) ^ truth(b, 6);
export const not = (_frame: Frame, a: Value): number => 1 - truth(a, 6);

export const identical = (a: Value, b: Value): boolean => (typeof a === typeof b ? a === b : String(a) === String(b));
