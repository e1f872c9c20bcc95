import { createHash, randomInt } from 'node:crypto';
import type { Fields, Paging, Series, SeriesPage, SeriesRecord } from '../shared-api.ts';
import { fromColumn, toColumn, toName, type Statement, type Transactions } from './database.ts';
import { termsOf, wordsOf } from './words.ts';

const MAX_RECORD_CHARACTERS = 1024 * 1024;
const MAX_PAGE = 1000;
const MAX_SEARCH_WORDS = 12;
const TERMS_PER_STATEMENT = 50;
/** A word in this many records is common, and is not counted further. */
const COMMON = 500;
/** One case only, and no i, l, o or u, so that an id can be read aloud and typed. */
const ID_CHARACTERS = '0123456789abcdefghjkmnpqrstvwxyz';
const COLUMNS = 'ordinal, name, fields, created, changed';

/** Some drivers give a BIGINT as a string. */
type Big = number | string;

interface Row {
  readonly ordinal: Big;
  readonly name: string;
  readonly fields: string;
  readonly created: Big;
  readonly changed: Big;
}

const newId = (): string => Array.from({ length: 7 }, () => ID_CHARACTERS[randomInt(ID_CHARACTERS.length)]).join('');

/** A key may be longer than an index allows. */
const digestOf = (key: string): string => createHash('sha256').update(toColumn(key)).digest('base64url');

const recordOf = ({ name, fields, created, changed }: Row): SeriesRecord => ({
  key: fromColumn(name),
  fields: JSON.parse(fields) as Fields,
  created: Number(created),
  changed: Number(changed),
});

function checkedText(fields: Fields): string {
  for (const [name, value] of Object.entries<unknown>(fields))
    if (typeof value !== 'string') throw new TypeError(`the value of ${name} in a record must be a string`);
  const text = JSON.stringify(fields);
  if (text.length > MAX_RECORD_CHARACTERS)
    throw new RangeError(`a record may have ${MAX_RECORD_CHARACTERS} characters at most`);
  return text;
}

function windowOf({ after, limit = 50, newestFirst = false }: Paging) {
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE)
    throw new RangeError(`a page has from 1 to ${MAX_PAGE} records`);
  if (after !== undefined && !/^\d{1,15}$/.test(after)) throw new RangeError('after must be the next of a page');
  return newestFirst
    ? { limit, from: Number(after ?? Number.MAX_SAFE_INTEGER), beyond: '<', order: 'DESC' }
    : { limit, from: Number(after ?? 0), beyond: '>', order: 'ASC' };
}

/** `rows` has one more than the limit if another page follows. */
const pageOf = (rows: readonly Row[], limit: number): SeriesPage => ({
  records: rows.slice(0, limit).map(recordOf),
  next: rows.length > limit ? String(rows[limit - 1]?.ordinal) : undefined,
});

function batchesMissingFrom(others: ReadonlySet<string>, terms: ReadonlySet<string>): string[][] {
  const missing = [...terms].filter((term) => !others.has(term));
  return Array.from({ length: Math.ceil(missing.length / TERMS_PER_STATEMENT) }, (_, index) =>
    missing.slice(index * TERMS_PER_STATEMENT, (index + 1) * TERMS_PER_STATEMENT),
  );
}

/** What turns the index of a record's old fields into that of its new ones. */
function reindex(series: string, ordinal: Big, before: Fields, after: Fields): Statement[] {
  const [old, current] = [termsOf(before), termsOf(after)];
  return [
    ...batchesMissingFrom(current, old).map((terms): Statement => [
      `DELETE FROM series_terms WHERE series = ? AND ordinal = ? AND term IN (${terms.map(() => '?').join()})`,
      series,
      ordinal,
      ...terms,
    ]),
    ...batchesMissingFrom(old, current).map((terms): Statement => [
      `INSERT INTO series_terms (series, term, ordinal) VALUES ${terms.map(() => '(?, ?, ?)').join()} ON CONFLICT DO NOTHING`,
      ...terms.flatMap((term) => [series, term, ordinal]),
    ]),
  ];
}

