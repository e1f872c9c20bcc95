import type { BuiltIns } from '../built-in.ts';
import { CONVERSION_FUNCTIONS } from './conversions.ts';
import { DATATYPE_FUNCTIONS } from './datatype.ts';
import { MATCHING_FUNCTIONS } from './matching.ts';
import { NUMERIC_FUNCTIONS } from './numeric.ts';
import { RANDOM_FUNCTIONS } from './random.ts';
import { STRING_FUNCTIONS } from './strings.ts';
import { WORD_FUNCTIONS } from './words.ts';

/** The built-in functions that need neither the interpreter nor the system. */
export const PURE_FUNCTIONS: BuiltIns = {
  ...CONVERSION_FUNCTIONS,
  ...DATATYPE_FUNCTIONS,
  ...MATCHING_FUNCTIONS,
  ...NUMERIC_FUNCTIONS,
  ...RANDOM_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...WORD_FUNCTIONS,
};
