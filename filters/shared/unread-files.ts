import type { SiteReading } from '../../server/config/configuration.ts';
import { fold } from '../../server/match/fold.ts';
import { cfgsDir } from './cfgs-dir.ts';

/** The filters that read each file which may protect something. */
const READERS: Readonly<Record<string, readonly string[]>> = {
  'POWERWEB.CFG': ['powerweb'],
  'ACCESS.IN': ['srehttp'],
  'INITFILT.80': ['srehttp'],
  'ATTRIBS.CFG': ['srehttp', 'srehttp2'],
};

/** An old site that was copied here without setting FILTER would be served with none of its rules. */
export function warnOfUnreadFiles({ reader, settings }: SiteReading): void {
  if (!reader.usesSiteFiles) return;
  const inUse = settings.FILTER.map(({ value }) => fold(value));
  for (const [name, filters] of Object.entries(READERS)) {
    if (filters.some((filter) => inUse.includes(fold(filter)))) continue;
    const why = `is not read; it needs FILTER=${filters.join(' or ')} in cfg/SRE2003.CFG`;
    for (const file of [reader.cfgDir, cfgsDir(reader)].flatMap(
      (folder) => reader.optional('file', name, folder) ?? [],
    ))
      reader.report('warning', { file: reader.shown(file) }, why);
  }
}
