import { startSite } from '../../support/site.ts';

/** A site with these lines in SRELITE2.CFG. */
export const srelite = (lines, files = {}) => startSite({ 'cfg/SRELITE2.CFG': [lines].flat().join('\n'), ...files });

/** Files in the data directory, each holding its own name. */
export const documents = (...names) => Object.fromEntries(names.map((name) => [`data/${name}`, name]));

/** A response's status and where it leads. */
export const moved = async (site, url, options) => {
  const { status, headers } = await site.request(url, options);
  return `${status} ${headers.location}`;
};
