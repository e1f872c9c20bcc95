// Runs routines one after another from a single loop, so a deep recursion uses no JavaScript stack.
import { asRexxError, errorNumber, locate } from '../messages.ts';
import { EXITED, INTERPRETED, type Segment } from '../program.ts';
import { spring, Trapped } from './conditions.ts';
import { Frame } from './frame.ts';
import type { RunState } from './run-state.ts';

/** What stopped the machine: the program's end, spent fuel, or something to wait for. */
export type Pause = 'ended' | 'tired' | Promise<unknown>;

function goTo(frame: Frame, mark: number): void {
  frame.mark = mark;
  frame.steps = frame.interpreting = undefined;
}

/** Sends the run to the trap for what was thrown, or throws it on. */
export function recover(run: RunState, thrown: unknown): void {
  let frame = run.frame as Frame;
  try {
    if (thrown instanceof Trapped) return goTo(frame, spring(frame, thrown.condition));
  } catch (missingLabel) {
    return recover(run, missingLabel);
  }
  run.options.signal?.throwIfAborted();
  const error = asRexxError(thrown);
  if (!error) throw thrown;
  if (error.file === undefined) locate(error, frame.file, frame.line);
  // An error that an external routine does not trap is one in the clause that called it.
  while (!frame.traps.SYNTAX && frame.base.caller) frame = frame.base.caller;
  const trap = frame.traps.SYNTAX;
  if (!trap) throw error;
  run.frame = frame;
  frame.setRc(error.code);
  const extra = (run.reserved['.MN'] = errorNumber(error));
  recover(run, new Trapped({ name: 'SYNTAX', description: error.message, extra, trap }));
}

/** Runs until there is a reason to pause. `input` is the outcome of the last wait. */
export function advance(run: RunState, input: unknown): Pause {
  let frame = run.frame as Frame;
  for (;;) {
    if (!frame.steps) {
      if (--run.fuel < 0) return 'tired';
      frame.steps = (frame.program.segments[frame.mark] as Segment)(frame, frame.mark);
    }
    const step = frame.steps.next(input);
    input = undefined;
    if (!step.done) {
      const request = step.value;
      if (request instanceof Frame) frame = run.frame = request;
      else if (request === undefined) return 'tired';
      else if (request instanceof Promise) return request;
      else {
        (frame.interpreting ??= []).push(frame.steps);
        frame.steps = request;
        if (run.fuel < 0) return 'tired';
      }
    } else if (step.value >= 0) goTo(frame, step.value);
    else if (step.value === INTERPRETED) frame.steps = frame.interpreting?.pop();
    else {
      const { caller } = step.value === EXITED ? frame.base : frame;
      if (!caller) return 'ended';
      input = frame.result;
      frame = run.frame = caller;
      // Work done on the way out of a deep recursion passes no loop and no call.
      if (--run.fuel < 0) return Promise.resolve(input);
    }
  }
}
