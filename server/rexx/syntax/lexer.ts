import { RexxError } from '../errors.ts';

export interface Token {
  /** `end` closes a clause, and `eof` the source. */
  readonly kind: 'symbol' | 'string' | 'operator' | '(' | ')' | ',' | ':' | 'end' | 'eof';
  /** A symbol is in upper case, and a string is its value. */
  readonly text: string;
  readonly line: number;
  readonly blankBefore: boolean;
}

const SYMBOL = /(?:\d+(?:\.\d*)?|\.\d+)e[+-]\d+(?![\w.@#$!?])|[\w.@#$!?]+/iy;
const RADIX = /[xb](?![\w.@#$!?])/iy;
/** The last three are the not sign in UTF-8, Latin-1 and code pages 437 and 850. */
const NOT = /[\\^~]|\xc2\xac|\xac|\xaa/y;
const LONG_OPERATORS = new Set('** // || && == >= <= <> >< >> << >>= <<= \\= \\== \\> \\< \\>> \\<<'.split(' '));

export function syntaxError(code: number, subcode: number, detail: string, line: number): RexxError {
  const error = new RexxError(code, subcode, detail);
  error.line = line;
  return error;
}

/** The source without what editors put round it: a byte order mark, and a Ctrl-Z at the end. */
export function withoutFileMarks(source: string): string {
  let end = source.length;
  while (end > 0 && '\x1a\r\n\0'.includes(source.charAt(end - 1))) end--;
  const mark = source.indexOf('\x1a', end);
  return source.slice(source.startsWith('\xef\xbb\xbf') ? 3 : 0, mark < 0 ? undefined : mark);
}

function decodeDigits(text: string, hex: boolean, line: number): string {
  const kind = hex ? 'hexadecimal' : 'binary';
  const wrong = (hex ? /[^\da-f \t]/i : /[^01 \t]/).exec(text);
  if (wrong) throw syntaxError(15, hex ? 3 : 4, `"${wrong[0]}" is not a ${kind} digit`, line);
  if (text === '') return '';
  const groups = text.split(/[ \t]+/);
  if (groups.some((group, i) => group === '' || (i > 0 && group.length % (hex ? 2 : 4) !== 0)))
    throw syntaxError(15, hex ? 1 : 2, `a blank is out of place in a ${kind} string`, line);
  const width = hex ? 2 : 8;
  const digits = groups.join('');
  const padded = digits.padStart(Math.ceil(digits.length / width) * width, '0');
  return padded.replace(hex ? /../g : /.{8}/g, (byte) => String.fromCharCode(parseInt(byte, hex ? 16 : 2)));
}

export function tokenize(source: string, firstLine: number): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  let line = firstLine;
  let blankBefore = false;
  let commaOnThisLine = false;

  function push(kind: Token['kind'], text: string): void {
    tokens.push({ kind, text, line, blankBefore });
    blankBefore = false;
    commaOnThisLine = kind === ',';
  }

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    at += text?.length ?? 0;
    return text;
  }

  const isLineEnd = (): boolean => source[at] === '\n' || (source[at] === '\r' && source[at + 1] !== '\n');

  function skipLine(): void {
    while (at < source.length && !isLineEnd()) at++;
  }

  function skipComment(): void {
    const start = line;
    let depth = 0;
    do {
      if (at >= source.length) throw syntaxError(6, 1, 'this comment has no closing */', start);
      const step = source.startsWith('/*', at) ? 1 : source.startsWith('*/', at) ? -1 : 0;
      if (isLineEnd()) line++;
      depth += step;
      at += step === 0 ? 1 : 2;
    } while (depth > 0);
  }

  function readString(quote: string): void {
    const start = ++at;
    for (; source[at] !== quote || source[++at] === quote; at++)
      if (at >= source.length || isLineEnd())
        throw syntaxError(6, quote === "'" ? 2 : 3, `this string has no closing ${quote}`, line);
    const text = source.slice(start, at - 1).replaceAll(quote + quote, quote);
    const radix = take(RADIX)?.toUpperCase();
    push('string', radix ? decodeDigits(text, radix === 'X', line) : text);
  }

  /** Blanks and comments may stand between the characters of an operator. */
  function pushOperator(character: string): void {
    const last = tokens.at(-1);
    if (last?.kind !== 'operator' || !LONG_OPERATORS.has(last.text + character)) return push('operator', character);
    tokens[tokens.length - 1] = { ...last, text: last.text + character };
    blankBefore = false;
  }

  function endLine(): void {
    if (commaOnThisLine) tokens.pop();
    else push('end', '');
    commaOnThisLine = false;
    blankBefore = true;
  }

  if (source.startsWith('#!')) skipLine();
  while (at < source.length) {
    const character = source.charAt(at);
    if (isLineEnd()) {
      endLine();
      line++;
      at++;
    } else if (' \t\r\f\v'.includes(character)) {
      blankBefore = true;
      at++;
    } else if (source.startsWith('/*', at)) skipComment();
    else if (source.startsWith('--', at)) skipLine();
    else if (character === '"' || character === "'") readString(character);
    else if ('+-*/%|&=<>'.includes(character)) {
      pushOperator(character);
      at++;
    } else if (character === '(' || character === ')' || character === ',' || character === ':' || character === ';') {
      push(character === ';' ? 'end' : character, character);
      at++;
    } else {
      const symbol = take(SYMBOL);
      if (symbol) push('symbol', symbol.toUpperCase());
      else if (take(NOT)) pushOperator('\\');
      else throw syntaxError(13, 1, `'${character.charCodeAt(0).toString(16).padStart(2, '0')}'x is not REXX`, line);
    }
  }
  endLine();
  push('end', '');
  push('eof', '');
  return tokens;
}
