// The one module in server/ that knows the built-in filters and bundled programs. Each is imported only when it is needed.
import { SRELITE_FILE } from '../filters/srelite/parameters.ts';
import type { BuiltInFilter, BuiltInFilters } from './config/configuration.ts';
import type { BundledPrograms } from './modules/programs.ts';

const srelite = async (): Promise<BuiltInFilter> => (await import('../filters/srelite/index.ts')).srelite;

async function simple(): Promise<BuiltInFilter> {
  const { default: handle } = await import('../filters/simple/index.ts');
  return () => Promise.resolve({ handle });
}

export const BUILT_IN_FILTERS: BuiltInFilters = new Map([
  ['simple', simple],
  ['srelite', srelite],
  ['srelite2', srelite],
]);

export const BUNDLED: BundledPrograms = new Map([]);

/** So that a parameter in the core's file can be told where it belongs. */
export const FILTER_FILES = [SRELITE_FILE];

/** What `sreserve user` edits the users file with. */
export const userEditor = () => import('../filters/shared/access/edit-users.ts');
