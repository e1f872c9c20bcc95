import type { Exchange } from '../../../server/http/exchange.ts';
import { toBytes } from '../../../server/http/percent.ts';
import { quotable } from '../../../server/logs/printable.ts';

let stampedSecond = 0;
let stamp = '';

/** Local time as `10/Oct/2030:13:55:36 +0200`. */
function timestamp(): string {
  const second = Math.floor(Date.now() / 1000);
  if (second !== stampedSecond) {
    const [, month, day, year, time, zone] = new Date(second * 1000).toString().split(' ');
    stamp = `${day ?? ''}/${month ?? ''}/${year ?? ''}:${time ?? ''} ${zone?.slice(3) ?? ''}`;
    stampedSecond = second;
  }
  return stamp;
}

/** A finished request as a line of the combined log format. */
export function combinedLine({ client, identity, requestLine, res, req, bytesSent }: Exchange): string {
  const user = identity.user ? quotable(toBytes(identity.user)).replaceAll(' ', '\\x20') : '-';
  const { referer = '-', 'user-agent': agent = '-' } = req.headers;
  const sent = bytesSent === 0 ? '-' : bytesSent;
  return `${client.address} - ${user} [${timestamp()}] "${quotable(requestLine)}" ${res.statusCode} ${sent} "${quotable(referer)}" "${quotable(agent)}"`;
}
