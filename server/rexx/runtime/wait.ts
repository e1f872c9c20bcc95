import type { Steps } from '../program.ts';

/** The `await` of the runtime: `yield* waitFor(x)`. It costs no turn of the event loop when x is not a promise. */
export function* waitFor<Result>(value: Result | Promise<Result>): Steps<Result> {
  return value instanceof Promise ? ((yield value) as Result) : value;
}
