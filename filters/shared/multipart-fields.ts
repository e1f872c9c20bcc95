import type { Limits } from 'busboy';
import type { Exchange } from '../../server/http/exchange.ts';
import { StatusError } from '../../server/http/status-error.ts';

export type Field = readonly [name: string, value: string];

export const malformedForm = (): StatusError => new StatusError(400, 'The form is malformed, or broke off.');

/** The fields of a multipart form that is held in memory. A file gives only its name. */
export async function multipartFields({ req: { headers } }: Exchange, body: Buffer, limits: Limits): Promise<Field[]> {
  const { default: busboy } = await import('busboy');
  return new Promise<Field[]>((resolve, reject) => {
    const fields: Field[] = [];
    busboy({ headers, defParamCharset: 'utf8', limits })
      .on('field', (name: string | undefined, value: string | undefined) => fields.push([name ?? '', value ?? '']))
      .on('file', (name: string | undefined, file, { filename }: { filename?: string }) => {
        fields.push([name ?? '', filename ?? '']);
        file.on('error', reject).resume();
      })
      .on('error', reject)
      .on('close', () => resolve(fields))
      .end(body);
  }).catch(() => {
    throw malformedForm();
  });
}
