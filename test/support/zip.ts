import { deflateRawSync } from 'node:zlib';

/** A ZIP archive of one deflated entry. Its checksum is left at zero. */
export function zipOf(name, content, comment = '') {
  const [packed, title, note] = [deflateRawSync(content), Buffer.from(name), Buffer.from(comment)];
  const [local, central, end] = [30, 46, 22].map((size) => Buffer.alloc(size));
  local.write('PK\x03\x04');
  local.writeUInt16LE(title.length, 26);
  central.write('PK\x01\x02');
  central.writeUInt16LE(8, 10);
  central.writeUInt32LE(packed.length, 20);
  central.writeUInt32LE(Buffer.byteLength(content), 24);
  central.writeUInt16LE(title.length, 28);
  end.write('PK\x05\x06\0\0\0\0\x01\0\x01\0');
  end.writeUInt32LE(central.length + title.length, 12);
  end.writeUInt32LE(local.length + title.length + packed.length, 16);
  end.writeUInt16LE(note.length, 20);
  return Buffer.concat([local, title, packed, central, title, end, note]);
}
