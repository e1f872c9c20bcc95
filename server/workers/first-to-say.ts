/** Workers notice the same event within this time of each other. */
const ROUND_MS = 5000;

/** Tells which worker is the first to report an event. One that reports it again has seen it happen again. */
export function firstToSay(): (worker: number, event: string) => boolean {
  const rounds = new Map<string, { readonly at: number; readonly workers: Set<number> }>();
  return (worker, event) => {
    const now = performance.now();
    for (const [old, { at }] of rounds) if (now - at > ROUND_MS) rounds.delete(old);
    const workers = rounds.get(event)?.workers;
    if (workers && !workers.has(worker)) {
      workers.add(worker);
      return false;
    }
    rounds.set(event, { at: now, workers: new Set([worker]) });
    return true;
  };
}
