import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

/** Loaded on first use, for most sites are all UTF-8. */
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

export type TextEncoding = 'utf8' | 'utf16le' | 'utf16be' | 'win1252';

/** How a text file was saved. UTF-16 without a byte-order mark shows in the zero bytes of its ASCII characters. */
export function detectEncoding(bytes: Buffer): TextEncoding {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be';
  return isUtf8(bytes) ? 'utf8' : 'win1252';
}

/** The text of a file as people save it, without its byte-order mark or a final Ctrl-Z. */
export function decodeText(bytes: Buffer): string {
  const encoding = detectEncoding(bytes);
  const text = encoding === 'utf8' ? bytes.toString() : iconv().decode(bytes, encoding);
  // Ctrl-Z ends a DOS or OS/2 text file.
  const mark = text.indexOf('\x1a', text.replaceAll('\x1a', ' ').trimEnd().length);
  return (mark < 0 ? text : text.slice(0, mark)).replace(/^\ufeff+/, '');
}
