import { basicCredentials } from '../../../server/http/credentials.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import { networkOf } from '../../../server/match/address.ts';
import { fold } from '../../../server/match/fold.ts';
import { isKnownPassword, verifyPassword } from './passwords.ts';
import type { User, Users } from './users.ts';

/** So many wrong passwords within so many seconds lock a client out. */
export interface Lockout {
  readonly failures: number;
  readonly seconds: number;
}

export type Logon =
  | { readonly outcome: 'none' | 'wrong' }
  | { readonly outcome: 'locked'; readonly seconds: number }
  | { readonly outcome: 'right'; readonly name: string; readonly user: User };

/** An address may be a whole office, so it gets this many times the failures that one name does. */
const NAMES_PER_ADDRESS = 10;
const turns = new Map<string, Promise<unknown>>();

/** One check at a time for a key, so that guesses sent together cannot all pass before the first is counted. */
function inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
  const result = (turns.get(key) ?? Promise.resolve()).then(work);
  const turn: Promise<unknown> = result
    .catch(() => undefined)
    .finally(() => turns.get(key) === turn && turns.delete(key));
  turns.set(key, turn);
  return result;
}

function rehearsedLogon({ host }: Exchange, users: Users, name: string | undefined): Logon {
  if (name === undefined) return { outcome: 'none' };
  const user = users.find(name, host.nickname);
  return user ? { outcome: 'right', name, user } : { outcome: 'wrong' };
}

/** Checks a request's Basic credentials, unless the client has been wrong too often. */
export async function logOn(
  exchange: Exchange,
  users: Users,
  lockout: Lockout | undefined,
  { authorization, nickname } = { authorization: exchange.req.headers.authorization, nickname: exchange.host.nickname },
): Promise<Logon> {
  const { client, core, connection } = exchange;
  if (connection.rehearsal) return rehearsedLogon(exchange, users, connection.rehearsal.user);
  const credentials = basicCredentials(authorization);
  if (!credentials) return { outcome: 'none' };
  const { name, password } = credentials;
  const user = users.find(name, nickname);
  // One IPv6 client commonly has a whole /64.
  const addressKey = `logon ${client.address.includes(':') ? networkOf(client.address, 64) : client.address}`;
  const nameKey = `${addressKey} ${fold(user?.name ?? name.slice(0, 100))}`;

  async function lock(): Promise<Logon | undefined> {
    if (!lockout) return undefined;
    const byAddress = await core.store.marks.expiries(addressKey);
    const byName = byAddress.length < lockout.failures ? [] : await core.store.marks.expiries(nameKey);
    const until = Math.max(byName[lockout.failures - 1] ?? 0, byAddress[lockout.failures * NAMES_PER_ADDRESS - 1] ?? 0);
    return until === 0 ? undefined : { outcome: 'locked', seconds: Math.ceil((until - Date.now()) / 1000) };
  }

  async function check(): Promise<Logon> {
    const locked = await lock();
    if (locked) return locked;
    if (exchange.isAborted) return { outcome: 'none' };
    const stored = user?.password ?? users.decoy;
    if (stored !== undefined && (await verifyPassword(stored, password)) && user)
      return { outcome: 'right', name, user };
    if (lockout) for (const key of [nameKey, addressKey]) await core.store.marks.add(key, lockout.seconds * 1000);
    return { outcome: 'wrong' };
  }

  // A known password may pass other names' checks, but not the guesses at its own name that came before it.
  if (user && !turns.has(nameKey) && isKnownPassword(user.password, password))
    return (await lock()) ?? { outcome: 'right', name, user };
  return inTurn(nameKey, async () =>
    user && isKnownPassword(user.password, password) ? check() : inTurn(addressKey, check),
  );
}
