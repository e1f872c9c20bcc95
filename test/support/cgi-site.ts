import { chmodSync } from 'node:fs';
import path from 'node:path';
import { makeFolder, startSite } from './site.ts';

/** A shell script that prints a plain-text header, then runs these commands. */
export const plain = (commands) => `#!/bin/sh\nprintf 'Content-Type: text/plain\\r\\n\\r\\n'\n${commands}\n`;
/** A shell script that prints exactly this. */
export const printing = (output) => `#!/bin/sh\nprintf '%s' '${output}'\n`;
/** A block of ATTRIBS.CFG. */
export const realm = (name, rule, ...lines) => [`Realm: ${name}`, `Rule: ${rule}`, ...lines, '', ''].join('\n');

/** An SREhttp/2 site with the user ada (STAFF), in which every file that begins with `#!` is executable. */
export function cgiSite(files, { core = '', settings = '', realms = [], filter = 'srehttp2' } = {}) {
  const own =
    filter === 'srehttp2'
      ? {
          'cfg/SREHTTP2.CFG': settings,
          'cfg/ATTRIBS.CFG': realms.join(''),
          'cfg/USERS.CFG': 'ada secret STAFF',
        }
      : {};
  const dir = makeFolder({ 'data/': '', 'cfg/SRE2003.CFG': `FILTER=${filter}\n${core}`, ...own, ...files });
  for (const [name, text] of Object.entries(files)) if (text.startsWith('#!')) chmodSync(path.join(dir, name), 0o755);
  return startSite({}, { dir });
}

export const variablesIn = (text) => Object.fromEntries(text.split('\n').map((line) => line.split(/=(.*)/, 2)));
