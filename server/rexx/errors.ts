/** A condition SYNTAX, under its standard number. The runtime adds the file and line. */
export class RexxError extends Error {
  override readonly name = 'RexxError';
  file: string | undefined;
  line: number | undefined;

  /** `detail` says in plain words what was wrong. `subcode` is the standard's, or 0. */
  constructor(
    readonly code: number,
    readonly subcode: number,
    readonly detail: string,
  ) {
    super(detail);
  }
}
