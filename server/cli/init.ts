import { cp, mkdir, readdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { PlainError } from '../config/problems.ts';
import { statIfAny } from '../files/signature.ts';
import { packageDir } from './package-dir.ts';

const FOLDERS = ['cfg', 'data', 'filters', 'addons'];

/** Writes a copy of the sample site. It never overwrites anything. */
export async function init(siteDir: string): Promise<void> {
  const taken = FOLDERS.find((name) => statIfAny(path.join(siteDir, name)));
  if (taken !== undefined) throw new PlainError(`${path.join(siteDir, taken)} already exists, so nothing was written`);
  await mkdir(siteDir, { recursive: true });
  for (const name of ['cfg', 'data'])
    await cp(path.join(packageDir, name), path.join(siteDir, name), { recursive: true });
  // In these two, the folders are the built-in programs and the files are the sample site's.
  for (const name of ['filters', 'addons'])
    for (const entry of await readdir(path.join(packageDir, name), { withFileTypes: true }))
      if (entry.isFile()) await cp(path.join(packageDir, name, entry.name), path.join(siteDir, name, entry.name));
  const ignore = path.join(siteDir, '.gitignore');
  if (!statIfAny(ignore)) await writeFile(ignore, 'var/\nnode_modules/\n');
  console.log(`Wrote a new site. Serve it with: sreserve start ${siteDir}`);
}
