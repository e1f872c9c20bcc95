import { PlainError } from '../config/problems.ts';
import { inBackground } from '../core.ts';
import { listen } from '../listen.ts';
import type { Logs } from '../logs/logs.ts';
import { isLoopback } from '../match/address.ts';
import { openSite, type SiteOptions } from '../site.ts';

export interface StartOptions {
  readonly port?: number;
  readonly bind?: string;
  readonly workers?: number;
  readonly data?: string;
}

/** A folder with no configuration. On loopback only loopback names are served, so that no web page can rebind to it. */
const bareFolder = (folder: string, bind = '127.0.0.1'): SiteOptions => ({
  siteDir: folder,
  builtIn: {
    'SRE2003.CFG': `DATADIR=.\nDEFAULT_HOSTS=${isLoopback(bind) ? 'localhost *.localhost' : '*'}`,
    'SRELITE2.CFG': 'DEFAULTS=index.html index.htm index.shtml index.sht !DIR\nGZIP_THESE=3',
  },
});

/** Serves until SIGINT or SIGTERM. */
export async function start(siteDir: string | undefined, options: StartOptions): Promise<void> {
  const { data, bind, workers = 1 } = options;
  if (workers > 1) throw new PlainError('--workers: more than one worker is not supported');
  if (data !== undefined && siteDir !== undefined) throw new PlainError('give a site or --data, not both');
  // A filter's stray timer or forgotten promise is its own failure, not the whole server's, even while it loads.
  let logs: Pick<Logs, 'error'> = console;
  process.on('uncaughtException', (error) => logs.error('an error outside any request', error));
  const site = await openSite(
    data === undefined ? { siteDir: siteDir ?? '.' } : bareFolder(data, bind),
    console,
    data === undefined,
  );
  const { core } = site;
  logs = core.logs;
  process.on('SIGHUP', () => inBackground(core, 'reload', core.reload()));
  const { url, close } = await listen(site, options);

  const stopped = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  console.log(`listening on ${url}`);
  await stopped;
  await close();
}
