import type { BuiltInFilter } from '../../server/config/configuration.ts';
import { formatProblem } from '../../server/config/problems.ts';
import type { Reader } from '../../server/config/reader.ts';
import { fullFilter } from '../shared/full/index.ts';
import { readSiteFiles } from './host-files.ts';
import { hostRules } from './host-rules.ts';
import { readHostData } from './hostdata.ts';
import { readPreloads } from './preloads.ts';

/** A default file is compiled for each host that inherits it, but a fault in it is told once. */
function dropRepeatedProblems({ problems }: Reader): void {
  const distinct = new Map(problems.map((problem) => [formatProblem(problem), problem]));
  problems.splice(0, problems.length, ...distinct.values());
}

/** SREhttp/2: SREHTTP2.CFG, ATTRIBS.CFG and their companions. The request flow is in `shared/full/`. */
export const srehttp2: BuiltInFilter = async (site) => {
  const records = readHostData(site);
  const preloads = await readPreloads(site);
  const files = await readSiteFiles(site, records, preloads.procedures);
  const filter = await fullFilter(site.hosts, (host) => hostRules(site, files, preloads, host));
  dropRepeatedProblems(site.reader);
  return filter;
};
