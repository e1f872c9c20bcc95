import type { Identity } from '../../../server/api.ts';
import type { Place } from '../../../server/config/problems.ts';
import type { Located } from '../../../server/files/locate.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import { selectorText, type Selector } from '../../../server/http/selector.ts';
import type { AddressTable } from '../../../server/match/address-table.ts';
import type { Lookup } from '../../../server/match/pattern-table.ts';
import type { Program, Roles } from '../../../server/modules/programs.ts';
import { answerChallenge, answerStatus } from '../../../server/response/status.ts';
import type { AttributeRules } from '../attributes.ts';
import { logOn, type Lockout, type Logon } from './logon.ts';
import { meets, SUPERUSER, type Failure, type Requirement } from './requirement.ts';
import type { Users } from './users.ts';

/** Privileges that come with an address. */
export interface Grant {
  readonly privileges: readonly string[];
  readonly place: Place;
}

export interface AccessRules {
  readonly requirements: Lookup<Requirement>;
  /** For a requested selector that no rule names. */
  readonly fallback: Requirement;
  readonly superusers: AddressTable<Place>;
  readonly inhouse: (address: string, nickname: string) => Grant | undefined;
  readonly users: Users;
  readonly lockout: Lockout | undefined;
  readonly realm: string;
  readonly attributes?: AttributeRules;
  /** FAIL_FILE. By default a refused client gets a challenge. */
  readonly failure?: FailureRule;
  /** What every client must meet before any other rule, except on selectors whose requirement `skipsLogon`. */
  readonly logonCheck?: { readonly requirement: Requirement; readonly failure?: Failure } | undefined;
  /** For every client. */
  readonly publicPrivileges?: readonly string[];
  /** Whether a client that its address makes known is not looked up among the users. */
  readonly addressSuffices?: boolean;
  /** Whether a user's name is a privilege too. */
  readonly addsUserName?: boolean;
  readonly offersDigest?: boolean;
  /** CUSTOM_USERNAME. */
  readonly logonProcedure?: Program<Roles['logon']> | undefined;
  /** Undefined is never. Otherwise the HTACCESS and NO_HTACCESS permissions can overrule `isOn`. */
  readonly htaccess?: { readonly isOn: boolean; readonly name: string } | undefined;
}

/** `usesOwn` lets a requirement's own failure take the place of `fallback`. */
export interface FailureRule {
  readonly fallback: Failure;
  readonly usesOwn: boolean;
}

/** What a request leads to. */
export interface Reach {
  /** Every selector after the requested one by which the resource is known. */
  readonly trail: readonly Selector[];
  /** The file or folder, if there is one. */
  readonly found?: Located | undefined;
}

/** The one access check. Every way to a resource asks it. */
export interface Gate {
  /** Whether the client may have `requested`, if given, and each selector that it leads to. */
  admits(exchange: Exchange, requested: Selector | undefined, reach?: Reach): Promise<boolean>;
  /** Gathers the client's privileges from its address and its credentials, once for a request. */
  identify(exchange: Exchange): Promise<Identity>;
  /** What the address alone grants. */
  privilegesByAddress(exchange: Exchange): string[];
  /** Answers a client that was not admitted. */
  refuse(exchange: Exchange): Promise<void>;
  /** Whether a name would log on here, given its password. */
  knows(exchange: Exchange, name: string): boolean;
}

export function createGate(rules: AccessRules): Gate {
  const logons = new WeakMap<Exchange, Promise<Logon>>();

  function privilegesByAddress({ client, host, trace }: Exchange): string[] {
    if (!client.isVerified) return [];
    const superuser = rules.superusers.best(client.address);
    const grant = rules.inhouse(client.address, host.nickname);
    if (superuser) trace?.('privileges', `${client.address} is a superuser`, superuser);
    if (grant) trace?.('privileges', `${client.address} has ${grant.privileges.join(' ')}`, grant.place);
    return [...(superuser ? [SUPERUSER] : []), ...(grant?.privileges ?? [])];
  }

  async function gather(exchange: Exchange): Promise<Logon> {
    const privileges = privilegesByAddress(exchange);
    const logon = await logOn(exchange, rules.users, rules.lockout);
    if (logon.outcome === 'wrong') exchange.trace?.('privileges', 'there is no such user on this host');
    if (logon.outcome === 'right') {
      privileges.push('USER', 'USERS', ...logon.user.privileges);
      exchange.trace?.(
        'privileges',
        `${logon.name} has ${['USER', 'USERS', ...logon.user.privileges].join(' ')}`,
        logon.user.place,
      );
    }
    exchange.identity = {
      user: logon.outcome === 'right' ? logon.name : undefined,
      privileges: [...new Set(privileges)],
    };
    return logon;
  }

  function logonOf(exchange: Exchange): Promise<Logon> {
    let logon = logons.get(exchange);
    if (logon) return logon;
    logons.set(exchange, (logon = gather(exchange)));
    // From here on the answer depends on who asks, so no cache may share it.
    exchange.cacheVetoes.add('access');
    exchange.delivery = { ...exchange.delivery, isPrivate: true };
    return logon;
  }

  async function identify(exchange: Exchange): Promise<Identity> {
    await logonOf(exchange);
    return exchange.identity;
  }

  async function passes(exchange: Exchange, selector: Selector, requirement: Requirement): Promise<boolean> {
    const isMet = requirement.isPublic || meets(requirement, (await identify(exchange)).privileges);
    if (exchange.trace) {
      const verdict = requirement.isPublic
        ? 'is public'
        : `requires ${requirement.text}: ${isMet ? 'allowed' : 'refused'}`;
      exchange.trace(
        'access',
        `/${selectorText(selector)} ${verdict}${requirement === rules.fallback ? ', by default' : ''}`,
        requirement.place,
      );
    }
    return isMet;
  }

  return {
    identify,
    privilegesByAddress,
    knows: ({ host }, name) => rules.users.find(name, host.nickname) !== undefined,
    async admits(exchange, requested, reach) {
      const named = (selector: Selector) => rules.requirements.best(selector, exchange.host.nickname)?.rule;
      if (requested && !(await passes(exchange, requested, named(requested) ?? rules.fallback))) return false;
      for (const selector of reach?.trail ?? []) {
        const requirement = named(selector);
        if (requirement && !(await passes(exchange, selector, requirement))) return false;
      }
      return true;
    },
    async refuse(exchange) {
      const logon = await logonOf(exchange);
      if (logon.outcome !== 'locked') return answerChallenge(exchange, rules.realm);
      exchange.ctx.set('Retry-After', String(logon.seconds));
      answerStatus(exchange, 429, 'There have been too many wrong passwords. Please try again in a few minutes.');
    },
  };
}
