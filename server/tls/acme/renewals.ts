import { messageOf, PlainError } from '../../config/problems.ts';
import type { Core } from '../../core.ts';
import { BusyError } from './busy-error.ts';
import { whileClaimed } from './claim.ts';
import type { Issued } from './issued.ts';
import { recordsIn } from './records.ts';
import type { Authority } from './settings.ts';

/** How often the store is read for the work of others: while a certificate is wanted, and otherwise. */
const WANTING_MS = 1000;
const CONTENT_MS = 60_000;
const ORDER_MS = 180_000;

export type Renewals = ReturnType<typeof createRenewals>;

const shownTime = (time: number): string => new Date(time).toISOString().replace(/\.\d+/, '');

/** The certificates that this process has in use, and the work of getting newer ones. */
export function createRenewals(core: Core) {
  const inUse = new Map<string, Issued & { directory: string }>();

  function use({ directory }: Authority, name: string, issued: Issued): void {
    if (inUse.get(name)?.pem === issued.pem) return;
    core.certificates.install([name], issued.chain, issued.key);
    inUse.set(name, { ...issued, directory });
  }

  /** Gives both this process and the store the newer of their certificates, and says when to order the next. */
  async function reconcile(authority: Authority, name: string, signal: AbortSignal): Promise<number> {
    const records = recordsIn(core.store, authority);
    const stored = await records.certificate(name);
    signal.throwIfAborted();
    const held = inUse.get(name);
    const isAhead = held?.directory === authority.directory && held.renewAt > (stored?.renewAt ?? 0);
    if (isAhead) await records.save(name, held);
    else if (stored) use(authority, name, stored);
    const renewAt = (isAhead ? held : stored)?.renewAt ?? 0;
    return renewAt > Date.now() ? renewAt : (await records.failures(name)).retryAt;
  }

  async function reportFailure(authority: Authority, name: string, error: unknown): Promise<void> {
    const askedWaitMs = error instanceof BusyError ? error.waitMs : 0;
    const expiresAt = inUse.get(name)?.expiresAt;
    const parts = [`cannot get a certificate for ${name}: ${messageOf(error)}`];
    if (expiresAt !== undefined)
      parts.push(`the one in use ${expiresAt > Date.now() ? 'lasts until' : 'expired at'} ${shownTime(expiresAt)}`);
    try {
      const waitMs = await recordsIn(core.store, authority).countFailure(name, askedWaitMs);
      parts.push(`next try in ${Math.round(waitMs / 1000)} seconds`);
    } finally {
      core.logs.error(parts.join('; '));
    }
  }

  async function order(authority: Authority, name: string, stopped: AbortSignal): Promise<void> {
    const records = recordsIn(core.store, authority);
    const accountKey = await records.accountKey();
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(new PlainError('the CA took too long')), ORDER_MS).unref();
    let issued;
    try {
      const { orderCertificate } = await import('./order.ts');
      const signal = AbortSignal.any([stopped, late.signal]);
      issued = await orderCertificate(name, { authority, accountKey, challenges: core.acme.challenges, signal });
    } catch (error) {
      if (!stopped.aborted) await reportFailure(authority, name, error);
      return;
    } finally {
      clearTimeout(timer);
    }
    // In use first: if the store has just gone down, a later round saves it.
    if (!stopped.aborted) use(authority, name, issued);
    await records.save(name, issued);
    core.logs.message(`got a certificate for ${name}, valid until ${shownTime(issued.expiresAt)}`);
    if (issued.renewAt > Date.now()) await records.forgetFailures(name);
    // Without a back-off, a wrong clock would order for ever.
    else await reportFailure(authority, name, new PlainError('the new one is already due; is the clock right?'));
  }

  return {
    async load(authority: Authority, names: readonly string[], signal: AbortSignal): Promise<void> {
      for (const name of names) await reconcile(authority, name, signal);
    },

    /** Orders what is due, and gives the time to wait before looking again. */
    async renewDue(authority: Authority, names: readonly string[], signal: AbortSignal): Promise<number> {
      let nextAt = Date.now() + CONTENT_MS;
      for (const name of names) {
        const dueAt = await reconcile(authority, name, signal);
        nextAt = Math.min(nextAt, dueAt);
        if (dueAt > Date.now()) continue;
        await whileClaimed(core.store, async (lost) => {
          // Whoever had the claim before may have just done it.
          if ((await reconcile(authority, name, signal)) <= Date.now())
            await order(authority, name, AbortSignal.any([signal, lost]));
        });
      }
      return Math.max(WANTING_MS, nextAt - Date.now());
    },

    keepOnly(names: readonly string[]): void {
      for (const name of inUse.keys()) {
        if (names.includes(name)) continue;
        inUse.delete(name);
        core.certificates.remove([name]);
      }
    },
  };
}
