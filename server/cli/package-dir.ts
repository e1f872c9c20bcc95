import { existsSync } from 'node:fs';
import path from 'node:path';

const nearestPackage = (folder: string): string =>
  existsSync(path.join(folder, 'package.json')) ? folder : nearestPackage(path.dirname(folder));

/** Where sreserve is installed, whether this runs from source or from `dist/`. */
export const packageDir = nearestPackage(import.meta.dirname);
