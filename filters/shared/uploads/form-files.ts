import { on } from 'node:events';
import { Readable } from 'node:stream';
import type { Busboy, FileInfo } from 'busboy';
import type { Exchange } from '../../../server/http/exchange.ts';
import { bodyPieces } from '../../../server/http/request-body.ts';
import { StatusError } from '../../../server/http/status-error.ts';
import { malformedForm } from '../multipart-fields.ts';
import { bareName } from './names.ts';

const MAX_FILES = 100;

export interface FormFile {
  readonly field: string;
  /** Bare and safe, though perhaps one that may not be stored. */
  readonly name: string;
  readonly pieces: AsyncIterable<Buffer>;
}

async function parserFor({ req: { headers } }: Exchange): Promise<Busboy> {
  if (!/^multipart\/form-data\b/i.test(headers['content-type'] ?? ''))
    throw new StatusError(415, 'The form needs enctype="multipart/form-data".');
  const { default: busboy } = await import('busboy');
  try {
    return busboy({ headers, defParamCharset: 'utf8', limits: { fields: 0 } });
  } catch {
    throw malformedForm();
  }
}

async function* piecesOf(file: Readable): AsyncIterable<Buffer> {
  try {
    yield* file as AsyncIterable<Buffer>;
  } catch {
    throw malformedForm();
  }
}

/** The files of a multipart form, as they arrive. Read each to its end before asking for the next. */
export async function* formFiles(exchange: Exchange): AsyncIterable<FormFile> {
  const parser = await parserFor(exchange);
  const body = Readable.from(bodyPieces(exchange), { objectMode: false });
  // A part can fail before its turn to be read. The failure still shows then.
  parser.on('file', (_field, file) => file.on('error', () => undefined)).on('error', () => undefined);
  const parts = on(parser, 'file', { close: ['close'] }) as AsyncIterable<[string, Readable, Partial<FileInfo>]>;
  body.on('error', (error) => parser.destroy(error)).pipe(parser);
  let count = 0;
  try {
    for await (const [field, file, { filename }] of parts) {
      // A file box that was left empty is sent with no name.
      if (!filename) file.resume();
      else if (++count > MAX_FILES) throw new StatusError(413, `A form may have at most ${MAX_FILES} files.`);
      else yield { field, name: bareName(filename), pieces: piecesOf(file) };
    }
  } catch (error) {
    throw error instanceof StatusError ? error : malformedForm();
  } finally {
    body.unpipe(parser).resume();
    parser.destroy();
  }
}
