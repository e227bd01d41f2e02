// Makes each draft whole from the records. Whoever does so writes the same bytes, so it may be redone, or done twice at once.
import { closeSync, existsSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { type Bytes, bytesOf } from '../../formats/bytes.js';
import { throwIfCancelled } from '../../jobs.js';
import { bytesIn, chunksOf, withFile, writeAt, writingAsync } from '../output-files.js';
import { type Part, pieceOf, type UnitRecord } from './records.js';
import { BLOCK } from './slots.js';
import { damaged, type WorkFolder } from './work-folder.js';

/** A file's bytes after its head, from the piece of each unit that has one. */
export type Join = (pieces: readonly Bytes[]) => Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface JobFile {
  readonly path: string;
  readonly head: Uint8Array | string;
  /** How it is filled: by joining pieces, by tables in the slots of a shared draft, or by one table alone. */
  readonly kind: 'joined' | 'shared' | 'alone';
  readonly join?: Join;
}

/** What one unit has of one file. */
type Share = Pick<UnitRecord, 'batch' | 'parts'>;

export function* concatenated(pieces: readonly Bytes[]): Generator<Uint8Array> {
  for (const piece of pieces) yield* chunksOf(piece);
}

function sharesByFile(files: readonly JobFile[], records: readonly UnitRecord[]): Share[][] {
  const shares = files.map((): Share[] => []);
  for (const { batch, parts } of records)
    for (const file of new Set(parts.map((part) => part.file)))
      shares[file].push({ batch, parts: parts.filter((part) => part.file === file) });
  return shares;
}

/** Refuses a draft that has lost bytes, as to a purge of old files or a copy that was cut short. */
export function checkDrafts(
  folder: WorkFolder,
  files: readonly JobFile[],
  records: readonly UnitRecord[],
  kinds: readonly JobFile['kind'][],
): void {
  const ends = files.map(() => 0);
  for (const { file, offset = 0, at, length } of records.flatMap(({ parts }) => parts))
    if (at === undefined) ends[file] = Math.max(ends[file], offset + length);
  for (const [file, { path, kind }] of files.entries()) {
    if (!kinds.includes(kind)) continue;
    const size = statSync(folder.draft(file), { throwIfNoEntry: false })?.size ?? -1;
    if (size < ends[file] && !folder.is('whole'))
      throw damaged(folder.path, `The draft of ${path} is missing or cut short.`);
  }
}

/** The head and the tables' ragged ends make up just the blocks that no table wrote. */
function fillGaps(draft: string, head: Uint8Array, shares: readonly Share[]): void {
  const isKept = ({ at }: Part): boolean => at !== undefined;
  const ends = shares.flatMap(({ batch, parts }) =>
    parts.filter(isKept).map((part) => ({ offset: part.offset ?? 0, piece: pieceOf(batch, [part]) })),
  );
  const block = new Uint8Array(BLOCK);
  withFile(draft, 'r+', (descriptor) => {
    let end = 0;
    for (const { offset, piece } of [{ offset: 0, piece: bytesOf(head) }, ...ends]) {
      const bytes = piece.read(0, piece.size);
      for (end = offset; end < offset + bytes.length; ) {
        const part = bytes.subarray(end - offset, end - offset + BLOCK - (end % BLOCK));
        block.set(part, end % BLOCK);
        end += part.length;
        if (end % BLOCK === 0) writeAt(descriptor, block, end - BLOCK);
      }
    }
    const fileEnd = shares.at(-1)?.parts.at(-1);
    if (fileEnd && isKept(fileEnd)) writeAt(descriptor, block.subarray(0, end % BLOCK), end - (end % BLOCK));
  });
}

async function writeJoined(
  scratch: string,
  { head, join = concatenated }: JobFile,
  shares: readonly Share[],
  signal: AbortSignal | undefined,
): Promise<void> {
  const descriptor = openSync(scratch, 'wx');
  try {
    let size = writeAt(descriptor, bytesIn(head), 0);
    for await (const bytes of join(shares.map(({ batch, parts }) => pieceOf(batch, parts)))) {
      size += writeAt(descriptor, bytes, size);
      // Lets an interrupt in.
      await setImmediate();
      throwIfCancelled(signal);
    }
  } finally {
    closeSync(descriptor);
  }
}

export async function assemble(
  folder: WorkFolder,
  files: readonly JobFile[],
  records: readonly UnitRecord[],
  signal: AbortSignal | undefined,
): Promise<void> {
  checkDrafts(folder, files, records, ['shared', 'alone']);
  const shares = sharesByFile(files, records);
  const scratches = new Map<number, string>();
  const filled: string[] = [];
  try {
    for (const [index, file] of files.entries()) {
      const draft = folder.draft(index);
      await writingAsync(file.path, async () => {
        if (file.kind === 'shared') {
          fillGaps(draft, bytesIn(file.head), shares[index]);
          filled.push(draft);
        } else if (file.kind === 'joined' && !existsSync(draft)) {
          const scratch = folder.scratch();
          scratches.set(index, scratch);
          await writeJoined(scratch, file, shares[index], signal);
        }
      });
    }
    await folder.flush([...filled, ...scratches.values()]);
    for (const [index, scratch] of scratches) renameSync(scratch, folder.draft(index));
  } catch (error) {
    for (const scratch of scratches.values()) rmSync(scratch, { force: true });
    throw error;
  }
  await folder.flush([folder.inside('drafts')]);
  folder.mark('whole');
}
