export const COUNTERS = [
  'TRANSACTIONS',
  'REQUESTS',
  'CACHEHITS',
  'ERRORS',
  'LIMITS',
  'BYTESREAD',
  'BYTESSENT',
  'PEAK',
] as const;
export type Counter = (typeof COUNTERS)[number];

const noCounts = () => Object.fromEntries(COUNTERS.map((name) => [name, 0])) as Record<Counter, number>;

/** The latest values of one measure. */
interface Recent {
  readonly values: number[];
  next: number;
}

/** Running totals, and the latest values of each measure. They outlive reloads. */
export class Statistics {
  readonly counts = noCounts();
  readonly startedAt = new Date();
  resetAt = this.startedAt;
  lastClient = '';
  lastRequest = '';
  readonly #measures = new Map<string, Recent>();

  measure(name: string, value: number, keep: number): void {
    let recent = this.#measures.get(name);
    if (!recent || recent.values.length > keep) this.#measures.set(name, (recent = { values: [], next: 0 }));
    if (keep === 0) return;
    recent.values[recent.next] = value;
    recent.next = (recent.next + 1) % keep;
  }

  resetMeasures(): void {
    this.#measures.clear();
  }

  resetAll(): void {
    Object.assign(this.counts, noCounts());
    this.resetMeasures();
    this.resetAt = new Date();
  }

  /** Each measure as a line of text. */
  summaries(): [name: string, summary: string][] {
    const round = (value: number): number => Math.round(value * 1000) / 1000;
    return [...this.#measures]
      .filter(([, { values }]) => values.length > 0)
      .map(([name, { values }]) => {
        const sorted = values.toSorted((a, b) => a - b);
        const mean = round(sorted.reduce((sum, value) => sum + value) / sorted.length);
        const [least, most] = [round(sorted[0] ?? 0), round(sorted.at(-1) ?? 0)];
        return [name, `mean ${mean}, least ${least}, most ${most}, of the last ${sorted.length}`];
      });
  }
}
