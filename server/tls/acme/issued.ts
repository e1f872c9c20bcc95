import { createPrivateKey, X509Certificate } from 'node:crypto';
import { PlainError } from '../../config/problems.ts';

/** A certificate from the CA. */
export interface Issued {
  /** The key and then the chain, as the store keeps them. */
  readonly pem: string;
  readonly key: string;
  readonly chain: string;
  readonly expiresAt: number;
  /** When a third of its lifetime is left. */
  readonly renewAt: number;
}

/** Reads a key followed by its chain, and refuses a pair that could not serve the name. */
export function readIssued(name: string, pem: string): Issued {
  const start = pem.indexOf('-----BEGIN CERTIFICATE-----');
  if (start < 0) throw new PlainError('there is no certificate in it');
  const [key, chain] = [pem.slice(0, start), pem.slice(start)];
  const leaf = new X509Certificate(chain);
  if (leaf.checkHost(name) === undefined) throw new PlainError('the certificate is for another name');
  if (!leaf.checkPrivateKey(createPrivateKey(key))) throw new PlainError('the certificate is for another key');
  const expiresAt = Date.parse(leaf.validTo);
  return { pem, key, chain, expiresAt, renewAt: expiresAt - (expiresAt - Date.parse(leaf.validFrom)) / 3 };
}
