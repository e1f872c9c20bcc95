import { fold } from '../../../server/match/fold.ts';
import { isDynamic, isPrivilegeName, isSecret, SUPERUSER } from '../access/requirement.ts';
import { DEFAULTS, type OpenIdSettings } from './settings.ts';

export type Claims = Readonly<Record<string, unknown>>;

export interface PosixIds {
  readonly uid: number | undefined;
  readonly gids: readonly number[];
}

/** A user whom the provider vouches for. */
export interface Account {
  readonly name: string;
  /** As the provider spells them, with those that cannot be privileges. */
  readonly groups: readonly string[];
  readonly privileges: readonly string[];
  readonly claims: Claims;
  readonly posix: PosixIds;
}

/** Many providers let users make groups, so a group's name alone never gives these. */
const RESERVED = new Set([SUPERUSER, 'INHOUSE']);

/** A name may hold dots of its own (`https://example.org/roles`) as well as those that lead inward. */
function claimAt(claims: unknown, name: string): unknown {
  if (typeof claims !== 'object' || claims === null) return undefined;
  if (Object.hasOwn(claims, name)) return (claims as Claims)[name];
  return Object.entries(claims)
    .filter(([key]) => name.startsWith(`${key}.`))
    .map(([key, inner]) => claimAt(inner, name.slice(key.length + 1)))
    .find((value) => value !== undefined);
}

function textsAt(claims: Claims, name: string | undefined): string[] {
  let value = name ? claimAt(claims, name) : undefined;
  // Some providers give a list as JSON in a string.
  if (typeof value === 'string' && /^\[.*\]$/s.test(value)) value = listIn(value);
  return [value].flat().flatMap((one) => (typeof one === 'string' || typeof one === 'number' ? [String(one)] : []));
}

function listIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const idsAt = (claims: Claims, name: string | undefined): number[] =>
  textsAt(claims, name)
    .filter((id) => /^\d{1,10}$/.test(id))
    .map(Number);

function privilegesOf(groups: readonly string[], superuserGroups: readonly string[] = []): string[] {
  // Keycloak writes a group as a path.
  const named = groups
    .map((group) => fold(group.replace(/^\//, '')).toUpperCase())
    .filter((one) => isPrivilegeName(one) && !/\p{Cc}/u.test(one))
    .filter((one) => !RESERVED.has(one) && !isDynamic(one) && !isSecret(one));
  return groups.some((group) => superuserGroups.includes(group)) ? [...named, SUPERUSER] : named;
}

export function accountWith(settings: OpenIdSettings, name: string, groups: string[], claims: Claims): Account {
  const posix = { uid: idsAt(claims, settings.posixUidClaim)[0], gids: idsAt(claims, settings.posixGidsClaim) };
  return { name, groups, claims, posix, privileges: privilegesOf(groups, settings.superuserGroups) };
}

/** Undefined if the claims give no name that can be believed and written in a log. */
export function accountOf(settings: OpenIdSettings, claims: Claims): Account | undefined {
  const { usernameClaim = DEFAULTS.usernameClaim, groupsClaim = DEFAULTS.groupsClaim } = settings;
  const name = [claimAt(claims, usernameClaim), claims.sub]
    .map((value) => (typeof value === 'number' ? String(value) : value))
    .find((value) => typeof value === 'string' && value !== '');
  if (typeof name !== 'string' || /\p{Cc}/u.test(name)) return undefined;
  if (usernameClaim === 'email' && String(claims.email_verified) === 'false') return undefined;
  return accountWith(settings, name, textsAt(claims, groupsClaim), claims);
}
