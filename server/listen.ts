import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { LifecycleProcedure } from './api.ts';
import { codeOf, formatProblem, messageOf, PlainError } from './config/problems.ts';
import { stopPrograms, type Core } from './core.ts';
import { enforceTimeLimits } from './http/time-limits.ts';
import { warnOfOpenFiles } from './limits/open-files.ts';
import type { Program } from './modules/programs.ts';
import { announceShutdown } from './monitoring/ping.ts';
import type { Site } from './site.ts';

/** How long requests under way may take to finish at shutdown, and then the exit procedures. */
const GRACE_MS = 5000;
const BACKLOG = 4096;

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'the port is already in use; stop the other program, or choose another with --port',
  EACCES: 'permission denied; a port below 1024 needs special rights',
  EADDRNOTAVAIL: 'this machine has no such address',
};

export interface Listening {
  readonly url: string;
  readonly port: number;
  readonly close: () => Promise<void>;
}

async function callProcedure(
  { configuration, shared }: Core,
  { run }: Program<LifecycleProcedure>,
  port: number,
): Promise<void> {
  await run(port, configuration.hosts.serverName, path.join(configuration.siteDir, 'filters'), shared);
}

async function drain(core: Core): Promise<void> {
  const deadline = performance.now() + GRACE_MS;
  const isBusy = (): boolean =>
    core.background.size > 0 || [...core.connections].some(({ exchanges }) => exchanges.length > 0);
  core.isClosing = true;
  for (const { exchanges } of core.connections) for (const { res } of exchanges) res.shouldKeepAlive = false;
  while (isBusy() && performance.now() < deadline) await delay(20);
  stopPrograms(core);
  const closed = Array.from(core.connections, ({ socket }) => once(socket.destroy(), 'close').catch(() => undefined));
  await Promise.all(closed);
}

async function runExitProcedures(core: Core, port: number): Promise<void> {
  for (const procedure of core.configuration.exitProcedures) {
    const work = callProcedure(core, procedure, port).catch((error: unknown) =>
      core.logs.error(`EXIT_PROC ${procedure.name} failed`, error),
    );
    await Promise.race([work, delay(GRACE_MS, undefined, { ref: false })]);
  }
}

/** Binds the port, runs INIT_PROC, and only then lets clients in. */
export async function listen(
  site: Site,
  options: { port?: number | undefined; bind?: string | undefined },
): Promise<Listening> {
  const { core, accept, reloader } = site;
  const { settings, initProcedures } = core.configuration;
  const { port: wantedPort = settings.PORT, bind = settings.BIND } = options;
  const shownAddress = bind.includes(':') ? `[${bind}]` : bind;
  for (const problem of site.problems) core.logs.message(formatProblem(problem));

  const server = createServer({ pauseOnConnect: true, allowHalfOpen: true, noDelay: true });
  await once(server.listen({ port: wantedPort, host: bind, backlog: BACKLOG }), 'listening').catch((error: unknown) => {
    throw new PlainError(
      `cannot listen on ${shownAddress}:${wantedPort}: ${LISTEN_FAILURES[codeOf(error) ?? ''] ?? messageOf(error)}`,
    );
  });
  const { port } = server.address() as AddressInfo;
  const initialised = (async () => {
    for (const procedure of initProcedures)
      await callProcedure(core, procedure, port).catch((error: unknown) => {
        throw new PlainError(`INIT_PROC ${procedure.name} failed: ${messageOf(error)}`);
      });
  })();
  server.on('error', (error) => core.logs.error('cannot accept a connection', error));
  server.on(
    'connection',
    (socket) =>
      void initialised.then(
        () => accept(socket),
        () => socket.destroy(),
      ),
  );
  await initialised.catch((error: unknown) => {
    server.close();
    throw error;
  });

  const stopTimeLimits = enforceTimeLimits(core);
  reloader.watch();
  warnOfOpenFiles(core, settings.LIMITCLIENTS);
  async function stop(): Promise<void> {
    await announceShutdown(core);
    server.close();
    await drain(core);
    stopTimeLimits();
    await runExitProcedures(core, port);
    await site.close();
  }
  let stopping: Promise<void> | undefined;
  return { url: `http://${shownAddress}:${port}`, port, close: () => (stopping ??= stop()) };
}
