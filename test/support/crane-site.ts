import { startErrors, startSite } from './site.ts';

const USERS = `jeff pw\njack pw\nsci pw SCIENTISTS\nmath pw MATHEMATICIANS\nboth pw SCIENTISTS MATHEMATICIANS
restricted pw SCIENTISTS RESTRICTED\nall pw MATHEMATICIANS RESTRICTED CONFIDENTIAL\nboss pw SUPERUSER\n`;

const filesFor = (yaml) => ({
  'cfg/SRE2003.CFG': 'FILTER=crane\nTRUSTED_PROXIES=127.0.0.1',
  'cfg/USERS.IN': USERS,
  'cfg/application.yml': yaml,
});

/** `lines` stand under `app.repositories`, from line 3. */
export const repositories = (lines) => `app:\n  repositories:\n${lines.replaceAll(/^/gm, '    ')}\n`;
export const startCrane = (yaml, files = {}) => startSite({ ...filesFor(yaml), ...files });
export const craneErrors = (yaml) => startErrors(filesFor(yaml));

/** A request's options for a user's name, an address, or `nobody`. */
export function as(who, more = {}) {
  if (/^\d/.test(who)) return { ...more, headers: { 'x-forwarded-for': who } };
  return who === 'nobody' ? more : { ...more, auth: `${who}:pw` };
}
