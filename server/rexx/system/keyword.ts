import { RexxError } from '../errors.ts';

/** A word of a STREAM command, which must be one of the choices. */
export function keyword<const Word extends string>(after: string, word: string, choices: readonly Word[]): Word {
  const found = choices.find((choice) => choice === word);
  if (found !== undefined) return found;
  throw new RexxError(93, 1, `${after} must be followed by one of ${choices.join(' ')}; found "${word}"`);
}
