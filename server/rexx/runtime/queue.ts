import { ELEMENT_SIZE } from './stem.ts';

/** Adding or removing at the front of a longer array moves all of it. */
const SHORT = 1000;

/** The external data queue, with the buffers of MAKEBUF. */
export class Queue {
  /** The first lines of a long queue, in reverse, held apart from `back`. */
  private front: string[] = [];
  /** For each buffer, how many lines lie behind it. */
  readonly buffers: number[] = [];

  constructor(private readonly back: string[]) {}

  get length(): number {
    return this.front.length + this.back.length;
  }

  /** Puts every line back in the array that the host knows, and gives that. */
  gather(): string[] {
    if (this.front.length > 0) {
      for (const line of this.back.splice(0).reverse().concat(this.front).reverse()) this.back.push(line);
      this.front = [];
    }
    return this.back;
  }

  push(line: string): void {
    if (this.length < SHORT && this.front.length === 0) this.back.unshift(line);
    else this.front.push(line);
  }

  /** Adds a line at the end of the newest buffer. */
  append(line: string): void {
    const behind = this.buffers.at(-1) ?? 0;
    if (behind === 0) this.back.push(line);
    else this.gather().splice(Math.max(this.length - behind, 0), 0, line);
  }

  pull(): string | undefined {
    while ((this.buffers.at(-1) ?? -1) >= this.length) this.buffers.pop();
    if (this.front.length === 0 && this.back.length > SHORT) this.front = this.back.splice(0).reverse();
    return this.front.pop() ?? this.back.shift();
  }

  /** Removes this buffer and the newer ones, with their lines. Buffer 0 is the whole queue. */
  dropBuffers(first: number): void {
    const behind = this.buffers[first - 1] ?? 0;
    this.gather().splice(0, this.length - behind);
    this.buffers.length = Math.max(first - 1, 0);
  }

  bytes(): number {
    const add = (total: number, line: string): number => total + ELEMENT_SIZE + line.length;
    return this.back.reduce(add, this.front.reduce(add, this.buffers.length * ELEMENT_SIZE));
  }
}
