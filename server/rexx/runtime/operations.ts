import * as arithmetic from './arithmetic.ts';
import * as calls from './calls.ts';
import * as commands from './commands.ts';
import { noValue, setTrap, signal } from './conditions.ts';
import * as cursor from './cursor.ts';
import * as instructions from './instructions.ts';
import * as logic from './logic.ts';
import { tailOf } from './stem.ts';
import * as strings from './strings.ts';
import { newCell } from './variables.ts';

const gather = () => ({
  ...arithmetic,
  ...calls,
  ...commands,
  ...cursor,
  ...instructions,
  ...logic,
  ...strings,
  noValue,
  setTrap,
  signal,
  tailOf,
  newCell,
});

/** Everything that generated code can call. */
export type Operations = ReturnType<typeof gather>;

let gathered: Operations | undefined;

/** Gathered on first use, because INTERPRET makes the runtime and the compiler import each other. */
export const operations = (): Operations => (gathered ??= Object.fromEntries(Object.entries(gather())) as Operations);
