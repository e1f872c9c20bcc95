import path from 'node:path';
import { CORE_FILE } from '../config/core-parameters.ts';
import { readParameters } from '../config/parameters.ts';
import { codeOf, errorsAmong, formatProblem, messageOf, PlainError } from '../config/problems.ts';
import { Reader } from '../config/reader.ts';
import { statIfAny } from '../files/signature.ts';
import { copyStore } from '../store/copy.ts';
import { defaultStoreFile, parsePostgresUrl } from '../store/location.ts';

/** Copies a site's SQLite store to `url`, or else to the database that STORE already names. */
export async function copy(url: string | undefined, site: string): Promise<void> {
  const reader = new Reader(path.resolve(site));
  const { STORE } = readParameters(reader, CORE_FILE);
  const errors = errorsAmong(reader.problems);
  if (errors.length > 0) throw new PlainError(errors.map(formatProblem).join('\n'));
  const target = url === undefined ? STORE : parsePostgresUrl(url);
  if (typeof target === 'string') throw new PlainError('give the URL of a PostgreSQL database, or set STORE to it');
  const file = typeof STORE === 'string' ? STORE : defaultStoreFile(reader.siteDir);
  if (!statIfAny(file)?.isFile()) throw new PlainError(`there is no store to copy: ${file} does not exist`);

  const counts = await copyStore(file, target.url()).catch((error: unknown) => {
    throw new PlainError(
      `${reader.shown(file)} was not copied to ${target.shown}: ${messageOf(error) || codeOf(error)}`,
    );
  });
  for (const [table, count] of counts) console.log(`${table}: ${count}`);
  console.log(`copied ${reader.shown(file)} to ${target.shown}`);
}
