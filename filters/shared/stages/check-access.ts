import type { Gate } from '../access/gate.ts';
import { SUPERUSER } from '../access/requirement.ts';
import type { Stage } from '../visit.ts';

/** ALWAYS_GET_PRIVS: 1 asks everyone but superusers for a name, even on public pages, and 2 asks superusers too. */
export const askForName = (gate: Gate, level: number): Stage =>
  level === 0
    ? (_visit, next) => next()
    : async ({ exchange }, next) => {
        const { privileges } = await gate.identify(exchange);
        const hasGivenName = (exchange.connection.rehearsal?.user ?? exchange.req.headers.authorization) !== undefined;
        if (hasGivenName || (level === 1 && privileges.includes(SUPERUSER))) return next();
        exchange.trace?.('access', `ALWAYS_GET_PRIVS=${level} asks for a name`);
        return gate.refuse(exchange);
      };

/** Checks the selector that the client asked for. */
export const checkAccess =
  (gate: Gate): Stage =>
  async ({ exchange, requested }, next) =>
    (await gate.admits(exchange, requested)) ? next() : gate.refuse(exchange);
