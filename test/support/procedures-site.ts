import { startSite } from './site.ts';

export const BOSS = { auth: 'boss:secret' };
export const ANN = { auth: 'ann:apple' };

/** One block of ATTRIBS.CFG. */
export const realm = (rule, ...lines) =>
  `Realm: ${rule.replaceAll(/\W/g, '') || 'all'}\nRule: ${rule}\n${lines.join('\n')}\n\n`;

/** An SREhttp/2 site that is public unless its rules say otherwise, with a superuser and a member of staff. */
export const startFullSite = (files = {}, settings = '', core = '') =>
  startSite({
    'cfg/SRE2003.CFG': `FILTER=srehttp2\n${core}`,
    'cfg/SREHTTP2.CFG': `REQUIRES_DEFAULT=0\n${settings}`,
    'cfg/USERS.CFG': 'boss secret SUPERUSER\nann apple STAFF\n',
    ...files,
  });
