import { PlainError } from '../config/problems.ts';

/** The store's schema, one step a version. A released step is never edited: a change is a new step at the end. */
export const MIGRATIONS: readonly (readonly string[])[] = [
  [
    'CREATE TABLE marks (name TEXT NOT NULL, expires BIGINT NOT NULL)',
    'CREATE INDEX marks_by_name ON marks (name, expires)',
    'CREATE INDEX marks_by_expiry ON marks (expires)',
    'CREATE TABLE entries (space TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, expires BIGINT NOT NULL, PRIMARY KEY (space, name))',
    'CREATE INDEX entries_by_expiry ON entries (expires)',
    'CREATE TABLE counters (space TEXT NOT NULL, name TEXT NOT NULL, total DOUBLE PRECISION NOT NULL, changed BIGINT NOT NULL, PRIMARY KEY (space, name))',
    'CREATE TABLE series (name TEXT NOT NULL PRIMARY KEY, size BIGINT NOT NULL, latest BIGINT NOT NULL)',
    'CREATE TABLE series_records (series TEXT NOT NULL, ordinal BIGINT NOT NULL, digest TEXT NOT NULL, name TEXT NOT NULL, fields TEXT NOT NULL, created BIGINT NOT NULL, changed BIGINT NOT NULL, PRIMARY KEY (series, ordinal), UNIQUE (series, digest))',
    'CREATE TABLE series_terms (series TEXT NOT NULL, term TEXT NOT NULL, ordinal BIGINT NOT NULL, PRIMARY KEY (series, term, ordinal))',
  ],
];

/** The statements that bring a store of this version up to date. Both SQLite and PostgreSQL must take each. */
export function stepsAfter(version: number): string[] {
  if (version > MIGRATIONS.length) throw new PlainError(`its format (${version}) is from a newer sreserve`);
  return MIGRATIONS.slice(version).flat();
}
