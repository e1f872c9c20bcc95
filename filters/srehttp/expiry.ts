import type { Exchange } from '../../server/http/exchange.ts';
import { FileBody } from '../../server/response/body.ts';

const DAY_MS = 86_400_000;
const MAX_DAYS = 36_500;

export function expireIn({ ctx }: Exchange, days: number): void {
  ctx.set('Expires', new Date(Date.now() + Math.min(Math.max(days, 0), MAX_DAYS) * DAY_MS).toUTCString());
}

/** FIX_EXPIRE: keeps a generated page from expiring at once. An expiry that lies ahead was chosen, and stays. */
export function fixExpiry(exchange: Exchange, days: number): void {
  const { ctx, res } = exchange;
  if (days === 0 || res.headersSent || ctx.status !== 200 || res.hasHeader('Cache-Control')) return;
  if (Date.parse(String(res.getHeader('Expires'))) > Date.now()) return;
  if (ctx.body instanceof FileBody && !res.hasHeader('Expires')) return;
  exchange.cacheVetoes.add('FIX_EXPIRE');
  expireIn(exchange, days);
}
