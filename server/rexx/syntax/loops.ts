import { expression } from './expressions.ts';
import { assignedName, seesPlainAssignment } from './instructions.ts';
import type { Reader } from './reader.ts';
import type { Loop } from './tree.ts';

const LOOP_KEYWORDS = ['TO', 'BY', 'FOR', 'WHILE', 'UNTIL'];

function repetitor(reader: Reader): Pick<Loop, 'control' | 'limits'> {
  const limits: Loop['limits'][number][] = [];
  if (!seesPlainAssignment(reader)) {
    if (reader.keyword('FOREVER')) {
      if (!reader.atEnd() && !reader.seesKeyword(['WHILE', 'UNTIL'])) throw reader.expected(25, 16, 'WHILE or UNTIL');
    } else if (!reader.seesKeyword(['WHILE', 'UNTIL']))
      limits.push({ keyword: 'TIMES', value: expression(reader, LOOP_KEYWORDS) });
    return { control: undefined, limits };
  }
  const name = assignedName(reader);
  reader.next();
  const start = expression(reader, LOOP_KEYWORDS);
  for (;;) {
    const keyword = reader.keyword('TO', 'BY', 'FOR');
    if (!keyword) return { control: { name, start }, limits };
    if (limits.some((limit) => limit.keyword === keyword)) throw reader.error(27, 1, `${keyword} comes twice`);
    limits.push({ keyword, value: expression(reader, LOOP_KEYWORDS) });
  }
}

/** What follows the keyword DO in a loop. */
export function loopHeader(reader: Reader): Pick<Loop, 'control' | 'limits' | 'condition'> {
  const { control, limits } = repetitor(reader);
  const keyword = reader.keyword('WHILE', 'UNTIL');
  const condition = keyword && { keyword, value: expression(reader, ['WHILE', 'UNTIL']) };
  if (!reader.atEnd()) throw reader.expected(27, 1, 'the end of the clause');
  return { control, limits, condition };
}
