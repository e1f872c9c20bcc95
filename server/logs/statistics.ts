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

/** What one worker has counted. */
export interface Totals {
  readonly counts: Readonly<Record<Counter, number>>;
  readonly clients: number;
  readonly startedAt: number;
  readonly resetAt: number;
}

/** What one worker has seen lately. */
export type Latest = Readonly<{
  measures: [name: string, values: number[]][];
  client: string;
  request: string;
  at: number;
  cacheEntries: number;
}>;

/** The latest values of one measure. */
interface Recent {
  readonly values: number[];
  next: number;
}

/** Running totals, and the latest values of each measure. They outlive reloads. */
export class Statistics {
  readonly counts = noCounts();
  startedAt = new Date();
  resetAt = this.startedAt;
  lastClient = '';
  lastRequest = '';
  /** Set while a terminal shows the live status. */
  onAccept: ((address: string, port: number) => void) | undefined;
  /** When the last request ended, by `performance.now()`. */
  lastAt = 0;
  /** The connections of the other workers, as last heard. */
  clientsElsewhere = 0;
  /** What the other workers had seen when they were last asked. */
  latestElsewhere: readonly Latest[] = [];
  #others: readonly Totals[] = [];
  readonly #measures = new Map<string, Recent>();

  /** A count for the whole server. The other workers' part is as last heard. */
  total(counter: Counter): number {
    const parts = [this.counts[counter], ...this.#others.map(({ counts }) => counts[counter])];
    return counter === 'PEAK' ? Math.max(...parts) : parts.reduce((sum, part) => sum + part);
  }

  totals(clients: number): Totals {
    return { counts: this.counts, clients, startedAt: this.startedAt.getTime(), resetAt: this.resetAt.getTime() };
  }

  latest(cacheEntries: number): Latest {
    return {
      measures: Array.from(this.#measures, ([name, { values }]) => [name, values]),
      client: this.lastClient,
      request: this.lastRequest,
      at: this.lastAt && performance.timeOrigin + this.lastAt,
      cacheEntries,
    };
  }

  learn(others: readonly Totals[]): void {
    this.#others = others;
    this.clientsElsewhere = others.reduce((sum, { clients }) => sum + clients, 0);
    for (const { startedAt } of others) {
      if (startedAt >= this.startedAt.getTime()) continue;
      if (this.resetAt.getTime() === this.startedAt.getTime()) this.resetAt = new Date(startedAt);
      this.startedAt = new Date(startedAt);
    }
  }

  /** Carries on from where the worker that this one replaces left off. */
  inherit({ counts, startedAt, resetAt }: Totals): void {
    Object.assign(this.counts, counts);
    this.startedAt = new Date(startedAt);
    this.resetAt = new Date(resetAt);
  }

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
    const merged = new Map<string, number[]>();
    for (const [name, values] of [this.latest(0), ...this.latestElsewhere].flatMap(({ measures }) => measures))
      merged.set(name, (merged.get(name) ?? []).concat(values));
    return [...merged]
      .filter(([, values]) => values.length > 0)
      .map(([name, values]) => {
        const sorted = values.toSorted((a, b) => a - b);
        const mean = round(sorted.reduce((sum, value) => sum + value) / sorted.length);
        const [least, most] = [round(sorted[0] ?? 0), round(sorted.at(-1) ?? 0)];
        return [name, `mean ${mean}, least ${least}, most ${most}, of the last ${sorted.length}`];
      });
  }
}
