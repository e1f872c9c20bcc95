import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { messageOf } from '../../../server/config/problems.ts';
import { basicCredentials } from '../../../server/http/credentials.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import { encodePath } from '../../../server/http/selector.ts';
import { StatusError } from '../../../server/http/status-error.ts';
import type { Gate } from '../access/gate.ts';
import type { Stage } from '../visit.ts';
import { notTried } from './run-addon.ts';

const HOP_BY_HOP = /^(connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade)$/;
/** What a client could use to pose as another, and what is ours to set. */
const NOT_PASSED_ON = /^(host|expect|forwarded|x[-_]forwarded[-_].*|x[-_]real[-_]ip)$/;

function endToEnd(headers: IncomingHttpHeaders): [string, string | string[]][] {
  const named = headers.connection?.toLowerCase().split(/\s*,\s*/) ?? [];
  return Object.entries(headers).flatMap(([name, value]) =>
    value === undefined || HOP_BY_HOP.test(name) || named.includes(name) ? [] : [[name, value]],
  );
}

function forwardedHeaders(exchange: Exchange, gate: Gate): OutgoingHttpHeaders {
  const { req, client } = exchange;
  const headers: OutgoingHttpHeaders = Object.fromEntries(
    endToEnd(req.headers).filter(([name]) => !NOT_PASSED_ON.test(name)),
  );
  // A password of this site is not for another server to see.
  const credentials = basicCredentials(req.headers.authorization);
  if (credentials && gate.knows(exchange, credentials.name)) delete headers.authorization;
  // The body's framing is kept whatever Connection names, or the body would be read as a second request.
  if (req.headers['transfer-encoding'] !== undefined) headers['transfer-encoding'] = 'chunked';
  else if (req.headers['content-length'] !== undefined) headers['content-length'] = req.headers['content-length'];
  return {
    ...headers,
    'x-forwarded-for': client.address,
    'x-forwarded-host': req.headers.host ?? exchange.hostName,
    'x-forwarded-proto': exchange.ctx.protocol,
    via: [req.headers.via ?? [], `${req.httpVersion} sreserve`].flat().join(', '),
  };
}

async function fetchRemote(exchange: Exchange, url: string, headers: OutgoingHttpHeaders): Promise<IncomingMessage> {
  const { req, method, signal, configuration } = exchange;
  const { request } = url.toLowerCase().startsWith('https') ? await import('node:https') : http;
  const outgoing = request(url, { method, headers, signal });
  const seconds = configuration.settings.LIMITTIMEINACTIVE;
  outgoing.setTimeout(seconds * 1000, () =>
    outgoing.destroy(new StatusError(504, `${url} was silent for ${seconds} seconds`)),
  );
  // After the response has begun, a failure reaches the client through the response's own stream.
  req.pipe(outgoing).on('error', () => req.resume());
  try {
    const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
    outgoing.setTimeout(0);
    return response;
  } catch (error) {
    throw error instanceof StatusError ? error : new StatusError(502, `cannot fetch ${url}: ${messageOf(error)}`);
  }
}

/** Turns a redirect within the remote directory into one within ours. */
function localLocation(location: string, url: string, template: string, path: string): string {
  const base = template.split('*')[0] ?? '';
  const rest = url.slice(base.length).replace(/\?.*/s, '');
  const local = `/${encodePath(path)}`;
  const target = URL.canParse(location, url) ? new URL(location, url).href : '';
  if (!template.includes('*') || !target.startsWith(base) || !local.endsWith(rest)) return location;
  return (local.slice(0, local.length - rest.length) + target.slice(base.length)).replace(/^\/+/, '/');
}

/** A remote virtual directory: the request goes to another server, and its answer is streamed back. */
export const proxy =
  (gate: Gate): Stage =>
  async ({ exchange, destination }, next) => {
    if (destination.kind !== 'proxy') return next();
    if (exchange.trace) return notTried(exchange, 'the remote server');
    const { ctx } = exchange;
    const { url, template, selector } = destination;
    if ((exchange.req.headers.via?.match(/ sreserve/g)?.length ?? 0) >= 5)
      throw new StatusError(508, `${url} leads back here`);
    const response = await fetchRemote(exchange, url, forwardedHeaders(exchange, gate));
    ctx.body = response;
    ctx.remove('Content-Type');
    for (const [name, value] of endToEnd(response.headers)) ctx.set(name, value);
    const { location } = response.headers;
    if (location !== undefined) ctx.set('Location', localLocation(location, url, template, selector.path));
    exchange.res.statusCode = response.statusCode ?? 502;
    exchange.res.statusMessage = '';
  };
