export {
  add,
  divide,
  integerDivide,
  isNumber,
  losesDigits,
  multiply,
  negate,
  plus,
  power,
  remainder,
  subtract,
  wholeNumber,
} from './arithmetic.ts';
export { compare, compareNumbers } from './comparison.ts';
