import { startErrors, startSite } from '../../support/site.ts';

/** Files for a site under srehttp2. A list is a file's lines, and an upper-case name is a file in `cfg/`. */
export const filesOf = (files) => ({
  'cfg/SRE2003.CFG': 'FILTER=srehttp2',
  'data/': '',
  ...Object.fromEntries(
    Object.entries(files).map(([name, content]) => [
      /^[A-Z]/.test(name) ? `cfg/${name}` : name,
      Array.isArray(content) ? content.join('\n') : content,
    ]),
  ),
});

export const srehttp2 = (files) => startSite(filesOf(files));
export const errorsOf = (files) => startErrors(filesOf(files));

/** The status that each URL gives. */
export const statuses = (site, urls, options) => Promise.all(urls.map((url) => site.status(url, options)));

export const rexx = (body) => `/* */\n${body}\n`;
