import { startErrors, startSite } from './site.ts';

const filesFor = (config, files) => ({
  'cfg/SRE2003.CFG': 'FILTER=powerweb\nTRUSTED_PROXIES=127.0.0.1\nDRIVES=E=data',
  'cfg/POWERWEB.CFG': config,
  'cfg/USERS.IN': 'joe j STAFF\nbob b\nroot r SUPERUSER\nadmin a\n',
  'data/a.txt': 'a',
  'data/pub/b.txt': 'b',
  ...files,
});

/** A PowerWeb site with this POWERWEB.CFG. `statuses` takes pairs of a URL and options, or bare URLs. */
export async function startResources(config, files = {}) {
  const site = await startSite(filesFor(config, files));
  async function statuses(...requests) {
    const found = [];
    for (const request of requests) found.push(await site.status(...[request].flat()));
    return found;
  }
  return { ...site, statuses };
}

export const resourceErrors = (config, files = {}) => startErrors(filesFor(config, files));

export const JOE = { auth: 'joe:j' };
export const BOB = { auth: 'bob:b' };
export const at = (address, options = {}) => ({ ...options, headers: { 'X-Forwarded-For': address } });
