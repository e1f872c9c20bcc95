// A resource's pattern names files on disk: either by their whole path, or from the root of any drive.
import path from 'node:path';
import type { SiteReading } from '../../server/config/configuration.ts';
import { InvalidValue } from '../../server/config/problems.ts';
import { unquote } from '../../server/config/words.ts';
import { realPath } from '../../server/files/closed.ts';
import { pathWithin } from '../../server/files/site-path.ts';
import { tidyPath } from '../../server/http/selector.ts';
import { fold } from '../../server/match/fold.ts';
import { normalisePattern } from '../../server/match/pattern.ts';
import { PatternIndex } from '../../server/match/pattern-index.ts';

export interface FilePattern {
  readonly text: string;
  readonly isOnAnyDrive: boolean;
}

type Site = Pick<SiteReading, 'reader' | 'hosts'>;

const dataDirsOf = ({ hosts }: Site): string[] => [hosts.generic, ...hosts.named].map(({ dataDir }) => dataDir);
const below = (root: string, rest: string): string => `${realPath(root).replace(/\/$/, '')}/${tidyPath(rest)}`;

function placesOf(site: Site, pattern: string): FilePattern[] {
  const { reader } = site;
  const whole = (root: string, rest: string): FilePattern => ({ text: below(root, rest), isOnAnyDrive: false });
  if (/^[a-z]:/i.test(pattern)) return [whole(reader.path(pattern.slice(0, 2)), pattern.slice(2))];
  if (pattern.startsWith('*')) return [{ text: pattern, isOnAnyDrive: true }];
  const onAnyDrive = { text: `/${tidyPath(pattern)}`, isOnAnyDrive: true };
  if (!pattern.startsWith('/')) return [onAnyDrive, whole(reader.siteDir, pattern)];
  // The system's root is not a drive, or /home/ would name every document of a site that is kept there.
  const inRoots = [reader.siteDir, ...dataDirsOf(site), ...reader.drives.values()].flatMap((root) => {
    const rest = pathWithin(fold(root), fold(pattern));
    return rest === undefined ? [] : [whole(root, rest)];
  });
  return [onAnyDrive, ...inRoots];
}

export function parseFilePattern(site: Site, written: string): FilePattern[] {
  const pattern = unquote(written).replaceAll('\\', '/');
  if (pattern === '') throw new InvalidValue('expected a pattern, such as * or /pub/');
  if (/["?]|(^|\/)\.\.(\/|$)/.test(pattern)) throw new InvalidValue('a pattern cannot hold a double quote, ? or ..');
  if (pattern === written && /\s[;#]/.test(pattern)) throw new InvalidValue('a comment must have a line to itself');
  return placesOf(site, pattern).flatMap((place) => {
    const { text } = place;
    // A folder that is written without its slash must not be left open.
    const texts = text.endsWith('/') ? [`${text}*`] : text.includes('*') ? [text] : [text, `${text}/*`];
    return texts.map((one) => ({ ...place, text: normalisePattern(one) }));
  });
}

/** Gives the items whose patterns match a real path, in their order. A folder's path ends in a slash. */
export function fileMatcher<Item extends { readonly patterns: readonly FilePattern[] }>(
  site: Site,
  items: readonly Item[],
): (file: string) => Item[] {
  const [onAnyDrive, whole] = [true, false].map((isOnAnyDrive) => {
    const index = new PatternIndex();
    const owners = new Map<string, number[]>();
    for (const [at, { patterns }] of items.entries())
      for (const { text } of patterns.filter((pattern) => pattern.isOnAnyDrive === isOnAnyDrive)) {
        index.add(text);
        owners.set(text, [...(owners.get(text) ?? []), at]);
      }
    return (name: string): number[] => [...index.matching(name)].flatMap((text) => owners.get(text) ?? []);
  });
  const real = (folder: string): string => fold(realPath(folder));
  const dataDirs = dataDirsOf(site).map(real);
  const drives = [...site.reader.drives.values()].map(real);
  const siteDir = real(site.reader.siteDir);

  return (file) => {
    if (items.length === 0) return [];
    const folded = fold(file);
    const from = (roots: readonly string[]): string[] => roots.flatMap((root) => pathWithin(root, folded) ?? []);
    const inData = from(dataDirs);
    const names = [...(inData.length > 0 ? inData : from([siteDir])), ...from(drives)];
    const rooted = names.length > 0 ? names.map((name) => `/${name}`) : [folded.replaceAll(path.sep, '/')];
    const found = new Set([...(whole?.(folded) ?? []), ...rooted.flatMap((name) => onAnyDrive?.(name) ?? [])]);
    return [...found].sort((a, b) => a - b).flatMap((at) => items[at] ?? []);
  };
}
