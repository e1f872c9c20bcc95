import type { Gate } from '../access/gate.ts';
import { resolve, type RoutingRules } from '../routing/resolve.ts';
import type { Stage } from '../visit.ts';

/** Works out what the selector leads to, and checks each selector on the way against any rule that names it. */
export const findDestination =
  (routing: RoutingRules, gate: Gate): Stage =>
  async (visit, next) => {
    const { exchange } = visit;
    const { trail } = (visit.destination = await resolve(routing, exchange, visit.requested));
    return trail.length === 0 || (await gate.admits(exchange, undefined, trail)) ? next() : gate.refuse(exchange);
  };
