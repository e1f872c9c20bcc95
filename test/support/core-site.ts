import { startSite } from './site.ts';

/** A filter module with this body. */
export const filterOf = (body) => `import fs from 'node:fs'; import { Readable } from 'node:stream';
export default async (ctx, next) => { const { sre } = ctx; ${body} };`;

/** A site with these lines in SRE2003.CFG and one document, `a.txt`. */
export const startCore = (lines, files = {}, options = undefined) =>
  startSite({ 'cfg/SRE2003.CFG': `${lines}\n`, 'data/a.txt': 'apple', ...files }, options);

/** The same, with one filter of this body in front of sreLite2. */
export const startFilter = (body, lines = '', files = {}, options = undefined) =>
  startCore(`FILTER=own.ts srelite\n${lines}`, { 'filters/own.ts': filterOf(body), ...files }, options);
