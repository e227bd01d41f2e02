// Blocks of bytes that end in their own checksum.
import { viewOf } from '../bytes.js';
import { crc32 } from '../crc.js';
import { badFile } from '../stored-array.js';

export const SEAL_BYTES = 4;

/** Writes the checksum into the block's last bytes. */
export function sealed(block: Uint8Array): Uint8Array {
  viewOf(block).setUint32(block.length - SEAL_BYTES, crc32(block.subarray(0, -SEAL_BYTES)), true);
  return block;
}

/** The block without its checksum. `name` says what it is, should that be wrong. */
export function unsealed(block: Uint8Array, name: string): Uint8Array {
  const content = block.subarray(0, -SEAL_BYTES);
  if (block.length > SEAL_BYTES && viewOf(block).getUint32(content.length, true) === crc32(content))
    return content;
  throw badFile(`The file is damaged or cut short: the checksum of ${name} is wrong. Write it again.`);
}
