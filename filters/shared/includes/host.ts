import type { Stats } from 'node:fs';

/** Where a document sits in the site. Relative references start from here. */
export interface Addressed {
  /** The decoded path of its selector, without a leading slash. */
  readonly path: string;
}

/** A file that a page is, or names. */
export interface IncludedFile extends Addressed {
  readonly kind: 'file';
  /** The real path on disk. */
  readonly file: string;
  readonly stats: Stats;
  /** Set for a file that a client may have written, such as an upload: its text is never searched for directives. */
  readonly verbatim?: boolean;
}

/** Something that must run for each request to give its text: an addon. */
export interface IncludedProgram extends Addressed {
  readonly kind: 'program';
}

/** What the include engine needs from a filter's configuration. Its answers are the same for every client. */
export interface IncludeSite<Target extends IncludedFile | IncludedProgram> {
  /**
   * Finds what `#include`, `#fsize` or `#flastmod` names, or gives undefined. The reference is the attribute's value as a
   * byte string, after variable substitution; the site decodes it, resolves it against `from` and applies its aliases.
   */
  locate(attribute: 'file' | 'virtual', reference: string, from: Addressed): Promise<Target | undefined>;
  /** Whether `#exec cmd` may run. */
  readonly allowShell: boolean;
}

/** What the include engine needs from one request. */
export interface IncludeVisit<Target extends IncludedFile | IncludedProgram> {
  /** The CGI variables of the request, as byte strings (one character a byte). */
  readonly variables: ReadonlyMap<string, string>;
  /** Whether this client may see the target. Asked on every request, for folded includes too. */
  admits(target: Target): Promise<boolean>;
  /** Runs a program for its output, or gives undefined when it does not answer with success. */
  run(target: Target): Promise<Buffer | undefined>;
  /** Records why a directive showed the error message. */
  report(file: string, line: number, message: string): void;
  /** Aborts when the client has gone or the request's time is up. */
  readonly signal: AbortSignal;
}
