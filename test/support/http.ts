import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';

/**
 * One request, sent exactly as given: no redirect is followed, no URL tidied and no body decoded.
 * `auth` is `name:password`, and `from` is a loopback address to send from.
 */
export async function send(origin, url, { method = 'GET', headers = {}, body, auth, from, agent = false } = {}) {
  const request = http.request(origin, { method, path: url, headers, auth, localAddress: from, agent });
  // A server may answer and close while the body is still being sent.
  request.on('error', () => {}).end(body);
  const [response] = await once(request, 'response');
  const bytes = await buffer(response);
  const { statusCode: status, statusMessage: message } = response;
  return { status, message, headers: response.headers, body: bytes, text: bytes.toString() };
}

/** A bare connection. `received()` is what has come so far, and `closed` gives all of it at the end. */
export async function connect(port, from = undefined) {
  const socket = net.connect({ port, host: '127.0.0.1', localAddress: from });
  let text = '';
  socket.on('data', (chunk) => (text += chunk.toString('latin1'))).on('error', () => {});
  const closed = new Promise((resolve) => socket.on('close', () => resolve(text)));
  await Promise.race([once(socket, 'connect').catch(() => {}), closed]);
  return { socket, closed, received: () => text };
}

/** Sends raw text, and gives all that comes back before the server closes. */
export async function sendRaw(port, text, from = undefined) {
  const { socket, closed } = await connect(port, from);
  socket.write(text, 'latin1');
  return closed;
}
