import { readdir } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import micromatch from 'micromatch';
import { codeOf } from '../../../server/config/problems.ts';
import { locate } from '../../../server/files/locate.ts';
import type { Selector } from '../../../server/http/selector.ts';
import { StatusError } from '../../../server/http/status-error.ts';
import { HTML, softwareOf } from '../../../server/response/delivery.ts';
import type { Gate } from '../access/gate.ts';
import { listingPage, type Entry } from '../listing-page.ts';
import { isFolderPath, otherNames, type Destination } from '../routing/resolve.ts';
import type { Stage, Visit } from '../visit.ts';

const ENTRIES_PER_TURN = 200;

type Exclusion = (name: string, isFolder: boolean) => boolean;

/** A pattern that ends in a slash is for folders, and any other for files. Only `*` and `?` are wildcards. */
function exclusionOf(patterns: readonly string[]): Exclusion {
  const matchers = patterns.map((pattern) => ({
    forFolders: /[\\/]$/.test(pattern),
    matches: micromatch.matcher(pattern.replace(/[\\/]$/, '').replaceAll(/[[\](){}!+@|]/g, '\\$&'), {
      nocase: true,
      dot: true,
    }),
  }));
  return (name, isFolder) => matchers.some(({ forFolders, matches }) => forFolders === isFolder && matches(name));
}

async function visibleEntries(
  { exchange }: Visit,
  listing: Destination & { kind: 'listing' },
  base: string,
  gate: Gate,
  isExcluded: Exclusion,
): Promise<Entry[]> {
  const { found, tree, selector, trail } = listing;
  const names = await readdir(found.file).catch((error: unknown) => {
    throw codeOf(error) === 'EACCES' ? new StatusError(403, 'The server may not read this folder.') : error;
  });
  const folders = trail.map(({ path }) => path).filter(isFolderPath);
  const entries: Entry[] = [];
  for (const [index, name] of names.entries()) {
    if (index % ENTRIES_PER_TURN === 0) await nextTurn();
    const child = await locate(tree.root, selector.path.slice(tree.mount.length) + name, exchange.configuration.files);
    const isFolder = child?.stats.isDirectory() ?? false;
    if (!child || isExcluded(name, isFolder)) continue;
    const within = (folder: string): Selector => ({ path: folder + name + (isFolder ? '/' : ''), query: undefined });
    const others = [...folders.map(within), ...otherNames(exchange, child, tree, within(selector.path))];
    if (await gate.admits(exchange, within(base), { trail: others, found: child }))
      entries.push({ name, isFolder, stats: child.stats });
  }
  return entries;
}

/** Lists what this client may open in a folder. */
export function listFolder(gate: Gate, exclusions: readonly string[]): Stage {
  const isExcluded = exclusionOf(exclusions);
  return async (visit, next) => {
    const { exchange, requested, destination } = visit;
    if (destination.kind !== 'listing') return next();
    exchange.trace?.('listing', `lists ${destination.found.file}`);
    const base = isFolderPath(requested.path) ? requested.path : destination.selector.path;
    const entries = await visibleEntries(visit, destination, base, gate, isExcluded);
    exchange.ctx.set('Content-Type', HTML);
    exchange.ctx.body = listingPage(base, entries, softwareOf(exchange.configuration.settings).short);
  };
}
