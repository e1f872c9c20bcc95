export type Scalar = string | number | null;

/** What the store needs from a database. Values stand in the SQL as `?`. */
export interface Queries {
  rows<Row>(sql: string, ...values: Scalar[]): Promise<Row[]>;
  run(sql: string, ...values: Scalar[]): Promise<void>;
}

export type Statement = readonly [sql: string, ...values: Scalar[]];

export interface Transactions extends Queries {
  /** Runs `guard` and, if that returns a row, the rest: all of it or none. It says whether there was a row. */
  transaction(guard: Statement, rest: readonly Statement[]): Promise<boolean>;
}

export interface Database extends Transactions {
  /** Resolves with the reason if the database goes away. It is of no more use then. */
  readonly lost?: Promise<unknown>;
  close(): Promise<void>;
}

/** An index holds names, and some databases limit the size of what they index. */
const MAX_NAME_BYTES = 2000;

/** Any string as text that a database keeps whole: a NUL or half a surrogate pair would not be. */
export const toColumn = (text: string): string => JSON.stringify(text).slice(1, -1);
export const fromColumn = (column: string): string => JSON.parse(`"${column}"`) as string;

export function toName(name: string): string {
  const column = toColumn(name);
  if (Buffer.byteLength(column) > MAX_NAME_BYTES)
    throw new RangeError(`a name in the store may have ${MAX_NAME_BYTES} bytes at most`);
  return column;
}
