import { parseSelector } from '../../../server/http/selector.ts';
import { answerStatus } from '../../../server/response/status.ts';
import type { Stage } from '../visit.ts';

const DIRECTIVE = /^!RANGE:/i;
const RANGE = /^(bytes=(\d+-\d*|-\d+)(,(\d+-\d*|-\d+))*|strings=[^-]*-.*)$/i;

/** `!RANGE:kind=from-to/selector` asks for part of what the selector gives. */
export const rangeDirective: Stage = (visit, next) => {
  const { exchange, requested } = visit;
  if (!DIRECTIVE.test(requested.path)) return next();
  // The bounds are taken as they were sent, for once decoded a `%2D` or `%2B` in one would look like punctuation.
  const sent = /^\/(?:!|%21)RANGE(?::|%3A)(\w+)(?:=|%3D)([^/?]*)/i.exec(exchange.rawUrl);
  const range =
    sent && parseSelector(sent[0])?.path === requested.path.split('/')[0] ? `${sent[1] ?? ''}=${sent[2] ?? ''}` : '';
  const slash = requested.path.indexOf('/');
  if (slash < 0 || !RANGE.test(range))
    return answerStatus(
      exchange,
      400,
      'Expected !RANGE:bytes=first-last/selector or !RANGE:strings=first-last/selector.',
    );
  exchange.urlRange = range;
  visit.requested = { ...requested, path: requested.path.slice(slash + 1) };
  exchange.trace?.('directive', `${range} of /${visit.requested.path}`);
  return next();
};
