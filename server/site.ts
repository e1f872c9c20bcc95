import path from 'node:path';
import { BUILT_IN_FILTERS, BUNDLED, FILTER_FILES } from './built-ins.ts';
import { HitCounts } from './cache/hit-counts.ts';
import { loadConfiguration, type Reading, type SiteSpec } from './config/load.ts';
import { errorsAmong, formatProblem, PlainError, type Problem } from './config/problems.ts';
import type { Sources } from './config/sources.ts';
import { stopPrograms, type Core } from './core.ts';
import { realPath } from './files/closed.ts';
import { statIfAny } from './files/signature.ts';
import { createAcceptor, type Acceptor } from './http/acceptor.ts';
import { ClientLimits } from './limits/client-limits.ts';
import { warnOfOpenFiles } from './limits/open-files.ts';
import { Logs, type Output } from './logs/logs.ts';
import { Statistics } from './logs/statistics.ts';
import { ModuleLoader } from './modules/module-loader.ts';
import { Metrics } from './monitoring/metrics.ts';
import { offerSnapshots } from './monitoring/snapshot.ts';
import { Reloader } from './reload/reloader.ts';
import { createShared } from './state/shared.ts';
import { isSameStore } from './store/location.ts';
import { relayResets } from './store/resets.ts';
import { Store } from './store/store.ts';
import { siteSchedule } from './tasks/site-schedule.ts';
import { keepCertificates } from './tls/acme/keeper.ts';
import { Certificates } from './tls/certificates.ts';
import { alone } from './workers/peers.ts';

/** Which site, and how to read it. */
export type SiteOptions = Omit<SiteSpec, 'builtInFilters' | 'bundled' | 'filterFiles'>;

/** A site that has been read and can answer connections, though nothing listens yet. */
export interface Site {
  readonly core: Core;
  readonly accept: Acceptor;
  readonly reloader: Reloader;
  /** The warnings and notes of the first reading. */
  readonly problems: readonly Problem[];
  /** Saves what is still in memory. */
  close(): Promise<void>;
}

/** Gives a function that reads the site, again each time. */
export function siteLoader(options: SiteOptions): (previous?: Sources) => Promise<Reading> {
  const siteDir = realPath(path.resolve(options.siteDir));
  if (!statIfAny(siteDir)?.isDirectory()) throw new PlainError(`there is no folder ${options.siteDir}`);
  const spec = { ...options, siteDir, builtInFilters: BUILT_IN_FILTERS, bundled: BUNDLED, filterFiles: FILTER_FILES };
  const modules = new ModuleLoader();
  return (previous) => loadConfiguration(spec, modules, previous);
}

/** Reads a site and puts a core round it. Without `writesFiles` it keeps no logs or schedule, and its store is in memory. */
export async function openSite(options: SiteOptions, output: Output, writesFiles: boolean): Promise<Site> {
  const load = siteLoader({ ...options, core: () => core });
  const { configuration, problems, sources } = await load();
  if (!configuration) throw new PlainError(errorsAmong(problems).map(formatProblem).join('\n'));

  const logs = new Logs(() => core.configuration.settings, output, writesFiles);
  const reloader = new Reloader({
    sources,
    logs,
    load,
    apply(next) {
      for (const name of ['PORT', 'TLS_PORT', 'USER', 'BIND'] as const)
        if (next.settings[name] !== configuration.settings[name])
          logs.message(`warning: the new ${name} needs a restart`);
      if (!isSameStore(next.settings.STORE, configuration.settings.STORE))
        logs.message('warning: the new STORE needs a restart');
      if (next.settings.LIMITCLIENTS !== core.configuration.settings.LIMITCLIENTS)
        warnOfOpenFiles(core, next.settings.LIMITCLIENTS);
      core.configuration = next;
      core.metrics.reloads++;
      core.acme.refresh();
      if (writesFiles) renewSchedule();
    },
  });
  const core: Core = {
    configuration,
    logs,
    statistics: new Statistics(),
    metrics: new Metrics(),
    get limits() {
      return limits;
    },
    hitCounts: new HitCounts(logs),
    store: new Store(writesFiles ? configuration.settings.STORE : undefined, logs),
    get shared() {
      return state.shared;
    },
    workers: alone(),
    certificates: new Certificates(() => core.configuration, logs),
    acme: keepCertificates(() => core),
    connections: new Set(),
    background: new Set(),
    stoppers: new Set(),
    isClosing: false,
    reload: () => reloader.reload().finally(() => resets?.announce()),
  };
  const limits: ClientLimits = new ClientLimits(core);
  const stopSnapshots = offerSnapshots(core);
  const state = createShared(core);
  const resets = core.store.isRemote ? relayResets(core, () => reloader.reload()) : undefined;
  const renewSchedule = siteSchedule(core);
  if (writesFiles) renewSchedule();
  async function close(): Promise<void> {
    stopPrograms(core);
    stopSnapshots();
    await core.acme.stop();
    await state.stop();
    await resets?.stop();
    await reloader.close();
    await core.hitCounts.save();
    await core.store.close();
    await logs.flush();
  }
  return { core, accept: createAcceptor(core), reloader, problems, close };
}
