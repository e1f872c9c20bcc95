import { toName, type Queries } from './database.ts';

/** Marks left under a name. Each lapses on its own, so their count covers a sliding window. */
export const marksIn = (database: Queries) => ({
  async add(name: string, lifetimeMs: number): Promise<void> {
    await database.run('DELETE FROM marks WHERE expires <= ?', Date.now());
    await database.run(
      'INSERT INTO marks (name, expires) VALUES (?, ?)',
      toName(name),
      Math.ceil(Date.now() + lifetimeMs),
    );
  },

  /** The times at which they will lapse, latest first. */
  async expiries(name: string): Promise<number[]> {
    const sql = 'SELECT expires FROM marks WHERE name = ? AND expires > ? ORDER BY expires DESC';
    return (await database.rows<{ expires: number }>(sql, toName(name), Date.now())).map(({ expires }) => expires);
  },
});
