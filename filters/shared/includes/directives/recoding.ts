import { type Coding, compileCodings, decodeEntities, unchanged } from '../codings.ts';
import type { Action, Arguments } from '../directive.ts';
import { inOrder, valuedAttributes } from './attributes.ts';

/** Compiles `#echo` or `#set`, where `decoding` and `encoding` apply to the attributes after them. */
export function withRecoding(
  args: Arguments,
  defaultEncoding: Coding,
  compileAttribute: (name: string, value: string, recode: Coding) => Action,
): Action {
  const current = { decoding: unchanged, encoding: defaultEncoding };
  const actions: Action[] = [];
  for (const [name, written] of valuedAttributes(args)) {
    const value = decodeEntities(written);
    if (name === 'decoding' || name === 'encoding') current[name] = compileCodings(name, value);
    else {
      const { decoding, encoding } = current;
      actions.push(
        compileAttribute(name, value, decoding === unchanged ? encoding : (text) => encoding(decoding(text))),
      );
    }
  }
  return inOrder(actions);
}
