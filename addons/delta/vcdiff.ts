// The VCDIFF format of RFC 3284: one window, the default code table, no secondary compression.
const HEADER = [0xd6, 0xc3, 0xc4, 0, 0];
const VCD_SOURCE = 1;
/** The codes whose size follows them. This COPY takes a plain address. */
const ADD = 1;
const COPY = 19;
/** The shortest match that is looked for. */
const BLOCK = 16;
const TABLE_BITS = 18;

function varint(value: number): number[] {
  const bytes = [value & 0x7f];
  for (let rest = value >>> 7; rest > 0; rest >>>= 7) bytes.unshift((rest & 0x7f) | 0x80);
  return bytes;
}

function slotOf(bytes: Buffer, at: number): number {
  let hash = 0;
  for (let word = at; word < at + BLOCK; word += 4)
    hash = Math.imul(hash ^ (hash >>> 15) ^ bytes.readInt32LE(word), 0x9e3779b1);
  return hash >>> (32 - TABLE_BITS);
}

/** Describes the target as copies from the base and new bytes, in linear time. */
export function vcdiff(base: Buffer, target: Buffer): Buffer {
  const blocks = new Int32Array(2 ** TABLE_BITS);
  // From the end, so that of equal blocks the first stays, and a long run is one copy.
  for (let at = base.length - (base.length % BLOCK) - BLOCK; at >= 0; at -= BLOCK) blocks[slotOf(base, at)] = at;

  const data: Buffer[] = [];
  const instructions: number[] = [];
  const addresses: number[] = [];
  let done = 0;
  const addUpTo = (end: number): void => {
    if (end === done) return;
    data.push(target.subarray(done, end));
    instructions.push(ADD, ...varint(end - done));
  };
  for (let at = 0; at + BLOCK <= target.length; at = Math.max(at + 1, done)) {
    let from = blocks[slotOf(target, at)] ?? 0;
    let size = 0;
    while (at + size < target.length && base[from + size] === target[at + size]) size++;
    if (size < BLOCK) continue;
    for (; at > done && from > 0 && base[from - 1] === target[at - 1]; size++) [at, from] = [at - 1, from - 1];
    addUpTo(at);
    instructions.push(COPY, ...varint(size));
    addresses.push(...varint(from));
    done = at + size;
  }
  addUpTo(target.length);

  const sections = [Buffer.concat(data), Buffer.from(instructions), Buffer.from(addresses)];
  const sizes = [...varint(target.length), 0, ...sections.flatMap(({ length }) => varint(length))];
  const delta = Buffer.concat([Buffer.from(sizes), ...sections]);
  const source = base.length > 0 ? [VCD_SOURCE, ...varint(base.length), 0] : [0];
  return Buffer.concat([Buffer.from([...HEADER, ...source, ...varint(delta.length)]), delta]);
}
