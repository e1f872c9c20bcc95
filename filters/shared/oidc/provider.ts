// All talk with the provider. This file and its two libraries are loaded at the first logon.
import { createRemoteJWKSet, errors, jwtVerify } from 'jose';
import * as client from 'openid-client';
import type { Claims } from './account.ts';
import type { Attempt } from './attempts.ts';
import type { Session } from './sessions.ts';
import { DEFAULTS, isConfidential, type OpenIdSettings } from './settings.ts';

const TIMEOUT_SECONDS = 10;
const CLOCK_TOLERANCE_SECONDS = 5;
/** A token with an unknown key makes us fetch the keys again, but no more often than this. */
const KEYS_COOLDOWN_MS = 5000;
/** Public-key signatures only: with HS256, whoever knows the client's secret could write tokens. */
const ALGORITHMS = ['RS', 'PS', 'ES']
  .flatMap((family) => [256, 384, 512].map((bits) => `${family}${bits}`))
  .concat('EdDSA', 'Ed25519');
const ENDPOINTS = [
  'authorization_endpoint',
  'token_endpoint',
  'userinfo_endpoint',
  'end_session_endpoint',
  'jwks_uri',
] as const;

export interface Provider {
  logonUrl(attempt: Attempt, redirectUri: string): Promise<string>;
  /** Undefined if the provider has turned the user or the code down. */
  redeem(attempt: Attempt, callback: URL): Promise<Session | undefined>;
  /** Undefined for a bad token. It throws only when the provider's keys cannot be had. */
  verify(token: string): Promise<Claims | undefined>;
  logoutUrl(idToken: string, returnTo: string): string | undefined;
}

function authentication(secret: string | undefined): client.ClientAuth {
  if (!secret) return client.None();
  return (server, ...rest) => {
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    (takesBasic ? client.ClientSecretBasic : client.ClientSecretPost)(secret)(server, ...rest);
  };
}

const isTokensFault = (error: unknown): boolean =>
  error instanceof errors.JOSEError &&
  !['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID'].includes(error.code);

const isTurnedDown = (error: unknown): boolean =>
  (error instanceof client.AuthorizationResponseError && /^access_denied$|_required$/.test(error.error)) ||
  (error instanceof client.ResponseBodyError && error.error === 'invalid_grant');

/** The libraries keep the provider's own word for what is wrong out of their messages. */
const explained = (error: unknown): unknown =>
  error instanceof client.AuthorizationResponseError || error instanceof client.ResponseBodyError
    ? new Error(`it answered ${JSON.stringify([error.error, error.error_description ?? []].flat().join(': '))}`)
    : error;

export async function discover(settings: OpenIdSettings): Promise<Provider> {
  const { clientId, clientSecret, scopes = DEFAULTS.scopes, audiences = [] } = settings;
  const issuer = new URL(settings.issuer);
  if (!isConfidential(issuer)) throw new Error('the issuer is not https');
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- so marked only to stand out; the issuer is on loopback
  const relaxed = issuer.protocol === 'http:' ? [client.allowInsecureRequests] : [];
  const configuration = await client.discovery(issuer, clientId, undefined, authentication(clientSecret), {
    execute: [...relaxed, client.enableNonRepudiationChecks],
    timeout: TIMEOUT_SECONDS,
  });
  const server = configuration.serverMetadata();
  for (const name of ENDPOINTS)
    if (server[name] !== undefined && !isConfidential(new URL(server[name]))) throw new Error(`${name} is not https`);
  if (server.jwks_uri === undefined) throw new Error('it publishes no keys');
  const keys = createRemoteJWKSet(new URL(server.jwks_uri), { cooldownDuration: KEYS_COOLDOWN_MS });

  async function redeem({ state, nonce, verifier }: Attempt, callback: URL): Promise<Session> {
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    const tokens = await client.authorizationCodeGrant(configuration, callback, checks);
    const claims = tokens.claims();
    if (!claims || tokens.id_token === undefined) throw new Error('it sent no ID token');
    const userinfo =
      server.userinfo_endpoint === undefined
        ? {}
        : await client.fetchUserInfo(configuration, tokens.access_token, claims.sub);
    return { claims: { ...userinfo, ...claims }, idToken: tokens.id_token };
  }

  return {
    logonUrl: async ({ state, nonce, verifier }, redirectUri) =>
      client.buildAuthorizationUrl(configuration, {
        redirect_uri: redirectUri,
        scope: [...new Set(['openid', ...scopes])].join(' '),
        state,
        nonce,
        code_challenge: await client.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      }).href,
    redeem: (attempt, callback) =>
      redeem(attempt, callback).catch((error: unknown) => {
        if (isTurnedDown(error)) return undefined;
        throw explained(error);
      }),
    async verify(token) {
      try {
        const { payload } = await jwtVerify(token, keys, {
          issuer: server.issuer,
          audience: audiences.length > 0 ? [...audiences] : clientId,
          algorithms: ALGORITHMS,
          requiredClaims: ['exp'],
          clockTolerance: CLOCK_TOLERANCE_SECONDS,
        });
        // A logout token has the same signer and audience, and says the opposite.
        return 'events' in payload ? undefined : payload;
      } catch (error) {
        if (isTokensFault(error)) return undefined;
        throw error;
      }
    },
    logoutUrl: (idToken, returnTo) =>
      server.end_session_endpoint &&
      client.buildEndSessionUrl(configuration, { id_token_hint: idToken, post_logout_redirect_uri: returnTo }).href,
  };
}
