// The queue's lists of entries, as chains of small chunks. The chunk last freed is the first used again,
// so the lists stay in the cache.

/** A node's index, then its bucket. */
export const ENTRY_BYTES = 8;
/** A chunk is aligned to its size. In place of a first entry it holds the end of the chunk before. */
const CHUNK_BYTES = 1024;
/** A chunk's entries are accepted together, as a run. */
export const LONGEST_RUN = CHUNK_BYTES / ENTRY_BYTES;
const CHUNKS_AT_ONCE = 64;
/** A list is one word: where its entries end, or 0. */
export const LIST_BYTES = 4;

let freeChunks: usize = 0;

export function allocateLists(bytes: usize): usize {
  const first = heap.alloc(bytes);
  memory.fill(first, 0, bytes);
  return first;
}

function chunkBefore(end: usize): usize {
  return (end - 1) & ~(CHUNK_BYTES - 1);
}

/** The first entry of the chunk whose entries end here. */
export function firstEntry(end: usize): usize {
  return chunkBefore(end) + ENTRY_BYTES;
}

export function freeChunk(end: usize): void {
  store<usize>(chunkBefore(end), freeChunks);
  freeChunks = chunkBefore(end);
}

/** Chains a new chunk to the one that ends at `end`, and returns the place of its first entry. */
function startChunk(end: usize): usize {
  if (freeChunks === 0) {
    const block = heap.alloc((CHUNKS_AT_ONCE + 1) * CHUNK_BYTES);
    for (let nth = 1; nth <= CHUNKS_AT_ONCE; nth++) freeChunk(block + nth * CHUNK_BYTES);
  }
  const chunk = freeChunks;
  freeChunks = load<usize>(chunk);
  store<usize>(chunk, end);
  return chunk + ENTRY_BYTES;
}

export function append(list: usize, entry: i64): void {
  let end = load<usize>(list);
  if ((end & (CHUNK_BYTES - 1)) === 0) end = startChunk(end);
  store<i64>(end, entry);
  store<usize>(list, end + ENTRY_BYTES);
}

/** Takes the last chunk off a list, for the caller to free. Returns where its entries end, or 0 for an empty list. */
export function detachChunk(list: usize): usize {
  const end = load<usize>(list);
  if (end !== 0) store<usize>(list, load<usize>(chunkBefore(end)));
  return end;
}

export function lengthOf(list: usize): i32 {
  let bytes: usize = 0;
  for (let end = load<usize>(list); end !== 0; end = load<usize>(chunkBefore(end)))
    bytes += end - firstEntry(end);
  return i32(bytes / ENTRY_BYTES);
}

/** The first list from `first` on that has entries, or `end`, which is aligned to 16 bytes. */
export function firstFilled(first: usize, end: usize): usize {
  let list = first;
  while (list < end && load<usize>(list) === 0) {
    list += LIST_BYTES;
    while ((list & 15) === 0 && list < end && !v128.any_true(v128.load(list))) list += 16;
  }
  return list;
}
