import { Agent } from 'node:https';
import acme from 'acme-client';
import { codeOf, messageOf, PlainError } from '../../config/problems.ts';
import { BusyError } from './busy-error.ts';
import type { Authority } from './settings.ts';

const REQUEST_MS = 30_000;
const MAX_RESPONSE_BYTES = 1024 * 1024;

/** The words of an ACME problem document. */
export const detailOf = (problem: unknown): string =>
  problem instanceof Object && 'detail' in problem ? String(problem.detail) : 'no reason was given';

/**
 * acme-client sends everything through one global axios, which cannot be stopped, retries on timers of its own and
 * loses the cause of a network failure. So each client gets its own way of sending.
 */
export function createClient({ directory, roots }: Authority, accountKey: string, signal: AbortSignal): acme.Client {
  const axios = acme.axios.create({
    httpsAgent: new Agent(roots === undefined ? {} : { ca: roots }),
    headers: { 'Content-Type': 'application/jose+json' },
    proxy: false,
    maxRedirects: 0,
    maxContentLength: MAX_RESPONSE_BYTES,
    timeout: REQUEST_MS,
    validateStatus: null,
  });

  async function request(url: string, method: string, { data }: { data?: unknown } = {}): Promise<unknown> {
    const response = await axios.request<unknown>({ url, method, data, signal }).catch((error: unknown) => {
      signal.throwIfAborted();
      const hint = /ISSUER|SELF_SIGNED|LEAF_SIGNATURE/.test(codeOf(error) ?? '') ? '; name its root in ACME_CA' : '';
      throw new PlainError(`cannot reach ${url}: ${messageOf(error) || (codeOf(error) ?? 'no answer')}${hint}`);
    });
    const { status, headers } = response;
    if (status !== 429 && status < 500) return response;
    throw new BusyError(`${url} answered ${status}: ${detailOf(response.data)}`, String(headers['retry-after']));
  }

  const client = new acme.Client({ directoryUrl: directory, accountKey });
  Object.assign(Reflect.get(client, 'http') as object, { request });
  return client;
}
