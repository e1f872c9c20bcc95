import { BEAT_MS } from './protocol.ts';

export const STUCK_SECONDS = 10;
/** Before its first beat a worker is still loading Node and sreserve, on what may be a busy machine. */
const LOADING_SECONDS = 60;
const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 10_000;
/** A worker that has served this long was not part of a run of failures. */
export const HEALTHY_MS = 10_000;

/** The wait before a replacement, after so many failures in a row. */
export const backOffMs = (failures: number): number => Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS);

/** Calls `onStuck` when the beats stop. It counts its own ticks, so a machine that wakes from sleep kills nobody. */
export function watchdog(onStuck: () => void): { beat(): void; stop(): void } {
  const ticksIn = (seconds: number): number => (seconds * 1000) / BEAT_MS + 1;
  let ticksLeft = ticksIn(LOADING_SECONDS);
  const timer = setInterval(() => {
    if (--ticksLeft === 0) onStuck();
  }, BEAT_MS);
  return { beat: () => void (ticksLeft = ticksIn(STUCK_SECONDS)), stop: () => clearInterval(timer) };
}
