import { messageOf, PlainError } from '../config/problems.ts';
import { countersIn } from './counters.ts';
import type { Database, Scalar, Statement, Transactions } from './database.ts';
import { entriesIn } from './entries.ts';
import { marksIn } from './marks.ts';
import { openSqlite } from './sqlite.ts';
import { talliesIn } from './tallies.ts';

/** The store could not do what was asked. The request that needed it gets 503. */
export class StoreError extends PlainError {
  readonly status = 503;
}

/** All state that outlives a request. It is opened on first use; without a file it is kept in memory. */
export class Store implements Transactions {
  readonly marks = marksIn(this);
  readonly tallies = talliesIn(this, (error) => this.complain?.(error));
  #database: Promise<Database> | undefined;

  /** `complain` is told of a failure that no request is waiting to hear of. */
  constructor(
    private readonly file: string | undefined,
    private readonly complain?: (error: unknown) => void,
  ) {}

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
    await this.tallies.flush();
    const database = await this.#database?.catch(() => undefined);
    this.#database = undefined;
    await database?.close();
  }

  async #use<T>(work: (database: Database) => Promise<T>): Promise<T> {
    this.#database ??= openSqlite(this.file).catch((error: unknown) => {
      this.#database = undefined;
      throw error;
    });
    try {
      return await work(await this.#database);
    } catch (error) {
      throw new StoreError(`the store ${this.file ?? 'in memory'} cannot be used: ${messageOf(error)}`);
    }
  }
}