/** A record, its words and the count change in one transaction, which is tried again if another's came between. */
export function seriesIn(database: Transactions, seriesName: string): Series {
  const series = toName(seriesName);
  const resize = (by: number): Statement => ['UPDATE series SET size = size + ? WHERE name = ?', by, series];
  const AS_READ = 'series = ? AND ordinal = ? AND fields = ? RETURNING ordinal';

  async function find(key: string): Promise<Row | undefined> {
    const sql = `SELECT ${COLUMNS} FROM series_records WHERE series = ? AND digest = ?`;
    return (await database.rows<Row>(sql, series, digestOf(key)))[0];
  }

  async function insert(key: string, fields: Fields): Promise<SeriesRecord | undefined> {
    const text = checkedText(fields);
    const [taken] = await database.rows<{ latest: Big }>(
      `INSERT INTO series (name, size, latest) VALUES (?, 0, 1)
        ON CONFLICT (name) DO UPDATE SET latest = series.latest + 1 RETURNING latest`,
      series,
    );
    const now = Date.now();
    const row = { ordinal: Number(taken?.latest), name: toColumn(key), fields: text, created: now, changed: now };
    const record = recordOf(row);
    const sql = `INSERT INTO series_records (series, digest, ${COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)
      ON CONFLICT DO NOTHING RETURNING ordinal`;
    const isAdded = await database.transaction(
      [sql, series, digestOf(key), row.ordinal, row.name, text, now, now],
      [...reindex(series, row.ordinal, {}, record.fields), resize(1)],
    );
    return isAdded ? record : undefined;
  }

  async function rarestFirst(words: readonly string[]): Promise<readonly string[]> {
    if (words.length < 2) return words;
    const sql = `SELECT COUNT(*) AS size
      FROM (SELECT 1 FROM series_terms WHERE series = ? AND term = ? LIMIT ${COMMON}) AS found`;
    const counted = [];
    for (const word of words)
      counted.push({ word, size: Number((await database.rows<{ size: Big }>(sql, series, word))[0]?.size) });
    return counted.sort((a, b) => a.size - b.size).map(({ word }) => word);
  }

  return {
    async add(fields) {
      for (;;) {
        const record = await insert(newId(), fields);
        if (record) return record;
      }
    },

    addAs: insert,

    async read(key) {
      const row = await find(key);
      return row && recordOf(row);
    },

    async change(key, changes) {
      for (let row; (row = await find(key));) {
        const old = recordOf(row);
        const merged = { ...old.fields, ...(typeof changes === 'function' ? changes(recordOf(row).fields) : changes) };
        const fields = Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined)) as Fields;
        const changed = Date.now();
        const sql = `UPDATE series_records SET fields = ?, changed = ? WHERE ${AS_READ}`;
        const update: Statement = [sql, checkedText(fields), changed, series, row.ordinal, row.fields];
        if (await database.transaction(update, reindex(series, row.ordinal, old.fields, fields)))
          return { ...old, fields, changed };
      }
      return undefined;
    },

    async remove(key) {
      for (let row; (row = await find(key));) {
        const removal: Statement = [`DELETE FROM series_records WHERE ${AS_READ}`, series, row.ordinal, row.fields];
        const rest = [...reindex(series, row.ordinal, recordOf(row).fields, {}), resize(-1)];
        if (await database.transaction(removal, rest)) return true;
      }
      return false;
    },

    async clear() {
      await database.transaction(
        ['UPDATE series SET size = 0 WHERE name = ? RETURNING name', series],
        [
          ['DELETE FROM series_records WHERE series = ?', series],
          ['DELETE FROM series_terms WHERE series = ?', series],
        ],
      );
    },

    async count() {
      const [row] = await database.rows<{ size: Big }>('SELECT size FROM series WHERE name = ?', series);
      return Number(row?.size ?? 0);
    },

    async page(paging = {}) {
      const { limit, from, beyond, order } = windowOf(paging);
      const sql = `SELECT ${COLUMNS} FROM series_records WHERE series = ? AND ordinal ${beyond} ?
        ORDER BY ordinal ${order} LIMIT ?`;
      return pageOf(await database.rows<Row>(sql, series, from, limit + 1), limit);
    },

    async search(text, paging = {}) {
      const { limit, from, beyond, order } = windowOf(paging);
      const words = await rarestFirst(wordsOf(text).slice(0, MAX_SEARCH_WORDS));
      if (words.length === 0) return pageOf([], limit);
      const andAnother = `AND EXISTS (SELECT 1 FROM series_terms AS other
        WHERE other.series = rarest.series AND other.term = ? AND other.ordinal = rarest.ordinal) `;
      const sql = `SELECT ${COLUMNS} FROM series_records WHERE series = ? AND ordinal IN (
        SELECT rarest.ordinal FROM series_terms AS rarest
        WHERE rarest.series = ? AND rarest.ordinal ${beyond} ? AND rarest.term = ? ${andAnother.repeat(words.length - 1)}
        ORDER BY rarest.ordinal ${order} LIMIT ?) ORDER BY ordinal ${order}`;
      return pageOf(await database.rows<Row>(sql, series, series, from, ...words, limit + 1), limit);
    },
  };
}
