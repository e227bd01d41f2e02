// Tables of a fixed size go straight into their file's draft, from any thread on any host.
import { renameSync, rmSync } from 'node:fs';
import type { FloatArray } from '../../grid/indexing.js';
import { type Slot, sampleBytes, withFile, writeAt, writeSamples, writing } from '../output-files.js';

/**
 * On a network file system, two hosts that write parts of one page undo each other's work. So a shared draft is
 * written only in whole blocks, which are as large as the largest pages.
 */
export const BLOCK = 1 << 16;

export interface JobSlot extends Slot {
  /** The number of its file. */
  readonly file: number;
  /** If the table is its whole file: where it is written, before it is renamed as the draft. */
  readonly scratch?: string;
}

/** Bytes of a file: those given, or as many as are in the draft already. */
export interface Placed {
  readonly file: number;
  readonly offset: number;
  readonly bytes: Uint8Array | number;
}

/** Writes the blocks that lie within the table. Its ragged ends are returned, for the unit's record. */
export function fillSlot(slot: JobSlot, values: FloatArray): Placed[] {
  const { path, file, offset, precision, draft, scratch } = slot;
  const size = precision === 'float32' ? 4 : 8;
  const end = offset + size * values.length;
  if (scratch !== undefined) {
    try {
      writeSamples({ ...slot, draft: scratch }, values, 'wx');
      writing(path, () => renameSync(scratch, draft));
    } catch (error) {
      rmSync(scratch, { force: true });
      throw error;
    }
    return [{ file, offset, bytes: end - offset }];
  }
  // A header of odd length makes a block's edge cut a sample.
  const cut = (from: number, to: number): Uint8Array => {
    const [first, last] = [Math.floor((from - offset) / size), Math.ceil((to - offset) / size)];
    const skipped = from - offset - first * size;
    return sampleBytes(values.subarray(first, last), precision).subarray(skipped, skipped + to - from);
  };
  const from = Math.min(end, Math.ceil(offset / BLOCK) * BLOCK);
  const to = Math.max(from, Math.floor(end / BLOCK) * BLOCK);
  if (to > from)
    writing(path, () =>
      withFile(draft, 'r+', (descriptor) => {
        for (let at = from; at < to; at += 16 * BLOCK)
          writeAt(descriptor, cut(at, Math.min(to, at + 16 * BLOCK)), at);
      }),
    );
  // Copies, since a view would take the whole table with it to another thread.
  return [
    { file, offset, bytes: cut(offset, from).slice() },
    ...(to > from ? [{ file, offset: from, bytes: to - from }] : []),
    { file, offset: to, bytes: cut(to, end).slice() },
  ];
}
