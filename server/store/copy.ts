import type pg from 'pg';
import { PlainError } from '../config/problems.ts';
import type { Queries, Scalar } from './database.ts';
import { linkTo } from './postgres-link.ts';
import { migrate, numbered } from './postgres.ts';
import { openSqlite } from './sqlite.ts';

const BATCH_ROWS = 1000;
const BATCH_CHARACTERS = 2 * 1024 * 1024;

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A table's rows, a few at a time. Their sizes are read first, since one row may be a megabyte. */
async function* batchesOf(source: Queries, table: string, columns: readonly string[]): AsyncGenerator<Scalar[][]> {
  const size = columns.map((column) => `coalesce(length(${quoted(column)}), 0)`).join(' + ');
  const sizes = `SELECT rowid AS id, ${size} AS size FROM ${table} WHERE rowid > ? ORDER BY rowid LIMIT ${BATCH_ROWS}`;
  for (let last = 0; ;) {
    const after = last;
    let characters = 0;
    for (const row of await source.rows<{ id: number; size: number }>(sizes, after)) {
      last = row.id;
      if ((characters += row.size) >= BATCH_CHARACTERS) break;
    }
    if (last === after) return;
    const sql = `SELECT * FROM ${table} WHERE rowid > ? AND rowid <= ?`;
    const rows = await source.rows<Record<string, Scalar>>(sql, after, last);
    yield rows.map((row) => columns.map((column) => row[column] ?? null));
  }
}

async function copyTable(source: Queries, target: pg.ClientBase, name: string): Promise<number> {
  const described = await source.rows<{ name: string }>('SELECT name FROM pragma_table_info(?)', name);
  const columns = described.map((column) => column.name);
  const tuple = `(${columns.map(() => '?').join()})`;
  let count = 0;
  for await (const rows of batchesOf(source, quoted(name), columns)) {
    const tuples = numbered(rows.map(() => tuple).join());
    await target.query(`INSERT INTO ${quoted(name)} (${columns.map(quoted).join()}) VALUES ${tuples}`, rows.flat());
    count += rows.length;
  }
  return count;
}

async function copyAll(source: Queries, target: pg.ClientBase): Promise<Map<string, number>> {
  // One snapshot, though a server may still be writing.
  await source.run('BEGIN');
  const tables = await source.rows<{ name: string }>(
    "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY rowid",
  );
  await target.query('BEGIN');
  await migrate(target);
  for (const { name } of tables) {
    await target.query(`LOCK TABLE ${quoted(name)} IN EXCLUSIVE MODE`);
    if ((await target.query(`SELECT 1 FROM ${quoted(name)} LIMIT 1`)).rows.length > 0)
      throw new PlainError(`it already holds data (in the table ${name}); copy into an empty database`);
  }
  const counts = new Map<string, number>();
  for (const { name } of tables) counts.set(name, await copyTable(source, target, name));
  await target.query('COMMIT');
  return counts;
}

/** Copies every table that a SQLite store has into an empty PostgreSQL one, in one transaction. Gives their sizes. */
export async function copyStore(file: string, url: string): Promise<Map<string, number>> {
  const source = await openSqlite(file);
  try {
    const link = await linkTo(url);
    return await link.use((target) => copyAll(source, target)).finally(() => link.close());
  } finally {
    await source.close();
  }
}
