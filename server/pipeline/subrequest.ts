import { createReadStream } from 'node:fs';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { endPieces } from '../commands/send.ts';
import { Exchange } from '../http/exchange.ts';
import { selectorUrl, type Selector } from '../http/selector.ts';
import { isFileSpec, type Body } from '../response/body.ts';
import { respond } from './respond.ts';

const MAX_BYTES = 16 * 1024 * 1024;
const ABOUT_THE_PARENT = /^(content-.*|transfer-encoding|expect|range|if-.*|accept-encoding|a-im)$/;

async function gather(body: Body): Promise<Buffer> {
  if (body === undefined || Buffer.isBuffer(body)) return body ?? Buffer.alloc(0);
  const chunks = [];
  let size = 0;
  for await (const piece of isFileSpec(body) ? createReadStream(body.file) : body) {
    const chunk = Buffer.from(piece as Buffer | string);
    if ((size += chunk.length) > MAX_BYTES) throw new Error(`its output is over ${MAX_BYTES} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export interface Posted {
  readonly type: string;
  readonly body: Buffer;
}

/** Runs `work` on a GET of the selector, or a POST, by the same client, and gives the body if the status is 200. */
export async function subrequest(
  parent: Exchange,
  selector: Selector,
  work: (child: Exchange) => Promise<void>,
  posted?: Posted,
): Promise<Buffer | undefined> {
  const headers = Object.entries(parent.req.headers).filter(([name]) => !ABOUT_THE_PARENT.test(name));
  if (posted) headers.push(['content-type', posted.type], ['content-length', String(posted.body.length)]);
  // A socket of its own, because Node destroys the socket of a request that is dropped unread.
  const req = Object.assign(new IncomingMessage(new Socket()), {
    method: posted ? 'POST' : 'GET',
    url: selectorUrl(selector),
    httpVersion: parent.req.httpVersion,
    headers: Object.fromEntries(headers),
    rawHeaders: headers.flatMap(([name, value]) => [name, String(value)]),
    complete: true,
  });
  if (posted) req.push(posted.body);
  req.push(null);
  const child = new Exchange(parent.core, parent.connection, req, new ServerResponse(req), parent);
  child.identity = parent.identity;
  child.res.statusCode = 404;
  let output: Buffer | undefined;
  child.collect = async (body) => {
    output = await gather(body);
  };
  const abort = (): void => child.abort();
  parent.signal.addEventListener('abort', abort);
  try {
    await work(child);
    endPieces(child);
    await respond(child);
  } finally {
    parent.signal.removeEventListener('abort', abort);
    // Whatever waits for the response to end, to clean up, hears of it.
    child.res.emit('close');
  }
  return child.res.statusCode === 200 ? output : undefined;
}
