import type pg from 'pg';
import { codeOf, PlainError } from '../config/problems.ts';
import type { Database, Statement } from './database.ts';
import { MIGRATIONS, stepsAfter } from './migrations.ts';
import { linkTo } from './postgres-link.ts';

/** Any number that other users of the database are unlikely to lock: "sres" in ASCII. */
const MIGRATION_LOCK = 0x73726573;
const DEADLOCK = '40P01';
const MAX_TRIES = 4;
/** A connection can die alone, as when a firewall forgets it, and then no time-out of the database's is heard. */
const ANSWER_MS = 12_000;

export function numbered(sql: string): string {
  let count = 0;
  return sql.replaceAll('?', () => `$${++count}`);
}

/** Brings the schema up to date, in the caller's transaction. Instances that start together take turns. */
export async function migrate(client: pg.ClientBase): Promise<void> {
  await client.query('SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0');
  await client.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  const { rows } = await client.query<{ encoding: string; known: string | null }>(
    "SELECT current_setting('server_encoding') AS encoding, to_regclass('store_format') AS known",
  );
  if (!['UTF8', 'SQL_ASCII'].includes(rows[0]?.encoding ?? '')) throw new PlainError('its encoding must be UTF8');
  if (!rows[0]?.known)
    await client.query('CREATE TABLE store_format (version INTEGER NOT NULL); INSERT INTO store_format VALUES (0)');
  const [format] = (await client.query<{ version: number }>('SELECT version FROM store_format')).rows;
  const steps = stepsAfter(format?.version ?? 0);
  // Names sort by their bytes, as in SQLite, whatever the database's language.
  for (const step of steps) await client.query(step.replaceAll(/\bTEXT\b/g, 'TEXT COLLATE "C"'));
  if (steps.length > 0) await client.query(`UPDATE store_format SET version = ${MIGRATIONS.length}`);
}

async function rowsOf(client: pg.ClientBase, [sql, ...values]: Statement): Promise<unknown[]> {
  const query = { text: numbered(sql), values, query_timeout: ANSWER_MS };
  return (await client.query<Record<string, unknown>>(query)).rows;
}

/** Connects to a PostgreSQL database, and brings its schema up to date. */
export async function openPostgres(url: string): Promise<Database> {
  const link = await linkTo(url);
  try {
    await link.use(async (client) => {
      await client.query('BEGIN');
      await migrate(client);
      await client.query('COMMIT');
    });
  } catch (error) {
    await link.close();
    throw error;
  }

  /** The loser of a deadlock has been rolled back, so it can safely go again. */
  async function attempt<T>(work: (client: pg.ClientBase) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await link.use(work);
      } catch (error) {
        if (codeOf(error) !== DEADLOCK || tries === MAX_TRIES) throw error;
      }
    }
  }

  return {
    lost: link.lost,
    close: () => link.close(),
    rows: <Row>(...statement: Statement) => attempt((client) => rowsOf(client, statement)) as Promise<Row[]>,
    async run(...statement) {
      await attempt((client) => rowsOf(client, statement));
    },
    transaction: (guard, rest) =>
      attempt(async (client) => {
        await rowsOf(client, ['BEGIN']);
        const passes = (await rowsOf(client, guard)).length > 0;
        for (const statement of passes ? rest : []) await rowsOf(client, statement);
        await rowsOf(client, ['COMMIT']);
        return passes;
      }),
  };
}
