import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type Libsql from 'libsql';
import type { Database, Scalar, Statement } from './database.ts';
import { MIGRATIONS, stepsAfter } from './migrations.ts';
import { keepPrivate } from './private-file.ts';

function migrate(database: Libsql.Database): void {
  const upgrade = database.transaction(() => {
    const { user_version: version } = database.prepare('PRAGMA user_version').get() as { user_version: number };
    for (const statement of stepsAfter(version)) database.exec(statement);
    database.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
  });
  upgrade.immediate();
}

const OPENING_MS = 5000;

/** Of processes that turn a new file to WAL together, SQLite refuses some at once, without the busy timeout. */
async function prepare(database: Libsql.Database): Promise<void> {
  for (const giveUpAt = performance.now() + OPENING_MS; ; await delay(20)) {
    try {
      database.exec('PRAGMA busy_timeout = 2000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL');
      return migrate(database);
    } catch (error) {
      if (!String(error).includes('database is locked') || performance.now() > giveUpAt) throw error;
    }
  }
}

/** Opens a SQLite file, or a database in memory, and brings its schema up to date. */
export async function openSqlite(file: string | undefined): Promise<Database> {
  // libsql asks Node for a report to tell which C library it has. By default that looks up the host name of every
  // connected client, on the main thread, which can stop the server for minutes.
  Object.assign(process.report, { excludeNetwork: true });
  const { default: Connection } = await import('libsql');
  if (file !== undefined) {
    await mkdir(path.dirname(file), { recursive: true });
    keepPrivate(file);
  }
  const database = new Connection(file ?? ':memory:');
  try {
    await prepare(database);
  } catch (error) {
    database.close();
    throw error;
  }
  const statements = new Map<string, Libsql.Statement<[Scalar[]]>>();
  const prepared = (sql: string): Libsql.Statement<[Scalar[]]> => {
    const statement = statements.get(sql) ?? database.prepare<[Scalar[]]>(sql);
    statements.set(sql, statement);
    return statement;
  };
  const guarded = database.transaction(([guard, ...given]: Statement, rest: readonly Statement[]): boolean => {
    if (prepared(guard).all(given).length === 0) return false;
    for (const [sql, ...values] of rest) prepared(sql).run(values);
    return true;
  });
  return {
    transaction: (guard, rest) => Promise.resolve(guarded.immediate(guard, rest)),
    rows: <Row>(sql: string, ...values: Scalar[]) => Promise.resolve(prepared(sql).all(values) as Row[]),
    run: (sql, ...values) => Promise.resolve(void prepared(sql).run(values)),
    close: () => Promise.resolve(void database.close()),
  };
}
