const TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** The CRC-32 of zip and zlib. `before` is that of the bytes that precede these. */
export function crc32(data: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let index = 0; index < data.length; index++) crc = TABLE[(crc ^ data[index]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
