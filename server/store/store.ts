import { messageOf, PlainError } from '../config/problems.ts';
import { openSqlite, type Database } from './sqlite.ts';

/** The store could not do what was asked. The request that needed it gets 503. */
export class StoreError extends PlainError {
  readonly status = 503;
}

/** All state that outlives a request. It is opened on first use; without a file it is kept in memory. */
export class Store {
  #database: Promise<Database> | undefined;

  constructor(private readonly file: string | undefined) {}

  /** Leaves one more mark under a name. Each mark lapses on its own, so their count covers a sliding window. */
  mark(name: string, lifetimeMs: number): Promise<void> {
    return this.#use(async (database) => {
      await database.run('DELETE FROM marks WHERE expires <= ?', Date.now());
      await database.run('INSERT INTO marks (name, expires) VALUES (?, ?)', name, Math.ceil(Date.now() + lifetimeMs));
    });
  }

  /** The times at which a name's marks will lapse, latest first. */
  marks(name: string): Promise<number[]> {
    return this.#use(async (database) => {
      const sql = 'SELECT expires FROM marks WHERE name = ? AND expires > ? ORDER BY expires DESC';
      return (await database.rows<{ expires: number }>(sql, name, Date.now())).map(({ expires }) => expires);
    });
  }

  async close(): Promise<void> {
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
