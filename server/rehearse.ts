import { METHODS } from 'node:http';
import { formatProblem, PlainError } from './config/problems.ts';
import type { Trace } from './http/connection.ts';
import { requestInMemory } from './http/in-memory.ts';
import { escapeUrl } from './http/percent.ts';
import { enforceTimeLimits } from './http/time-limits.ts';
import type { Output } from './logs/logs.ts';
import { openSite } from './site.ts';

export interface RehearsalOptions {
  readonly site: string;
  readonly user?: string | undefined;
  readonly ip: string;
  readonly method: string;
  /** For a URL that names none. */
  readonly host?: string;
}

/** Sends one request through a copy of the server that keeps no logs and has its store in memory. */
export async function rehearse(
  url: string,
  options: RehearsalOptions,
  output: Output,
  trace: Trace,
): Promise<{ status: number | undefined; text: string }> {
  const method = options.method.toUpperCase();
  if (!METHODS.includes(method)) throw new PlainError(`${options.method} is not an HTTP method`);
  const [, host = options.host?.replace(/^[\da-f]*:.*/, '[$&]'), target = url] =
    /^https?:\/\/([^/?#]*)(.*)$/is.exec(url) ?? [];
  if (host !== undefined && /[^!-~]/.test(host)) throw new PlainError(`${host} is not a host name in ASCII`);
  const site = await openSite({ siteDir: options.site }, output, false);
  for (const problem of site.problems) if (problem.severity === 'warning') output.error(formatProblem(problem));
  const { hosts } = site.core.configuration;
  const stopTimeLimits = enforceTimeLimits(site.core);
  try {
    trace('client', `${options.ip}, ${options.user === undefined ? 'not logged on' : `logged on as ${options.user}`}`);
    const response = await requestInMemory(site.accept, {
      method,
      url: escapeUrl(target.replace(/#.*/s, '').replace(/^\/?/, '/')),
      headers: { host: host ?? (hosts.find('localhost', '') ? 'localhost' : hosts.serverName) },
      clientAddress: options.ip,
      rehearsal: { trace, user: options.user },
    });
    if (!response) return { status: undefined, text: 'none: the connection is closed' };
    const { statusCode: status, statusMessage = '', headers } = response.destroy();
    const location = headers.location === undefined ? '' : ` to ${headers.location}`;
    return { status, text: `${status ?? ''} ${statusMessage}${location}` };
  } finally {
    stopTimeLimits();
    await site.close();
  }
}
