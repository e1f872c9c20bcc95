// The folders that have taken uploads. They are listed on disk, since a file stays a client's after the rule that let it in has gone.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Configuration } from '../../../server/config/configuration.ts';
import { withFileLock } from '../../../server/files/lock.ts';
import { currentSignature } from '../../../server/files/signature.ts';
import { pathWithin } from '../../../server/files/site-path.ts';
import { writeWhole } from '../../../server/files/write-whole.ts';

const lists = new WeakMap<Configuration, { signature: string; folders: ReadonlySet<string> }>();

const listOf = ({ siteDir }: Configuration): string => path.join(siteDir, 'var', 'upload-folders.txt');
/** Relative where it can be, so that the site can move. */
const entryFor = ({ siteDir }: Configuration, folder: string): string => pathWithin(siteDir, folder) ?? folder;

function foldersOf(configuration: Configuration): ReadonlySet<string> {
  const signature = currentSignature(listOf(configuration));
  const known = lists.get(configuration);
  if (known?.signature === signature) return known.folders;
  const lines = signature === '' ? [] : readFileSync(listOf(configuration), 'utf8').split(/\r?\n/);
  const folders = new Set(lines.filter((line) => line !== ''));
  lists.set(configuration, { signature, folders });
  return folders;
}

/** Whether a real path is in a folder that has taken an upload, so that its content may be a client's. */
export const mayBeUploaded = (configuration: Configuration, file: string): boolean =>
  foldersOf(configuration).has(entryFor(configuration, path.dirname(file)) || '.');

export async function noteUploadFolder(configuration: Configuration, folder: string): Promise<void> {
  const entry = entryFor(configuration, folder) || '.';
  // Nothing in a closed folder is ever served.
  if (configuration.files.isClosed(folder) || foldersOf(configuration).has(entry)) return;
  const list = listOf(configuration);
  await withFileLock(list, () => writeWhole(list, `${[...new Set(foldersOf(configuration)).add(entry)].join('\n')}\n`));
}
