import { METHODS } from 'node:http';
import { formatPlace, PlainError } from '../config/problems.ts';
import type { Trace } from '../http/connection.ts';
import { printable } from '../logs/printable.ts';
import { rehearse, type RehearsalOptions } from '../rehearse.ts';

export type ExplainOptions = Omit<RehearsalOptions, 'host'>;

const trace: Trace = (stage, decision, place) => {
  const where = place?.line === undefined ? '' : `  (${formatPlace(place)})`;
  console.log(`${stage.padEnd(11)} ${printable(decision)}${where}`);
};

/** Sends one request through the real server, in memory, and prints what each stage says about it. */
export async function explain(url: string, options: ExplainOptions): Promise<void> {
  const method = options.method.toUpperCase();
  if (!METHODS.includes(method)) throw new PlainError(`--method: ${options.method} is not an HTTP method`);
  trace('status', (await rehearse(url, options, console, trace)).text);
}
