// HALT comes from outside the program, so it is raised while the machine is paused.
import { RexxError } from '../errors.ts';
import { INTERPRETED, type Steps } from '../program.ts';
import { callHandlers } from './calls.ts';
import { raise } from './conditions.ts';
import type { Frame } from './frame.ts';
import type { RunState } from './run-state.ts';

/** False if the program would not handle it now, or has yet to handle the last one. */
export function requestHalt(run: RunState, description: string): boolean {
  const trap = run.frame?.traps.HALT;
  if (!trap || trap.delayed || run.halt !== undefined) return false;
  run.halt = description;
  return true;
}

function* handle(frame: Frame): Steps {
  yield* callHandlers(frame);
  return INTERPRETED;
}

/** Raises the HALT that was asked for. A CALL ON handler cannot come between a wait and its outcome. */
export function raiseHalt(run: RunState, description: string, afterWait: boolean): void {
  const frame = run.frame as Frame;
  const trap = frame.traps.HALT;
  if (trap?.instruction === 'CALL' && afterWait) {
    run.fuel = -1;
    return;
  }
  run.halt = undefined;
  if (!trap) throw new RexxError(4, 1, description);
  raise(frame, 'HALT', description);
  // The interrupted code waits for the handler as it would for an INTERPRET.
  if (frame.steps) (frame.interpreting ??= []).push(frame.steps);
  frame.steps = handle(frame);
}
