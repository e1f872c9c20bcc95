export const DEFAULT_SIZE = 1000;
const MAX_SIZE = 100_000;

export function checkedSize(size: number): number {
  if (!Number.isInteger(size) || size < 1 || size > MAX_SIZE)
    throw new RangeError(`a size must be from 1 to ${MAX_SIZE}, not ${size}`);
  return size;
}
