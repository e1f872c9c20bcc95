import { startSite } from './site.ts';

export const USERS = 'ada plum STAFF ?k4x9\nbob pear\n';

/** An SREhttp/2 site with these lines in SREHTTP2.CFG and ATTRIBS.CFG. */
export const startAccessSite = (settings, attribs = '', files = {}) =>
  startSite({
    'cfg/SRE2003.CFG': 'FILTER=srehttp2',
    'cfg/SREHTTP2.CFG': settings,
    'cfg/ATTRIBS.CFG': attribs,
    'cfg/USERS.CFG': USERS,
    'data/open.txt': 'open',
    'data/staff/a.txt': 'for staff',
    'data/staff/b.txt': 'also for staff',
    ...files,
  });

export const realm = (name, rule, requires, ...more) =>
  [`Realm: ${name}`, `Rule: ${rule}`, `Requires: ${requires}`, ...more, '', ''].join('\n');
