import { STATUS_CODES } from 'node:http';
import type { Core } from '../core.ts';
import { statusPage } from '../pages/status-page.ts';
import { HTML, softwareOf } from '../response/delivery.ts';
import { respondWithStatus } from '../response/status.ts';
import { shakeHands } from '../tls/handshake.ts';
import { LINGER_MS, type Connection } from './connection.ts';
import type { Exchange } from './exchange.ts';
import { startHttp2 } from './http2.ts';
import { StreamResponse } from './stream-response.ts';

export type Limit = `LIMIT${'CLIENTS' | 'PERCLIENT' | 'HEADER' | 'BODY' | 'TIMEINACTIVE' | 'TIMETOTAL'}`;

export function countLimit(core: Core, connection: Connection, limit: Limit): void {
  core.limits.note(limit, String(connection.transaction), `${connection.address} exceeded ${limit}`);
}

/** Answers a connection that has no request to answer, and ends it. */
export function refuseConnection(core: Core, connection: Connection, status: number, limit?: Limit): void {
  if (connection.isEnding) return;
  if (limit) countLimit(core, connection, limit);
  const software = softwareOf(core.configuration.settings);
  const body = statusPage(status, software.short);
  const headers = {
    Server: software.long,
    Date: new Date().toUTCString(),
    'Content-Type': HTML,
    'Content-Length': Buffer.byteLength(body),
    ...((status === 503 || status === 429) && { 'Retry-After': 5 }),
    Connection: 'close',
  };
  function answer(isHttp2: boolean): void {
    if (isHttp2)
      return startHttp2(core, connection, (_req, res) => {
        res.writeHead(status, headers).end(body);
        connection.linger();
      });
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    connection.socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\n${lines.join('')}\r\n${body}`);
    connection.linger();
  }
  if (!connection.awaitsHandshake) return answer(false);
  // The time limits do not see a connection that was never let in.
  const timer = setTimeout(() => connection.socket.destroy(), LINGER_MS).unref();
  connection.socket.once('close', () => clearTimeout(timer));
  shakeHands(core.certificates, connection, answer);
}

/** The connection's other streams go on. */
function cutStream(exchange: Exchange, res: StreamResponse, status: number, limit: Limit): void {
  if (res.isCut) return;
  res.isCut = true;
  countLimit(exchange.core, exchange.connection, limit);
  if (!res.headersSent && !exchange.responding) respondWithStatus(exchange, status);
  else if (res.writableFinished) res.h2.destroy();
  else res.destroy();
  exchange.abort();
}

/** Ends a request that went over a limit: with a status if there is still time for one, and the connection with it. */
export function cutShort(exchange: Exchange, status: number, limit: Limit): void {
  const { core, connection, req, res } = exchange;
  if (res instanceof StreamResponse) return cutStream(exchange, res, status, limit);
  if (connection.isEnding) return;
  connection.isEnding = true;
  countLimit(core, connection, limit);
  exchange.trace?.('limits', `over ${limit}`);
  if (res.headersSent || exchange.responding) connection.socket.destroy();
  else {
    res.shouldKeepAlive = false;
    connection.socket.destroySoon = () => connection.linger();
    respondWithStatus(exchange, status);
  }
  exchange.abort();
  // Node forgets a request once it is answered, which would leave a reader of its body waiting for ever.
  connection.socket.once('close', () => req.destroy());
}
