import type { Readable } from 'node:stream';
import busboy from 'busboy';
import { feed } from '../../filters/shared/feed.ts';
import { bodyPieces } from '../../server/http/request-body.ts';
import { StatusError } from '../../server/http/status-error.ts';
import type { Fields } from '../../server/shared-api.ts';
import { filesIn, removeFiles, storedKey, storeFile } from './files.ts';
import type { Shelf } from './shelf.ts';
import { faultIn, MAX_TEXT, tidied, variableName, type Variable } from './variables.ts';

/** A form's values, and what is wrong with them, by the variables' keys. */
export interface Submission {
  readonly fields: Fields;
  readonly faults: ReadonlyMap<string, string>;
}

interface Draft {
  readonly fields: Record<string, string>;
  readonly faults: Map<string, string>;
  /** The keys of the files that are to go. */
  readonly dropped: Set<string>;
}

/** The box that takes a file away from a record. No variable can have such a name. */
export const removalField = ({ key }: Variable): string => `_REMOVE_${key}`;

/** Half of what the store takes, which leaves room for variables that a record no longer shows. */
const MAX_RECORD = 512 * 1024;
const MALFORMED = 'The form is malformed, or broke off.';

function parserFor({ exchange, definition }: Shelf): busboy.Busboy {
  const { headers } = exchange.req;
  if (!/^(multipart\/form-data|application\/x-www-form-urlencoded)/i.test(headers['content-type'] ?? ''))
    throw new StatusError(415, 'A form is sent as application/x-www-form-urlencoded or multipart/form-data.');
  // Both are beyond what is allowed, so that whatever is cut short is also refused.
  const limits = { fieldSize: 4 * (MAX_TEXT + 1), fieldNameSize: 1000, fileSize: definition.maxFileBytes + 1 };
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits });
  } catch {
    throw new StatusError(400, MALFORMED);
  }
}

async function receive(shelf: Shelf, variables: readonly Variable[], draft: Draft): Promise<void> {
  const { fields, faults, dropped } = draft;
  const parser = parserFor(shelf);
  const named = (name = '') => variables.find(({ key }) => key === variableName(name));
  const writes: Promise<void>[] = [];
  let failure: Error | undefined;

  async function takeFile(key: string, file: Readable & { truncated?: boolean }): Promise<void> {
    try {
      fields[storedKey(key)] = await storeFile(shelf, file.iterator({ destroyOnReturn: false }));
    } catch (error) {
      failure ??= error as Error;
      file.resume();
    }
    if (file.truncated) faults.set(key, `Please choose a file of at most ${shelf.definition.maxFileBytes / 1024} KB.`);
  }

  parser.on('field', (name: string | undefined, value, { valueTruncated }) => {
    const variable = named(name);
    const emptied = variables.find((one) => one.type === 'F' && removalField(one) === name);
    if (emptied) dropped.add(emptied.key);
    if (!variable || variable.type === 'F') return;
    fields[variable.key] = tidied(variable, value);
    if (valueTruncated) faults.set(variable.key, 'This is too long.');
  });
  parser.on('file', (name: string | undefined, file, { filename }: { filename?: string }) => {
    const variable = named(name);
    file.on('error', () => undefined);
    if (variable?.type !== 'F' || !filename || variable.key in fields) return void file.resume();
    fields[variable.key] = filename.replaceAll(/\p{C}/gu, '').replace(/^.*(.{200})$/u, '$1') || 'file';
    writes.push(takeFile(variable.key, file));
  });
  const closed = new Promise((resolve) => parser.on('close', resolve));
  await feed(bodyPieces(shelf.exchange), parser);
  await closed;
  await Promise.all(writes);
  if (!parser.writableFinished || parser.errored) throw new StatusError(400, MALFORMED);
  if (failure) throw failure;
}

function judge(variables: readonly Variable[], { fields, faults, dropped }: Draft, old: Fields): void {
  for (const variable of variables) {
    const { key, type } = variable;
    if (type === 'C') fields[key] ??= '0';
    if (dropped.has(key) && !(key in fields)) fields[key] = fields[storedKey(key)] = '';
    const fault = faultIn(variable, fields[key] ?? old[key] ?? '');
    if (fault !== undefined && !faults.has(key)) faults.set(key, fault);
  }
  if (JSON.stringify(fields).length > MAX_RECORD) faults.set('', 'All together this is too long.');
  const isBlank = ({ key, type }: Variable): boolean => (fields[key] ?? old[key] ?? '') === (type === 'C' ? '0' : '');
  if (faults.size === 0 && variables.every(isBlank)) faults.set('', 'Please fill in at least one field.');
}

/** Reads a form, and has `keep` store it if it is right. Its files stay only if `keep` gives something. */
export async function takeForm<Kept>(
  shelf: Shelf,
  variables: readonly Variable[],
  keep: (fields: Fields) => Promise<Kept | undefined>,
  old: Fields = {},
): Promise<Submission & { readonly kept: Kept | undefined }> {
  const draft: Draft = { fields: {}, faults: new Map(), dropped: new Set() };
  let kept: Kept | undefined;
  try {
    await receive(shelf, variables, draft);
    judge(variables, draft, old);
    if (draft.faults.size === 0) kept = await keep(draft.fields);
  } finally {
    if (kept === undefined) await removeFiles(shelf, filesIn(draft.fields));
  }
  if (kept !== undefined) return { ...draft, kept };
  // A browser cannot be given its file back, so the form shows the one that the record has.
  for (const { key, type } of variables) {
    if (type !== 'F') continue;
    if (draft.fields[key] && !draft.faults.has(key)) draft.faults.set(key, 'Please choose the file again.');
    draft.fields[key] = old[key] ?? '';
  }
  return { ...draft, kept };
}
