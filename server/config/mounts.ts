import type { Filter } from '../api.ts';
import { PatternTable, type Lookup } from '../match/pattern-table.ts';
import type { Bundled, Program } from '../modules/programs.ts';
import type { Place } from './problems.ts';
import type { Reader } from './reader.ts';

/** A bundled addon that answers under every built-in filter, once its file is in `cfg/`. */
export interface MountSpec {
  readonly action: string;
  readonly answersBelow?: boolean;
  readonly file: string;
  readonly load: () => Promise<{ default: Bundled }>;
}

/** The shared resolver takes this for an addon's route, ahead of the filter's own. */
export interface Mount {
  readonly kind: 'addon';
  readonly action: string;
  readonly addon: Program<Filter>;
  readonly place: Place;
}

export type Mounts = Lookup<Mount> & { readonly isEmpty: boolean };

export async function loadMounts(reader: Reader, specs: readonly MountSpec[]): Promise<Mounts> {
  const mounts = new PatternTable<Mount>();
  for (const { action, answersBelow, file, load } of specs) {
    const found = reader.find([file]);
    const run = found === undefined ? undefined : await (await load()).default.addon?.(reader);
    if (found === undefined || typeof run !== 'function') continue;
    const addon = { name: action, run, cacheable: false };
    for (const pattern of answersBelow ? [action, `${action}/*`] : [action])
      mounts.add(pattern, { kind: 'addon', action, addon, place: { file: reader.shown(found) } });
  }
  return mounts;
}
