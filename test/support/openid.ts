import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { SignJWT } from 'jose';
import Provider from 'oidc-provider';
import MemoryAdapter from 'oidc-provider/lib/adapters/memory_adapter.js';
import { send } from './http.ts';
import { afterTest } from './site.ts';

export const SECRET = 'a secret; with #marks';
export const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

const ACCOUNTS = {
  ann: { groups: ['staff', 'Data Science'], realm_access: { roles: ['/lab'] } },
  bob: { groups: [] },
  eve: { groups: ['superuser', 'ſuperuser', 'x SUPERUSER', 'inhouse', '!paid', '?key', 'admins'] },
};

/** A loopback server that lasts until the test ends. */
export async function listen(handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterTest(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** The provider's own logon page. The package's would fetch a font from the internet. */
async function interact(provider, req, res) {
  const accountId = new URL(req.url, provider.issuer).searchParams.get('user');
  if (!accountId) return res.setHeader('Content-Type', 'text/html').end('<form><input name="user"></form>');
  if (!(accountId in ACCOUNTS)) return provider.interactionFinished(req, res, { error: 'access_denied' });
  const grant = new provider.Grant({ accountId, clientId: 'site' });
  grant.addOIDCScope('openid profile email');
  return provider.interactionFinished(req, res, { login: { accountId }, consent: { grantId: await grant.save() } });
}

/** The oidc-provider package. It is down until `open` tells it the site's redirect URI. */
export async function startProvider() {
  let handle;
  const issuer = await listen((req, res) => (handle ? handle(req, res) : res.writeHead(503).end()));
  function open(redirectUri, more = {}) {
    const client = { client_id: 'site', client_secret: SECRET, redirect_uris: [redirectUri] };
    const provider = new Provider(issuer, {
      adapter: (model) => new MemoryAdapter(model),
      clients: [{ ...client, post_logout_redirect_uris: [new URL('/', redirectUri).href] }],
      jwks: { keys: [{ ...privateKey.export({ format: 'jwk' }), kid: 'one' }] },
      cookies: { keys: ['for tests'] },
      pkce: { required: () => true },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      claims: { profile: ['preferred_username', 'groups', 'realm_access'], email: ['email'] },
      findAccount: (_ctx, id) => ({
        accountId: id,
        claims: () => ({ sub: id, preferred_username: id, ...ACCOUNTS[id] }),
      }),
      renderError: (ctx, out) => void (ctx.body = out),
      features: {
        devInteractions: { enabled: false },
        rpInitiatedLogout: {
          logoutSource(ctx, form) {
            ctx.body = `<!doctype html>${form}<button form="op.logoutForm" name="logout" value="yes">Leave</button>`;
          },
        },
      },
      ...more,
    });
    const rest = provider.callback();
    handle = (req, res) => (req.url.startsWith('/interaction/') ? interact(provider, req, res) : rest(req, res));
  }
  function token(claims = {}, key = privateKey, alg = 'RS256') {
    const usual = { iss: issuer, aud: 'site', sub: 'robot', groups: ['staff'], exp: Date.now() / 1000 + 300 };
    return new SignJWT({ ...usual, ...claims }).setProtectedHeader({ alg, kid: 'one' }).sign(key);
  }
  return { issuer, open, token };
}

/** A client that keeps cookies, and follows a redirect only when asked. */
export function newBrowser(origin) {
  const jars = new Map();
  const jarOf = (url) => jars.get(url) ?? jars.set(url, new Map()).get(url);
  const cookie = (url = origin) => Array.from(jarOf(url), (pair) => pair.join('=')).join('; ');
  async function get(address, headers = {}) {
    const url = new URL(address, origin);
    const response = await send(url.origin, url.pathname + url.search, {
      headers: { accept: 'text/html', cookie: cookie(url.origin), ...headers },
    });
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) jarOf(url.origin).set(name, value);
      else jarOf(url.origin).delete(name);
    }
    return { ...response, next: response.headers.location && new URL(response.headers.location, url).href };
  }
  /** From the provider's URL to the one that it sends the browser back to. */
  async function authorize(url, user) {
    while (!url.includes('/oauth2/code/')) {
      const { next, text } = await get(url.includes('/interaction/') ? `${url}?user=${user}` : url);
      if (!next) throw new Error(`stopped at ${url}: ${text}`);
      url = next;
    }
    return url;
  }
  const logOn = async (user, start = '/!login') => get(await authorize((await get(start)).next, user));
  return { get, authorize, logOn, cookie };
}
