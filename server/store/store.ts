import { codeOf, messageOf } from '../config/problems.ts';
import { countersIn } from './counters.ts';
import type { Database, Scalar, Statement, Transactions } from './database.ts';
import { entriesIn } from './entries.ts';
import type { StoreLocation } from './location.ts';
import { marksIn } from './marks.ts';
import { openSqlite } from './sqlite.ts';
import { StoreError } from './store-error.ts';
import { talliesIn } from './tallies.ts';

const RECONNECT_MS = 500;
const COMPLAINT_GAP_MS = 60_000;

interface StoreLog {
  error(text: string): void;
  message(text: string): void;
}

/** All state that outlives a request. It is opened on first use; without a location it is kept in memory. */
export class Store implements Transactions {
  readonly marks = marksIn(this);
  readonly tallies = talliesIn(this);
  readonly #location: StoreLocation | undefined;
  readonly #name: string;
  readonly #log: StoreLog | undefined;
  #database: Promise<Database> | undefined;
  /** While PostgreSQL is away, every use fails at once with this, and only the timer tries to reach it. */
  #outage: StoreError | undefined;
  #reconnection: NodeJS.Timeout | undefined;
  #isClosed = false;
  /** When each kind of failure was last logged. */
  readonly #complaints = new Map<string, number>();

  constructor(location: StoreLocation | undefined, log?: StoreLog) {
    this.#location = location;
    this.#name = `the store ${typeof location === 'object' ? location.shown : (location ?? 'in memory')}`;
    this.#log = log;
  }

  /** Whether other machines may be using it too. */
  get isRemote(): boolean {
    return typeof this.#location === 'object';
  }

  entries(space: string) {
    return entriesIn(this, space);
  }

  counters(space: string) {
    return countersIn(this, space);
  }

  rows<Row>(sql: string, ...values: Scalar[]): Promise<Row[]> {
    return this.#use((database) => database.rows<Row>(sql, ...values));
  }

  run(sql: string, ...values: Scalar[]): Promise<void> {
    return this.#use((database) => database.run(sql, ...values));
  }

  transaction(guard: Statement, rest: readonly Statement[]): Promise<boolean> {
    return this.#use((database) => database.transaction(guard, rest));
  }

  async close(): Promise<void> {
    if (!(await this.tallies.stop())) this.#log?.error(`the latest counts are lost: ${this.#name} cannot be used`);
    this.#isClosed = true;
    clearTimeout(this.#reconnection);
    // Connections that were opened after this would keep the process alive.
    if (this.isRemote) this.#outage = new StoreError(`${this.#name} has been closed`);
    const database = await this.#database?.catch(() => undefined);
    this.#database = undefined;
    await database?.close();
  }

  #open(): Promise<Database> {
    const location = this.#location;
    if (typeof location === 'object') return this.#connect(location.url());
    return openSqlite(location).catch((error: unknown) => {
      this.#database = undefined;
      throw error;
    });
  }

  async #connect(url: string): Promise<Database> {
    const lose = (error: unknown): void => {
      if (this.#isClosed) return;
      this.#outage = this.#failure(error);
      this.#reconnection = setTimeout(() => {
        this.#database = this.#connect(url);
        this.#database.catch(() => undefined);
      }, RECONNECT_MS).unref();
    };
    try {
      const database = await (await import('./postgres.ts')).openPostgres(url);
      void database.lost?.then(lose);
      if (this.#outage && !this.#isClosed) {
        this.#outage = undefined;
        this.#complaints.clear();
        this.#log?.message(`${this.#name} can be used again`);
      }
      return database;
    } catch (error) {
      lose(error);
      throw error;
    }
  }

  #failure(error: unknown): StoreError {
    // A refusal by every address of a host has a code, but no message.
    const failure = new StoreError(`${this.#name} cannot be used: ${messageOf(error) || codeOf(error)}`);
    const kind = codeOf(error) ?? '';
    if (Date.now() - (this.#complaints.get(kind) ?? 0) >= COMPLAINT_GAP_MS) {
      this.#complaints.set(kind, Date.now());
      this.#log?.error(failure.message);
    }
    return failure;
  }

  async #use<T>(work: (database: Database) => Promise<T>): Promise<T> {
    if (this.#outage) throw this.#outage;
    try {
      return await work(await (this.#database ??= this.#open()));
    } catch (error) {
      throw this.#failure(error);
    }
  }
}
