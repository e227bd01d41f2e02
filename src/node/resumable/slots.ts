// Tables of a fixed size go straight into their file's draft, from any thread on any host.
import { renameSync, rmSync } from 'node:fs';
import type { FloatArray } from '../../grid/indexing.js';
import { type Slot, sampleBytes, withFile, writeAt, writing } from '../output-files.js';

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

/** Bytes that are gathered for one write. */
const GATHERED = 8 * BLOCK;
const gathered = new Uint8Array(GATHERED);

function* bytesOf(slabs: Iterable<FloatArray>, { precision }: Slot): Generator<Uint8Array> {
  for (const slab of slabs)
    for (let start = 0; start < slab.length; start += GATHERED)
      yield sampleBytes(slab.subarray(start, start + GATHERED), precision);
}

function writeAlone(slot: JobSlot, scratch: string, slabs: Iterable<FloatArray>): Placed[] {
  let size = 0;
  try {
    withFile(scratch, 'wx', (descriptor) => {
      for (const bytes of bytesOf(slabs, slot)) size += writeAt(descriptor, bytes, size);
    });
    renameSync(scratch, slot.draft);
  } catch (error) {
    rmSync(scratch, { force: true });
    throw error;
  }
  return [{ file: slot.file, offset: 0, bytes: size }];
}

function writeBlocks(slot: JobSlot, descriptor: number, slabs: Iterable<FloatArray>): Placed[] {
  const { file, offset } = slot;
  const head = new Uint8Array((BLOCK - (offset % BLOCK)) % BLOCK);
  const first = offset + head.length;
  let [inHead, inGathered, written] = [0, 0, 0];
  for (const bytes of bytesOf(slabs, slot)) {
    let taken = Math.min(bytes.length, head.length - inHead);
    head.set(bytes.subarray(0, taken), inHead);
    inHead += taken;
    while (taken < bytes.length) {
      const part = bytes.subarray(taken, taken + GATHERED - inGathered);
      gathered.set(part, inGathered);
      taken += part.length;
      inGathered = (inGathered + part.length) % GATHERED;
      if (inGathered === 0) written += writeAt(descriptor, gathered, first + written);
    }
  }
  const whole = inGathered - (inGathered % BLOCK);
  written += writeAt(descriptor, gathered.subarray(0, whole), first + written);
  return [
    { file, offset, bytes: head.slice(0, inHead) },
    ...(written > 0 ? [{ file, offset: first, bytes: written }] : []),
    { file, offset: first + written, bytes: gathered.slice(whole, inGathered) },
  ];
}

/** Writes the blocks that lie within a table, which comes in slabs. Its ragged ends are returned, for the unit's record. */
export function fillSlot(slot: JobSlot, slabs: Iterable<FloatArray>): Placed[] {
  return writing(slot.path, () =>
    slot.scratch === undefined
      ? withFile(slot.draft, 'r+', (descriptor) => writeBlocks(slot, descriptor, slabs))
      : writeAlone(slot, slot.scratch, slabs),
  );
}
