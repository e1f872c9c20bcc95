import { cpSync } from 'node:fs';
import path from 'node:path';
import { repository } from '../support/cli.ts';
import { makeFolder, startSite } from '../support/site.ts';

/** Serves a copy of the sample site, so that a test may edit it and its logs stay out of the checkout. */
export function startSample() {
  const dir = makeFolder();
  for (const name of ['cfg', 'data', 'filters/hello.ts', 'filters/dice.rex', 'addons/whoami.ts', 'addons/factors.rex'])
    cpSync(path.join(repository, name), path.join(dir, name), { recursive: true });
  return startSite({}, { dir });
}
