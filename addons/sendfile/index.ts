import { SUPERUSER } from '../../filters/shared/access/requirement.ts';
import { engineOf } from '../../filters/shared/engine.ts';
import { pathBelowAddon, reach } from '../../filters/shared/reach.ts';
import type { Destination } from '../../filters/shared/routing/resolve.ts';
import { applyOptions } from '../../filters/shared/stages/apply-options.ts';
import { answerWithFile } from '../../filters/shared/stages/send-file.ts';
import { containFile } from '../../filters/shared/uploads/contain.ts';
import type { Visit } from '../../filters/shared/visit.ts';
import type { Filter } from '../../server/api.ts';
import type { Exchange } from '../../server/http/exchange.ts';
import { encodePath } from '../../server/http/selector.ts';
import { fold } from '../../server/match/fold.ts';
import type { Bundled } from '../../server/modules/programs.ts';
import { exchangeOf } from '../../server/pipeline/context.ts';
import { bodyOf } from '../../server/response/body.ts';
import { answerStatus } from '../../server/response/status.ts';
import { answerWithCounts, recordWhenSent } from './counts.ts';
import { allowedHeader } from './headers.ts';
import { readOrder, type Order } from './order.ts';
import { answerWithParts, type Part } from './parts.ts';

const NO_TYPES = { typeOf: () => undefined, charset: undefined };
const ABOUT_ONE_FILE = ['Content-Type', 'Content-Length', 'Content-Disposition', 'ETag', 'Last-Modified'];

interface Item {
  readonly visit: Visit;
  readonly file: Destination & { kind: 'file' };
  readonly headers: Part['headers'];
  readonly pause: number;
}

/** Describes the response as a direct request would get it, so a page has its includes carried out. */
async function prepare(exchange: Exchange, { visit, file }: Item, forcedType: string | undefined): Promise<void> {
  const { attributes, types = NO_TYPES, pages } = engineOf(exchange);
  containFile(exchange, file.found.file);
  await applyOptions(attributes, types)(visit, async () => answerWithFile(exchange, pages, file, visit.requested));
  if (forcedType !== undefined) exchange.ctx.set('Content-Type', forcedType);
}

async function partOf(exchange: Exchange, item: Item, forcedType: string | undefined): Promise<Part> {
  const { ctx } = exchange;
  await prepare(exchange, item, forcedType);
  const headers: Part['headers'] = [
    ['Content-Type', ctx.response.get('Content-Type')],
    ['Content-Location', `/${encodePath(item.file.selector.path)}`],
    ...item.headers,
  ];
  const body = bodyOf(ctx.body);
  for (const name of ABOUT_ONE_FILE) ctx.remove(name);
  return { headers, body, pause: item.pause };
}

async function send(exchange: Exchange, { files, type, headers, logs }: Order): Promise<void> {
  // Every file is checked before any is sent, while a refusal can still have its status.
  const items: Item[] = [];
  for (const { selector, pause } of files) {
    const visit = await reach(exchange, selector);
    if (!visit) return;
    const file = visit.destination;
    if (file.kind !== 'file') return answerStatus(exchange, 404, `There is no file at /${selector.path}.`);
    items.push({ visit, file, pause, headers: headers.map((header) => allowedHeader(header, file.name)) });
  }
  const [first] = items;
  if (first && items.length === 1) {
    await prepare(exchange, first, type);
    for (const [name, value] of first.headers) exchange.ctx.set(name, value);
  } else {
    const parts = [];
    for (const item of items) parts.push(await partOf(exchange, item, type));
    answerWithParts(exchange, parts);
  }
  const paths = items.map(({ file }) => file.selector.path);
  recordWhenSent(exchange, paths, logs);
}

/** The counts name files that nothing may link to, so they are for superusers. */
async function showCounts(exchange: Exchange, asText: boolean): Promise<void> {
  const { gate } = engineOf(exchange);
  const { privileges } = await gate.identify(exchange);
  return privileges.includes(SUPERUSER) ? answerWithCounts(exchange, asText) : gate.refuse(exchange);
}

const sendfile: Filter = (ctx) => {
  const exchange = exchangeOf(ctx);
  if (ctx.method !== 'GET' && ctx.method !== 'HEAD') {
    ctx.set('Allow', 'GET, HEAD');
    return answerStatus(exchange, 405);
  }
  const below = fold(pathBelowAddon(exchange));
  if (below === 'counts' || below === 'sendfile.cnt') return showCounts(exchange, below !== 'counts');
  return below === '' ? send(exchange, readOrder(exchange.selector.query ?? '')) : answerStatus(exchange, 404);
};

export default { addon: () => sendfile } satisfies Bundled;
