import { createHash, generateKeyPairSync } from 'node:crypto';
import type { Store } from '../../store/store.ts';
import { readIssued, type Issued } from './issued.ts';
import type { Authority } from './settings.ts';

const FIRST_RETRY_MS = 5000;
const LONGEST_RETRY_MS = 3_600_000;
const FAILURE_MEMORY_MS = 24 * 3_600_000;

export const newKey = (): string =>
  generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();

/** What the store holds about one CA. Each has its own, so a certificate from a staging CA never stands in. */
export function recordsIn(store: Store, authority: Authority) {
  const entries = store.entries('acme');
  const certificateName = (name: string): string => `certificate ${authority.directory} ${name}`;
  // Corrected settings deserve a try at once.
  const approach = createHash('sha256').update(JSON.stringify(authority)).digest('base64url');
  const failureName = (name: string): string => `failures ${approach} ${name}`;

  async function failures(name: string): Promise<{ count: number; retryAt: number }> {
    const [count, retryAt] = ((await entries.get(failureName(name))) ?? '').split(' ');
    return { count: Number(count) || 0, retryAt: Number(retryAt) || 0 };
  }

  return {
    failures,
    accountKey: () => entries.update(`account ${authority.directory}`, (key) => key ?? newKey()),
    save: (name: string, { pem }: Issued) => entries.set(certificateName(name), pem),
    forgetFailures: (name: string) => entries.delete(failureName(name)),

    /** A damaged entry counts as none, and so is replaced. */
    async certificate(name: string): Promise<Issued | undefined> {
      const pem = await entries.get(certificateName(name));
      try {
        return pem === undefined ? undefined : readIssued(name, pem);
      } catch {
        return undefined;
      }
    },

    /** Gives the wait before the next try. It is in the store so that restarts and workers do not multiply the tries. */
    async countFailure(name: string, askedWaitMs: number): Promise<number> {
      const { count } = await failures(name);
      const backOffMs = Math.min(FIRST_RETRY_MS * 4 ** count, LONGEST_RETRY_MS);
      const waitMs = Math.max(backOffMs, Math.min(askedWaitMs, FAILURE_MEMORY_MS));
      await entries.set(failureName(name), `${count + 1} ${Date.now() + waitMs}`, waitMs + FAILURE_MEMORY_MS);
      return waitMs;
    },
  };
}
