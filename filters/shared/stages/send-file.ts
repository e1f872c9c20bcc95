import type { Exchange } from '../../../server/http/exchange.ts';
import { setFileBody } from '../../../server/response/body.ts';
import type { Pages } from '../pages.ts';
import type { Destination } from '../routing/resolve.ts';
import type { Stage } from '../visit.ts';

/** Makes a file the response: as it is, or with its includes carried out. */
export function answerWithFile(
  exchange: Exchange,
  pages: Pages,
  file: Destination & { kind: 'file' },
): Promise<void> | void {
  const { isSource } = exchange.configuration;
  const isPage = !file.isLiteral && (isSource(file.found.file) || isSource(file.name));
  exchange.trace?.('file', `${file.found.file}${isPage ? ', with its includes' : ''}`);
  return isPage ? pages.render(exchange, file) : setFileBody(exchange.ctx, file.found, file.name);
}

export const sendFile =
  (pages: Pages): Stage =>
  ({ exchange, destination }, next) =>
    destination.kind === 'file' ? answerWithFile(exchange, pages, destination) : next();
