import type { Exchange } from '../../server/http/exchange.ts';
import { toBytes } from '../../server/http/percent.ts';
import type { Selector } from '../../server/http/selector.ts';
import { sourceOf } from '../../server/http/source.ts';
import { softwareOf } from '../../server/response/delivery.ts';
import { providersUser } from './access/identity.ts';
import { withoutLogonCookies } from './oidc/cookies.ts';

/** Credentials stay with the server, HTTP_PROXY steers many programs, and `a_b` could pose as `a-b`. */
const WITHHELD = /^(authorization|proxy|proxy-authorization|transfer-encoding|content-type|content-length)$|[^a-z\d-]/;

function authType(exchange: Exchange): string {
  const { authorization = '' } = exchange.req.headers;
  if (providersUser(exchange)) return /^bearer /i.test(authorization) ? 'Bearer' : 'OpenID';
  return /^digest /i.test(authorization) ? 'Digest' : 'Basic';
}

/** The meta-variables of RFC 3875 for the script or page at a selector, as strings of bytes. */
export function cgiVariables(exchange: Exchange, script: Selector, file: string): Map<string, string> {
  const { req, configuration, host, identity } = exchange;
  const source = sourceOf(exchange);
  const variables = new Map<string, string>()
    .set('GATEWAY_INTERFACE', 'CGI/1.1')
    .set('SERVER_SOFTWARE', softwareOf(configuration.settings).long)
    .set('SERVER_NAME', exchange.hostName)
    .set('SERVER_ADDR', source.serverAddress)
    .set('SERVER_PORT', String(source.serverPort))
    .set('SERVER_PROTOCOL', `HTTP/${req.httpVersion}`)
    .set('REQUEST_METHOD', exchange.method)
    .set('REQUEST_SCHEME', exchange.ctx.protocol)
    .set('REQUEST_URI', exchange.rawUrl)
    .set('QUERY_STRING', script.query ?? '')
    .set('SCRIPT_NAME', toBytes(`/${script.path}`))
    .set('SCRIPT_FILENAME', toBytes(file))
    .set('DOCUMENT_ROOT', toBytes(host.dataDir))
    .set('REMOTE_ADDR', source.clientAddress)
    .set('REMOTE_PORT', String(source.clientPort));
  if (identity.user !== undefined)
    variables.set('AUTH_TYPE', authType(exchange)).set('REMOTE_USER', toBytes(identity.user));
  for (const [name, value] of Object.entries(req.headers)) {
    const variable = name.toUpperCase().replaceAll('-', '_');
    if (name === 'content-type' || name === 'content-length') variables.set(variable, String(value));
    else if (!WITHHELD.test(name)) variables.set(`HTTP_${variable}`, String(value));
  }
  const cookies = withoutLogonCookies(req.headers.cookie ?? '');
  if (cookies === undefined) variables.delete('HTTP_COOKIE');
  else variables.set('HTTP_COOKIE', cookies);
  return variables;
}
