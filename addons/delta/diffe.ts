/** A search gives up after comparing this many lines, or finding this many that differ. */
const MAX_WORK = 2_000_000;
const MAX_EDITS = 1000;

/** Lines `from` up to `to` of the old text give way to lines `start` up to `end` of the new. */
interface Change {
  from: number;
  to: number;
  start: number;
  end: number;
}

/** Diagonal k of round d is at index k + d. */
const reached = (round: Int32Array | undefined, d: number, k: number): number => round?.[k + d] ?? -1;
const cameDown = (last: Int32Array | undefined, d: number, k: number): boolean =>
  k === -d || (k !== d && reached(last, d - 1, k - 1) < reached(last, d - 1, k + 1));

function traceBack(rounds: readonly Int32Array[], lastDiagonal: number): Change[] {
  const changes: Change[] = [];
  for (let d = rounds.length - 1, k = lastDiagonal; d > 0; d--) {
    const isInsertion = cameDown(rounds[d - 1], d, k);
    k += isInsertion ? 1 : -1;
    const from = reached(rounds[d - 1], d - 1, k);
    const step = { from, to: from + Number(!isInsertion), start: from - k, end: from - k + Number(isInsertion) };
    const later = changes.at(-1);
    if (later?.from === step.to && later.start === step.end) Object.assign(later, { from, start: step.start });
    else changes.push(step);
  }
  return changes;
}

/** The fewest changes, last first, by Myers's algorithm. */
function changesBetween(old: readonly string[], now: readonly string[]): Change[] | undefined {
  const rounds: Int32Array[] = [];
  for (let d = 0, work = 0; d <= MAX_EDITS && work < MAX_WORK; d++) {
    const last = rounds.at(-1);
    const round = new Int32Array(2 * d + 1);
    rounds.push(round);
    for (let k = -d; k <= d && work < MAX_WORK; k += 2) {
      let x = cameDown(last, d, k) ? Math.max(0, reached(last, d - 1, k + 1)) : reached(last, d - 1, k - 1) + 1;
      for (; x < old.length && old[x] === now[x - k]; x++) work++;
      round[k + d] = x;
      if (x >= old.length && x - k >= now.length) return traceBack(rounds, k);
    }
  }
  return undefined;
}

/** ed cannot keep a NUL, or a last line that has no end. */
const linesOf = (bytes: Buffer): string[] | undefined =>
  bytes.includes(0) || (bytes.length > 0 && bytes.at(-1) !== 0x0a)
    ? undefined
    : bytes.toString('latin1').split('\n').slice(0, -1);

/** A script for ed, as `diff -e` writes it. Undefined where that form cannot give the new bytes exactly. */
export function diffe(base: Buffer, target: Buffer): Buffer | undefined {
  const [old, now] = [linesOf(base), linesOf(target)];
  const changes = old && now && changesBetween(old, now);
  if (!changes) return undefined;
  let script = '';
  for (const { from, to, start, end } of changes) {
    const added = now.slice(start, end);
    if (added.includes('.')) return undefined;
    const lines = to - from > 1 ? `${from + 1},${to}` : String(to);
    script += added.length === 0 ? `${lines}d\n` : `${lines}${to === from ? 'a' : 'c'}\n${added.join('\n')}\n.\n`;
  }
  return Buffer.from(script, 'latin1');
}
