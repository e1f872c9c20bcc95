// No function builds a string that is longer than the limit.
import { RexxError } from '../errors.ts';
import { MAX_STRING_LENGTH } from '../value.ts';
import { codeAt, lengthOf, slice } from './primitives.ts';

export function checkLength(length: number): number {
  if (length > MAX_STRING_LENGTH)
    throw new RexxError(5, 1, `a string may have at most ${MAX_STRING_LENGTH} characters`);
  return length;
}

const SHORT_PADDING = 128;
const paddings = new Array<string | undefined>(256).fill(undefined);

/** Cutting a ready run of the character is quicker than building one. */
function padding(pad: string, count: number): string {
  if (count > SHORT_PADDING) return pad.repeat(count);
  return slice((paddings[codeAt(pad, 0)] ??= pad.repeat(SHORT_PADDING)), 0, count);
}

/** Cuts or pads on the right. */
export const fitLeft = (text: string, length: number, pad: string): string => {
  const spare = length - lengthOf(text);
  if (spare <= 0) return slice(text, 0, length);
  checkLength(length);
  return text + padding(pad, spare);
};

/** Cuts or pads on the left. */
export const fitRight = (text: string, length: number, pad: string): string => {
  const spare = length - lengthOf(text);
  if (spare <= 0) return slice(text, -spare, length - spare);
  checkLength(length);
  return padding(pad, spare) + text;
};
