import type { Exchange } from '../../server/http/exchange.ts';
import type { Selector } from '../../server/http/selector.ts';
import { StatusError } from '../../server/http/status-error.ts';
import { engineOf } from './engine.ts';
import { runExec } from './procedures/exec.ts';
import { resolve } from './routing/resolve.ts';
import type { Visit } from './visit.ts';

/**
 * Takes a selector that a client has named through what may stop a direct request for it: the gate, then its EXEC
 * procedures. Undefined if one of them has answered. `method` is for a resource that is not used by the request's own.
 */
export async function reach(exchange: Exchange, requested: Selector, method?: string): Promise<Visit | undefined> {
  const engine = engineOf(exchange);
  const { gate, routing } = engine;
  const use = method === undefined ? undefined : { trail: [], method };
  const destination = (await gate.admits(exchange, requested, use)) && (await resolve(routing, exchange, requested));
  if (!destination || !(await gate.admits(exchange, requested, { ...use, ...destination }))) {
    await gate.refuse(exchange);
    return undefined;
  }
  const visit: Visit = { exchange, requested, destination, passOn: () => Promise.resolve() };
  let passed: Visit | undefined;
  await runExec(engine)(visit, () => Promise.resolve(void (passed = visit)));
  return passed;
}

/** The part of the path after the name at which the running addon is mounted, without a leading slash. */
export function pathBelowAddon(exchange: Exchange): string {
  const { selector, host, configuration } = exchange;
  const { routes } = engineOf(exchange).routing;
  const route = (configuration.mounts.best(selector) ?? routes.best(selector, host.nickname))?.rule;
  if (route?.kind !== 'addon') throw new StatusError(500, `/${selector.path} is not an addon's selector`);
  return selector.path.slice(route.action.length + 1);
}
