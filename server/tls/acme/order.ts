import { setTimeout as delay } from 'node:timers/promises';
import acme from 'acme-client';
import { PlainError } from '../../config/problems.ts';
import type { Challenges } from './challenges.ts';
import { createClient, detailOf } from './client.ts';
import { readIssued, type Issued } from './issued.ts';
import { newKey } from './records.ts';
import type { Authority } from './settings.ts';

const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 3000;

interface Ordering {
  readonly authority: Authority;
  readonly accountKey: string;
  readonly challenges: Challenges;
  readonly signal: AbortSignal;
}

/** Asks after an order until it leaves this status. The library's own wait cannot be stopped. */
async function past(status: string, client: acme.Client, order: acme.Order, signal: AbortSignal): Promise<acme.Order> {
  let latest = order;
  for (let waitMs = FIRST_POLL_MS; latest.status === status; waitMs = Math.min(waitMs * 2, LONGEST_POLL_MS)) {
    await delay(waitMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    latest = await client.getOrder(order);
  }
  return latest;
}

/** Looks before registering: for a known key the library would send an update, and a CA may refuse an empty one. */
async function openAccount(client: acme.Client, { email }: Authority): Promise<void> {
  const contact = email === undefined ? {} : { contact: [`mailto:${email}`] };
  const known = await client.createAccount({ onlyReturnExisting: true }).catch((error: unknown) => {
    // Ours are failures to reach the CA. The library's is the CA saying that it has no such account.
    if (error instanceof PlainError) throw error;
    return undefined;
  });
  if (!known) await client.createAccount({ termsOfServiceAgreed: true, ...contact });
  else if (contact.contact && contact.contact.join() !== known.contact?.join()) await client.updateAccount(contact);
}

async function httpChallenge(client: acme.Client, order: acme.Order) {
  const [authorization] = await client.getAuthorizations(order);
  const challenge = authorization?.challenges.find(({ type }) => type === 'http-01');
  if (!challenge) throw new PlainError('the CA offers no HTTP-01 challenge');
  return challenge;
}

async function proveName(client: acme.Client, order: acme.Order, { challenges, signal }: Ordering): Promise<void> {
  const challenge = await httpChallenge(client, order);
  await challenges.publish(challenge.token, await client.getChallengeKeyAuthorization(challenge));
  try {
    // A CA may hand back an order that a process before this one had begun.
    if (challenge.status === 'pending') await client.completeChallenge(challenge);
    if ((await past('pending', client, order, signal)).status === 'ready') return;
    throw new PlainError(`the CA could not validate the name: ${detailOf((await httpChallenge(client, order)).error)}`);
  } finally {
    await challenges.withdraw(challenge.token);
  }
}

/** Gets a certificate for one name, with a new key. */
export async function orderCertificate(name: string, ordering: Ordering): Promise<Issued> {
  const { authority, accountKey, signal } = ordering;
  const client = createClient(authority, accountKey, signal);
  await openAccount(client, authority);
  const order = await client.createOrder({ identifiers: [{ type: 'dns', value: name }] });
  if (order.status !== 'ready') await proveName(client, order, ordering);

  const key = newKey();
  const [, request] = await acme.crypto.createCsr({ altNames: [name] }, key);
  const finished = await past('processing', client, await client.finalizeOrder(order, request), signal);
  if (finished.status !== 'valid') throw new PlainError(`the CA did not issue it: ${detailOf(finished.error)}`);
  return readIssued(name, key + (await client.getCertificate(finished)));
}
