import type { Exchange } from '../../../server/http/exchange.ts';
import { toBytes, unescapeBytes } from '../../../server/http/percent.ts';
import { holdBody } from '../../../server/http/request-body.ts';
import { StatusError } from '../../../server/http/status-error.ts';
import { multipartFields, type Field } from '../../shared/multipart-fields.ts';

const MAX_FIELDS = 1000;
const MAX_BYTES = 1024 * 1024;

const tooLarge = (): StatusError =>
  new StatusError(413, `A form may have at most ${MAX_FIELDS} fields, of ${MAX_BYTES / 1024} KB in all.`);
const decode = (bytes: string): string => unescapeBytes(bytes.replaceAll('+', ' '));

function urlencoded(text: string): Field[] {
  const pairs = text.split('&').filter((pair) => pair !== '');
  if (pairs.length > MAX_FIELDS || text.length > MAX_BYTES) throw tooLarge();
  return pairs.map((pair) => {
    const [name = '', ...value] = pair.split('=');
    return [decode(name), decode(value.join('='))];
  });
}

async function multipart(exchange: Exchange, body: Buffer): Promise<Field[]> {
  const texts = await multipartFields(exchange, body, { fieldSize: MAX_BYTES + 1, parts: MAX_FIELDS + 2 });
  const fields = texts.map(([name, value]): Field => [toBytes(name), toBytes(value)]);
  const size = fields.reduce((sum, [name, value]) => sum + name.length + value.length, 0);
  if (fields.length > MAX_FIELDS || size > MAX_BYTES) throw tooLarge();
  return fields;
}

/** The fields of the query and then of a posted form, as byte strings, and the raw text of whichever was sent. */
export async function readFields(exchange: Exchange): Promise<{ fields: Field[]; text: string }> {
  const query = exchange.selector.query ?? '';
  const fields = urlencoded(query);
  const type = exchange.method === 'POST' ? (exchange.req.headers['content-type'] ?? '') : undefined;
  if (type !== undefined && /^multipart\/form-data\b/i.test(type))
    return { fields: [...fields, ...(await multipart(exchange, await holdBody(exchange)))], text: query };
  if (type === undefined || !/^(application\/x-www-form-urlencoded\b|$)/i.test(type)) return { fields, text: query };
  if (Number(exchange.req.headers['content-length']) > MAX_BYTES) throw tooLarge();
  const text = (await holdBody(exchange)).toString('latin1');
  return { fields: [...fields, ...urlencoded(text)], text };
}
