import { skipBlanks, skipBlanksBack } from '../functions/characters.ts';
import type { NumericSettings, Value } from '../value.ts';
import { operand } from './arithmetic.ts';
import { parse, round } from './decimal.ts';
import { order } from './operations.ts';
import { limitOf, scan, scanned, tenTo } from './small.ts';

type Order = -1 | 0 | 1;

function orderOfSmall(a: Value, b: Value, precision: number): Order | undefined {
  const limit = limitOf(precision);
  let x = scan(a);
  if (!(Math.abs(x) < limit)) return undefined;
  x /= tenTo(scanned.places);
  let y = scan(b);
  if (!(Math.abs(y) < limit)) return undefined;
  // Each quotient is the double nearest to a number of at most 15 digits, and no two such numbers share one.
  y /= tenTo(scanned.places);
  return x === y ? 0 : x < y ? -1 : 1;
}

function orderOfText(a: string, b: string): Order {
  let i = skipBlanks(a, 0);
  let j = skipBlanks(b, 0);
  const aEnd = skipBlanksBack(a, a.length);
  const bEnd = skipBlanksBack(b, b.length);
  for (; i < aEnd || j < bEnd; i++, j++) {
    const x = i < aEnd ? a.charCodeAt(i) : 32;
    const y = j < bEnd ? b.charCodeAt(j) : 32;
    if (x !== y) return x < y ? -1 : 1;
  }
  return 0;
}

/** The normal comparison: of numbers if both are, otherwise of strings padded with blanks. */
export function compare(a: Value, b: Value, numeric: NumericSettings): Order {
  if (a === b) return 0;
  const precision = numeric.digits - numeric.fuzz;
  const small = orderOfSmall(a, b, precision);
  if (small !== undefined) return small;
  const y = parse(b);
  const x = y && parse(a);
  return x ? order(round(x, precision), round(y, precision)) : orderOfText(String(a), String(b));
}

export function compareNumbers(a: Value, b: Value, numeric: NumericSettings): Order {
  const precision = numeric.digits - numeric.fuzz;
  return (
    orderOfSmall(a, b, precision) ??
    order(round(operand(a, 'left', '-', precision), precision), round(operand(b, 'right', '-', precision), precision))
  );
}
