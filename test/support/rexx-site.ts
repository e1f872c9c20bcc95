import { startCore } from './core-site.ts';

/** A site with one REXX filter of this source in front of sreLite2. */
export const startRexx = (source, lines = '', files = {}) =>
  startCore(`FILTER=own.rex srelite\n${lines}`, { 'filters/own.rex': source, ...files });

/** A site with one REXX addon of this source, at /own. */
export const startRexxAddon = (source, lines = '', files = {}) =>
  startCore(lines, { 'addons/own.rex': source, ...files });
