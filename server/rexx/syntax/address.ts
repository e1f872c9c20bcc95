import { expression, literal, optionalExpression, symbol } from './expressions.ts';
import type { Reader } from './reader.ts';
import type { Action, Expression, Resource } from './tree.ts';

const SUBCODES = { INPUT: 6, OUTPUT: 7, ERROR: 14 };

function resource(reader: Reader, channel: Resource<Expression>['channel']): Resource<Expression> {
  const append = channel !== 'INPUT' && reader.keyword('APPEND', 'REPLACE') === 'APPEND';
  const type = reader.requireKeyword(SUBCODES[channel], 'NORMAL', 'STEM', 'STREAM', 'FIFO', 'LIFO');
  if (type === 'NORMAL') return { channel, type, append, name: literal('') };
  if (!reader.sees('symbol', 'string')) throw reader.expected(53, type === 'STEM' ? 2 : 1, `a name after ${type}`);
  if (type === 'STEM' && !/^[^\d.][^.]*\.$/.test(reader.peek().text)) throw reader.expected(53, 3, 'a stem');
  const { kind, text } = reader.next();
  return { channel, type, append, name: type === 'STEM' || kind === 'string' ? literal(text) : symbol(text) };
}

function connection(reader: Reader): Resource<Expression>[] {
  const resources: Resource<Expression>[] = [];
  if (!reader.keyword('WITH')) return resources;
  do {
    const unused = (['INPUT', 'OUTPUT', 'ERROR'] as const).filter((name) => !resources.some((r) => r.channel === name));
    resources.push(resource(reader, reader.requireKeyword(5, ...unused)));
  } while (!reader.atEnd());
  return resources;
}

/** What follows the keyword ADDRESS. */
export function addressInstruction(reader: Reader): Action {
  if (reader.atEnd()) return { kind: 'swapAddress' };
  const computed = (reader.peek(1).kind !== 'end' && reader.keyword('VALUE')) || !reader.sees('symbol', 'string');
  const environment = computed ? expression(reader, ['WITH']) : literal(reader.next().text);
  return { kind: 'address', environment, command: optionalExpression(reader, ['WITH']), resources: connection(reader) };
}
