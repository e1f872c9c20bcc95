import { messageOf } from '../../../server/config/problems.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import { answerStatus } from '../../../server/response/status.ts';
import type { Provider } from './provider.ts';
import type { OpenIdSettings } from './settings.ts';

const RETRY_MS = 1000;
const COMPLAINT_GAP_MS = 10_000;

export const UNAVAILABLE = Symbol('the provider cannot be used');

/** Does some work with the provider, and logs why if it cannot. */
export type Link = <T>(exchange: Exchange, work: (provider: Provider) => T) => Promise<Awaited<T> | typeof UNAVAILABLE>;

export function answerUnavailable(exchange: Exchange): void {
  exchange.ctx.set('Retry-After', '5');
  answerStatus(exchange, 503, 'The logon service cannot be used just now. Try again shortly.');
}

/** Discovery waits for the first need, so that a provider that is down stops only logons. */
export function createLink(settings: OpenIdSettings): Link {
  let discovery: Promise<Provider> | undefined;
  let retryAt = Infinity;
  let complainedAt = -Infinity;

  function provider(): Promise<Provider> {
    if (discovery && performance.now() < retryAt) return discovery;
    retryAt = Infinity;
    discovery = import('./provider.ts').then(({ discover }) => discover(settings));
    discovery.catch(() => (retryAt = performance.now() + RETRY_MS));
    return discovery;
  }

  return async <T>(exchange: Exchange, work: (found: Provider) => T): Promise<Awaited<T> | typeof UNAVAILABLE> => {
    try {
      return await work(await provider());
    } catch (error) {
      if (performance.now() - complainedAt < COMPLAINT_GAP_MS) return UNAVAILABLE;
      complainedAt = performance.now();
      const cause = error instanceof Error && error.cause instanceof Error ? ` (${error.cause.message})` : '';
      exchange.logError(`the OpenID provider ${settings.issuer} cannot be used: ${messageOf(error)}${cause}`);
      return UNAVAILABLE;
    }
  };
}
