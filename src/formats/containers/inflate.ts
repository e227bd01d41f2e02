// Deflate streams, through the platform's own decompressor, which verifies their checksums.
import { RaybeamError } from '../../errors.js';
import type { Bytes } from '../bytes.js';
import { badFile } from '../stored-array.js';

/** Deflate shrinks nothing further than this. A size beyond it is a damaged header, not worth allocating. */
const BEST_RATIO = 1040;
const MOST_BYTES = 2 ** 31 - 1;
/** Packed bytes fed at a time. Few, since each may grow a thousandfold. */
const CHUNK_BYTES = 1 << 14;

export interface Packed {
  readonly bytes: Bytes;
  readonly offset: number;
  readonly length: number;
  /** 'deflate' is zlib's wrapping. Raw deflate is given gzip's, so that its CRC is verified too. */
  readonly wrapping: 'deflate' | { readonly head: Uint8Array; readonly tail: Uint8Array };
}

function* chunksOf({ bytes, offset, length, wrapping }: Packed): Generator<Uint8Array> {
  if (wrapping !== 'deflate') yield wrapping.head;
  for (let done = 0; done < length; done += CHUNK_BYTES)
    yield bytes.read(offset + done, Math.min(CHUNK_BYTES, length - done));
  if (wrapping !== 'deflate') yield wrapping.tail;
}

async function fill(packed: Packed, result: Uint8Array, whole: boolean): Promise<number> {
  const stream = new DecompressionStream(packed.wrapping === 'deflate' ? 'deflate' : 'gzip');
  const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
  const feed = async (): Promise<void> => {
    for (const chunk of chunksOf(packed)) await writer.write(chunk as Uint8Array<ArrayBuffer>);
    await writer.close();
  };
  // A failure to feed reaches the reader below.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  let filled = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    result.set(chunk.value.subarray(0, result.length - filled), filled);
    filled += chunk.value.length;
    if (filled > result.length || (!whole && filled === result.length)) {
      await reader.cancel();
      break;
    }
  }
  return filled;
}

async function unpack(packed: Packed, size: number, whole: boolean): Promise<Uint8Array> {
  const result = new Uint8Array(size);
  const filled = await fill(packed, result, whole).catch((error: Error) => {
    throw error instanceof RaybeamError ? error : badFile(`Compressed data are damaged (${error.message}).`);
  });
  if (whole && filled !== size)
    throw badFile(`Compressed data are damaged: they do not unpack to their ${size} bytes.`);
  return result.subarray(0, filled);
}

/** The first `size` bytes, or fewer if there are no more. */
export function inflateHead(packed: Packed, size: number): Promise<Uint8Array> {
  return unpack(packed, size, false);
}

export async function inflateAll(packed: Packed, size: number): Promise<Uint8Array> {
  if (size > BEST_RATIO * packed.length)
    throw badFile(`${packed.length} compressed bytes cannot hold the ${size} that their header claims.`);
  if (size > MOST_BYTES)
    throw new RaybeamError('too-large', `A compressed array unpacks to ${size} bytes. The limit is 2 GiB.`);
  return unpack(packed, size, true);
}
