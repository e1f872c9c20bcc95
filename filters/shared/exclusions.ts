import micromatch from 'micromatch';

export type Exclusion = (name: string, isFolder: boolean) => boolean;

/** A pattern that ends in a slash is for folders, and any other for files. Only `*` and `?` are wildcards. */
export function exclusionOf(patterns: readonly string[]): Exclusion {
  const matchers = patterns.map((pattern) => ({
    forFolders: /[\\/]$/.test(pattern),
    matches: micromatch.matcher(pattern.replace(/[\\/]$/, '').replaceAll(/[[\](){}!+@|]/g, '\\$&'), {
      nocase: true,
      dot: true,
    }),
  }));
  return (name, isFolder) => matchers.some(({ forFolders, matches }) => forFolders === isFolder && matches(name));
}
