import { METHODS } from 'node:http';
import { formatPlace, formatProblem, PlainError } from '../config/problems.ts';
import type { Trace } from '../http/connection.ts';
import { requestInMemory } from '../http/in-memory.ts';
import { escapeUrl } from '../http/percent.ts';
import { enforceTimeLimits } from '../http/time-limits.ts';
import { printable } from '../logs/printable.ts';
import { openSite } from '../site.ts';

export interface ExplainOptions {
  readonly site: string;
  readonly user?: string;
  readonly ip: string;
  readonly method: string;
}

const trace: Trace = (stage, decision, place) => {
  const where = place?.line === undefined ? '' : `  (${formatPlace(place)})`;
  console.log(`${stage.padEnd(11)} ${printable(decision)}${where}`);
};

/** Sends one request through the real server, in memory, and prints what each stage says about it. */
export async function explain(url: string, options: ExplainOptions): Promise<void> {
  const method = options.method.toUpperCase();
  if (!METHODS.includes(method)) throw new PlainError(`--method: ${options.method} is not an HTTP method`);
  const [, host, target = url] = /^https?:\/\/([^/?#]*)(.*)$/is.exec(url) ?? [];
  const site = await openSite({ siteDir: options.site }, console, false);
  for (const problem of site.problems) if (problem.severity === 'warning') console.error(formatProblem(problem));
  const { hosts } = site.core.configuration;
  const stopTimeLimits = enforceTimeLimits(site.core);

  trace('client', `${options.ip}, ${options.user === undefined ? 'not logged on' : `logged on as ${options.user}`}`);
  const response = await requestInMemory(site.accept, {
    method,
    url: escapeUrl(target.replace(/#.*/s, '').replace(/^\/?/, '/')),
    headers: { host: host ?? (hosts.find('localhost', '') ? 'localhost' : hosts.serverName) },
    clientAddress: options.ip,
    rehearsal: { trace, user: options.user },
  });
  const location = response?.headers.location === undefined ? '' : ` to ${response.headers.location}`;
  trace(
    'status',
    response
      ? `${response.statusCode ?? ''} ${response.statusMessage ?? ''}${location}`
      : 'none: the connection is closed',
  );
  response?.destroy();
  stopTimeLimits();
  await site.close();
}
