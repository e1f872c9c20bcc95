import type { Exchange } from '../../../server/http/exchange.ts';
import { toBytes, unescapeBytes } from '../../../server/http/percent.ts';
import { holdBody } from '../../../server/http/request-body.ts';
import { StatusError } from '../../../server/http/status-error.ts';

export type Field = readonly [name: string, value: string];

const MAX_FIELDS = 1000;
const MAX_BYTES = 1024 * 1024;

const tooLarge = (): StatusError =>
  new StatusError(413, `A form may have at most ${MAX_FIELDS} fields, of ${MAX_BYTES / 1024} KB in all.`);
const malformed = (): StatusError => new StatusError(400, 'The form is malformed, or broke off.');
const decode = (bytes: string): string => unescapeBytes(bytes.replaceAll('+', ' '));

function urlencoded(text: string): Field[] {
  const pairs = text.split('&').filter((pair) => pair !== '');
  if (pairs.length > MAX_FIELDS || text.length > MAX_BYTES) throw tooLarge();
  return pairs.map((pair) => {
    const [name = '', ...value] = pair.split('=');
    return [decode(name), decode(value.join('='))];
  });
}

/** A file gives only its name. */
async function multipart({ req: { headers } }: Exchange, body: Buffer): Promise<Field[]> {
  const { default: busboy } = await import('busboy');
  const fields: Field[] = [];
  let size = 0;
  const add = (name = '', value = ''): void => {
    size += name.length + value.length;
    if (fields.length <= MAX_FIELDS) fields.push([name, value]);
  };
  await new Promise((resolve, reject) => {
    busboy({ headers, defParamCharset: 'utf8', limits: { fieldSize: MAX_BYTES + 1, parts: MAX_FIELDS + 2 } })
      .on('field', (name: string | undefined, value: string | undefined) =>
        add(toBytes(name ?? ''), toBytes(value ?? '')),
      )
      .on('file', (name: string | undefined, file, { filename }: { filename?: string }) => {
        file.on('error', reject).resume();
        add(toBytes(name ?? ''), toBytes(filename ?? ''));
      })
      .on('error', reject)
      .on('close', resolve)
      .end(body);
  }).catch(() => {
    throw malformed();
  });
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
