import path from 'node:path';
import { realPath } from '../files/closed.ts';
import { currentSignature } from '../files/signature.ts';

interface Probe {
  readonly folder: string;
  readonly look: () => string;
  readonly seen: string;
}

/** Everything on disk that a configuration was built from, so that a change to any of it can be noticed. */
export class Sources {
  readonly #probes = new Map<string, Probe>();
  /** The files that were read. */
  readonly files = new Set<string>();
  /** The files that were read and had something in them. */
  readonly filled = new Set<string>();
  /** The optional files that were found, by their first standard name. */
  readonly found = new Set<string>();

  /** Remembers what `look` gives now. `key` names the question, and `folder` is where a change would show. */
  probe(key: string, folder: string, look: () => string): void {
    if (!this.#probes.has(key)) this.#probes.set(key, { folder, look, seen: look() });
  }

  /** Call this before reading the file, so that a write in between counts as a change. */
  addFile(file: string): void {
    this.files.add(file);
    this.probe(file, path.dirname(file), () => currentSignature(file));
  }

  get folders(): Set<string> {
    const linkTargets = Array.from(this.files, (file) => path.dirname(realPath(file)));
    return new Set([...Array.from(this.#probes.values(), ({ folder }) => folder), ...linkTargets]);
  }

  /** The keys whose answer is no longer the remembered one, each with its new answer. */
  changes(): Map<string, string> {
    const changes = new Map<string, string>();
    for (const [key, { look, seen }] of this.#probes) {
      const now = look();
      if (now !== seen) changes.set(key, now);
    }
    return changes;
  }
}
