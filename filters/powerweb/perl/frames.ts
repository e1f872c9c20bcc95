/** A message between the server and Perl. Each field is bytes, held as a Latin-1 string. */
export type Message = readonly string[];

const LENGTH_BYTES = 4;

function withLength(bytes: Buffer): Buffer {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

/** The whole message comes after its length, and so does each field within it. */
export const frameOf = (message: Message): Buffer =>
  withLength(Buffer.concat(message.map((field) => withLength(Buffer.from(field, 'latin1')))));

function fieldsOf(frame: Buffer): Message {
  const fields = [];
  for (let at = LENGTH_BYTES; at < frame.length;) {
    const end = at + LENGTH_BYTES + frame.readUInt32BE(at);
    fields.push(frame.toString('latin1', at + LENGTH_BYTES, end));
    at = end;
  }
  return fields;
}

export async function* messagesIn(stream: AsyncIterable<Buffer>, maxBytes: number): AsyncGenerator<Message, undefined> {
  let pieces: Buffer[] = [];
  let held = 0;
  let needed = LENGTH_BYTES;
  for await (const piece of stream) {
    pieces.push(piece);
    if ((held += piece.length) < needed) continue;
    let bytes = Buffer.concat(pieces);
    for (;;) {
      needed = LENGTH_BYTES + (bytes.length < LENGTH_BYTES ? 0 : bytes.readUInt32BE());
      if (needed > maxBytes) throw new Error(`it sent more than ${maxBytes} bytes at once`);
      if (bytes.length < needed) break;
      yield fieldsOf(bytes.subarray(0, needed));
      bytes = bytes.subarray(needed);
    }
    pieces = [bytes];
    held = bytes.length;
  }
}
