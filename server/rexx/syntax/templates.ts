import { literal, optionalExpression, parenthesized, symbol } from './expressions.ts';
import type { Reader } from './reader.ts';
import { isConstant } from './symbols.ts';
import type { Expression, Parse, Pattern, Section } from './tree.ts';

const MOVES = new Map<string, Pattern['kind']>([
  ['=', 'moveTo'],
  ['+', 'forward'],
  ['-', 'back'],
]);

const seesNumber = (reader: Reader): boolean => reader.sees('symbol') && /^\.?\d[\d.E+-]*$/.test(reader.peek().text);

function position(reader: Reader): Expression {
  if (reader.accept('(')) return parenthesized(reader);
  if (!seesNumber(reader)) throw reader.expected(38, 2, 'a position');
  return literal(reader.next().text);
}

function pattern(reader: Reader): Pattern {
  if (reader.sees('string')) return { kind: 'find', value: literal(reader.next().text) };
  if (reader.accept('(')) return { kind: 'find', value: parenthesized(reader) };
  if (seesNumber(reader)) return { kind: 'moveTo', value: position(reader) };
  const kind = MOVES.get(reader.peek().text);
  if (!kind) throw reader.expected(38, 1, 'a variable or a pattern');
  reader.next();
  return { kind, value: position(reader) };
}

function template(reader: Reader): Section[] {
  const sections: Section[] = [];
  for (;;) {
    const targets: string[] = [];
    while (reader.sees('symbol') && (reader.peek().text === '.' || !isConstant(reader.peek().text)))
      targets.push(reader.next().text);
    if (reader.sees(',', 'end')) return [...sections, { targets, pattern: undefined }];
    sections.push({ targets, pattern: pattern(reader) });
  }
}

export function templateList(reader: Reader): Section[][] {
  const templates = [template(reader)];
  while (reader.accept(',')) templates.push(template(reader));
  return templates;
}

function parseSource(reader: Reader): Parse['source'] {
  const word = reader.requireKeyword(
    12,
    'ARG',
    'EXTERNAL',
    'LINEIN',
    'NUMERIC',
    'PULL',
    'SOURCE',
    'VALUE',
    'VAR',
    'VERSION',
  );
  if (word === 'VAR') return symbol(reader.variable());
  if (word !== 'VALUE') return word === 'EXTERNAL' ? 'LINEIN' : word;
  const value = optionalExpression(reader, ['WITH']) ?? literal('');
  if (!reader.keyword('WITH')) throw reader.expected(38, 3, 'WITH');
  return value;
}

/** What follows the keyword PARSE. */
export function parseInstruction(reader: Reader): Parse {
  const early = reader.keyword('CASELESS');
  const fold = reader.keyword('UPPER', 'LOWER');
  const caseless = (early ?? reader.keyword('CASELESS')) !== undefined;
  return {
    kind: 'parse',
    fold: fold && (fold === 'UPPER' ? 'upper' : 'lower'),
    caseless,
    source: parseSource(reader),
    templates: templateList(reader),
  };
}
