import { PlainError } from '../../config/problems.ts';

/** The CA turned a request down for now. `waitMs` is what its Retry-After asks for. */
export class BusyError extends PlainError {
  readonly waitMs: number;

  constructor(message: string, retryAfter: string) {
    super(message);
    this.waitMs = (/^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()) || 0;
  }
}
