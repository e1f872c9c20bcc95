// No function builds a string that is longer than the limit.
import { RexxError } from '../errors.ts';
import { MAX_STRING_LENGTH } from '../value.ts';

export function checkLength(length: number): number {
  if (length > MAX_STRING_LENGTH)
    throw new RexxError(5, 1, `a string may have at most ${MAX_STRING_LENGTH} characters`);
  return length;
}

/** Cuts or pads on the right. */
export const fitLeft = (text: string, length: number, pad: string): string =>
  length <= text.length ? text.slice(0, length) : text + pad.repeat(checkLength(length) - text.length);

/** Cuts or pads on the left. */
export const fitRight = (text: string, length: number, pad: string): string =>
  length <= text.length ? text.slice(text.length - length) : pad.repeat(checkLength(length) - text.length) + text;
