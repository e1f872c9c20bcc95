import { realpathSync } from 'node:fs';
import path from 'node:path';
import { fold } from '../match/fold.ts';
import { pathWithin } from './site-path.ts';

/** The folders of a site that hold no documents. */
export const CLOSED_FOLDERS = ['cfg', 'cfgs', 'var', 'filters', 'addons', 'cgi-bin', 'perl-bin'];

/** The path with its links resolved, as far as it exists. */
export function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}

/** Makes the test for real paths that are never served. It ignores case, as some file systems do. */
export function closedFiles(folders: Iterable<string>, files: Iterable<string>): (realFile: string) => boolean {
  const normal = (file: string): string => fold(realPath(file));
  const closedFolders = Array.from(folders, normal);
  const closed = new Set(Array.from(files, normal));
  return (realFile) => {
    const folded = fold(realFile);
    return closed.has(folded) || closedFolders.some((folder) => pathWithin(folder, folded) !== undefined);
  };
}
