import { STATUS_CODES } from 'node:http';
import type { Core } from '../core.ts';
import { statusPage } from '../pages/status-page.ts';
import { HTML, softwareOf } from '../response/delivery.ts';
import { respondWithStatus } from '../response/status.ts';
import type { Connection } from './connection.ts';
import type { Exchange } from './exchange.ts';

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
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`,
    `Server: ${software.long}`,
    `Date: ${new Date().toUTCString()}`,
    `Content-Type: ${HTML}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    ...(status === 503 || status === 429 ? ['Retry-After: 5'] : []),
    'Connection: close',
  ];
  connection.socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  connection.linger();
}

/** Ends a request that went over a limit: with a status if there is still time for one, and the connection with it. */
export function cutShort(exchange: Exchange, status: number, limit: Limit): void {
  const { core, connection, req, res } = exchange;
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
