import { isUtf8 } from 'node:buffer';

/** Text from the operating system, as a program's bytes. */
export const toBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** A program's bytes, as text for the operating system. Bytes that are not UTF-8 are taken as Latin-1. */
export function fromBytes(bytes: string): string {
  const buffer = Buffer.from(bytes, 'latin1');
  return isUtf8(buffer) ? buffer.toString() : bytes;
}
