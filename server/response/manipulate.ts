import type { Instance, Manipulated } from '../api.ts';
import type { Exchange } from '../http/exchange.ts';
import { byteRanges } from './byte-ranges.ts';
import type { Content } from './content.ts';
import { extendedRanges } from './extended-ranges.ts';
import { headerText, rangeIsCurrent } from './validators.ts';

/** The site's modules that the client's A-IM header accepts (RFC 3229), in its order. */
function acceptedModules({ req, configuration }: Exchange): string[] {
  const items = req.headers['a-im']?.toString().split(',') ?? [];
  return items
    .filter((item) => !/;\s*q=0(\.0*)?\s*$/i.test(item))
    .map((item) => item.replace(/;.*/, '').trim().toUpperCase())
    .filter((name) => configuration.manipulators.has(name));
}

/** Whether a module may act on this request. Modules work on the plain bytes, so the response is then not compressed. */
export function mayManipulate(exchange: Exchange): boolean {
  const { req, delivery, urlRange, configuration } = exchange;
  const fallback = configuration.defaultManipulator;
  return (
    urlRange !== undefined ||
    (delivery.ranges && req.headers.range !== undefined) ||
    (fallback !== undefined && fallback !== byteRanges && fallback !== extendedRanges) ||
    (req.headers['a-im'] !== undefined && acceptedModules(exchange).length > 0)
  );
}

/** Offers the instance to the modules that the client asks for, then to the default, then to byte ranges. */
export async function manipulate(exchange: Exchange, content: Content): Promise<Manipulated | undefined> {
  const { req, res, delivery, urlRange, configuration } = exchange;
  const instance: Instance = {
    size: content.size,
    type: headerText(res, 'Content-Type'),
    etag: headerText(res, 'ETag'),
    range: urlRange ?? (delivery.ranges && rangeIsCurrent(req, res) ? req.headers.range : undefined),
    rangeIsInUrl: urlRange !== undefined,
    requestHeader: (name) => req.headers[name.toLowerCase()]?.toString(),
    read: (start, end) => content.read(start, end),
  };
  for (const name of acceptedModules(exchange)) {
    const result = await configuration.manipulators.get(name)?.(instance);
    if (!result) continue;
    const status = result.status ?? 226;
    return { ...result, status, headers: { ...(status === 226 && { IM: name.toLowerCase() }), ...result.headers } };
  }
  return (await configuration.defaultManipulator?.(instance)) ?? byteRanges(instance);
}
