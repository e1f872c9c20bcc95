import { answerStatus } from '../../../server/response/status.ts';
import type { Stage } from '../visit.ts';

const ALLOW = 'GET, HEAD, OPTIONS';

/** Files and listings can only be read. A later filter gets the chance to take another method first. */
export const readOnly: Stage = async ({ exchange, destination, passOn }, next) => {
  const { method, ctx } = exchange;
  if (method === 'GET' || method === 'HEAD' || (destination.kind !== 'file' && destination.kind !== 'listing'))
    return next();
  // A form may post to a page with includes.
  const isPage =
    destination.kind === 'file' && !destination.isLiteral && exchange.configuration.isSource(destination.found.file);
  if (method === 'POST' && isPage) return next();
  await passOn();
  if (exchange.isAnswered || ctx.status !== 404) return;
  ctx.set('Allow', isPage ? `${ALLOW}, POST` : ALLOW);
  if (method === 'OPTIONS') ctx.status = 204;
  else answerStatus(exchange, 405);
};
