import { startSite } from './site.ts';

/** An SREhttp/2 site on which everything is public but `private/`, which is for ann:secret. */
export const startAddonSite = (files = {}, lines = '', realms = '') =>
  startSite({
    'cfg/SRE2003.CFG': 'FILTER=srehttp2',
    'cfg/SREHTTP2.CFG': lines,
    'cfg/ATTRIBS.CFG': `Realm: staff\nRule: private/*\nRequires: STAFF\n\n${realms}`,
    'cfg/USERS.CFG': 'ann secret STAFF\n',
    ...files,
  });
