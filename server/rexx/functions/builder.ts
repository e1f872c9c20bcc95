import { checkLength } from './length.ts';
import { lengthOf } from './primitives.ts';

/** Beyond this many pieces, a chain of concatenations takes far more memory than its text. */
const PIECES_PER_CHUNK = 4096;

/** Joins any number of pieces in bounded memory, up to the longest string allowed. */
export class Builder {
  #done = '';
  #chunk = '';
  #pieces = 0;
  #length = 0;

  add(piece: string): void {
    this.#length = checkLength(this.#length + lengthOf(piece));
    this.#chunk += piece;
    if (++this.#pieces % PIECES_PER_CHUNK !== 0) return;
    this.#done += Buffer.from(this.#chunk, 'latin1').toString('latin1');
    this.#chunk = '';
  }

  text(): string {
    return this.#done + this.#chunk;
  }
}
