import type { Core } from '../core.ts';

/** The server's statistics and limits, each with its label. */
export function statusReport({
  statistics,
  configuration,
  connections,
}: Core): [label: string, value: string | number][] {
  const { counts } = statistics;
  const { settings, pipeline, cache } = configuration;
  const limits = [
    'LIMITCLIENTS',
    'LIMITHEADER',
    'LIMITBODY',
    'LIMITTIMEWAIT',
    'LIMITTIMEINACTIVE',
    'LIMITTIMETOTAL',
  ] as const;
  return [
    ['Filter', settings.FILTER_VERSION ?? pipeline.map(({ name }) => name).join(' ')],
    ['Started', statistics.startedAt.toISOString()],
    ['Counting since', statistics.resetAt.toISOString()],
    ['Clients', connections.size],
    ['Peak clients', counts.PEAK],
    ['Transactions', counts.TRANSACTIONS],
    ['Requests', counts.REQUESTS],
    ['Cache hits', counts.CACHEHITS],
    ['Cache entries', cache.size],
    ['Errors', counts.ERRORS],
    ['Limits exceeded', counts.LIMITS],
    ['Bytes read', counts.BYTESREAD],
    ['Bytes sent', counts.BYTESSENT],
    ...statistics.summaries(),
    ['Last client', statistics.lastClient],
    ['Last request', statistics.lastRequest],
    ...limits.map((name): [string, number] => [name, settings[name]]),
  ];
}
