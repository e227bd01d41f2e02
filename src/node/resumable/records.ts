// A unit is finished once it has a record: what it found, and those of its bytes that are not in a draft.
// Each process appends records to a batch of its own, and renames that into done/ when all that it speaks of is flushed.
import { closeSync, fstatSync, ftruncateSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { type Bytes, checkRange } from '../../formats/bytes.js';
import { readAt } from '../input-files.js';
import { withFile, writeAt } from '../output-files.js';
import { parsedOrUndefined, randomTag, unlessMissing } from './disk.js';
import type { Placed } from './slots.js';
import { damaged, type WorkFolder } from './work-folder.js';

/** Milliseconds between batches. Quick units thus share a flush, and slow ones do not wait for it. */
const INTERVAL = 100;

/** Some bytes of an output file. */
export interface Part {
  readonly file: number;
  /** In that file. Without it, the file is joined from its parts in the order of the units. */
  readonly offset?: number;
  /** In the batch. Without it, they are in the draft. */
  readonly at?: number;
  readonly length: number;
}

export interface UnitRecord {
  readonly unit: number;
  readonly batch: string;
  readonly parts: readonly Part[];
  readonly facts: unknown;
}

interface Batch {
  readonly path: string;
  readonly descriptor: number;
  readonly drafts: Set<string>;
  size: number;
  /** Where its last whole record ends. */
  recorded: number;
}

export class Journal {
  private readonly folder: WorkFolder;
  private batch?: Batch;
  /** Of the unit that is being written. */
  private parts: Part[] = [];
  private saving?: Promise<void>;
  private resting?: NodeJS.Timeout;
  private failure?: unknown;

  constructor(folder: WorkFolder) {
    this.folder = folder;
  }

  /** Adds to the current unit's piece of a joined file. */
  append(file: number, bytes: Uint8Array): void {
    const at = this.write(bytes);
    const last = this.parts.at(-1);
    if (last?.file === file && last.offset === undefined)
      this.parts[this.parts.length - 1] = { ...last, length: last.length + bytes.length };
    else this.parts.push({ file, at, length: bytes.length });
  }

  place({ file, offset, bytes }: Placed): void {
    if (typeof bytes === 'number') {
      this.open().drafts.add(this.folder.draft(file));
      this.parts.push({ file, offset, length: bytes });
    } else if (bytes.length > 0)
      this.parts.push({ file, offset, at: this.write(bytes), length: bytes.length });
  }

  /** Ends the current unit's record. */
  record(unit: number, facts: unknown): void {
    if (this.failure) throw this.failure;
    const batch = this.open();
    const text = Buffer.from(JSON.stringify({ unit, start: batch.recorded, parts: this.parts, facts }));
    const length = Buffer.alloc(4);
    length.writeUInt32LE(text.length);
    this.write(Buffer.concat([text, length]));
    batch.recorded = batch.size;
    this.parts = [];
    this.saveSoon();
  }

  /** Saves every whole record. This takes no more room, so it works on a full disk too. */
  async close(): Promise<void> {
    await this.saving;
    clearTimeout(this.resting);
    await this.save();
    if (this.failure) throw this.failure;
  }

  private open(): Batch {
    if (this.batch) return this.batch;
    const path = this.folder.scratch();
    this.batch = { path, descriptor: openSync(path, 'wx'), drafts: new Set(), size: 0, recorded: 0 };
    return this.batch;
  }

  /** Returns where the bytes went. */
  private write(bytes: Uint8Array): number {
    const batch = this.open();
    writeAt(batch.descriptor, bytes, batch.size);
    batch.size += bytes.length;
    return batch.size - bytes.length;
  }

  private saveSoon(): void {
    if (this.saving || this.resting || !this.batch || this.parts.length > 0) return;
    this.saving = this.save().then(() => {
      this.saving = undefined;
      this.resting = setTimeout(() => {
        this.resting = undefined;
        this.saveSoon();
      }, INTERVAL);
    });
  }

  private async save(): Promise<void> {
    const { batch, folder } = this;
    if (!batch) return;
    this.batch = undefined;
    try {
      try {
        ftruncateSync(batch.descriptor, batch.recorded);
      } finally {
        closeSync(batch.descriptor);
      }
      if (batch.recorded === 0) return rmSync(batch.path, { force: true });
      await folder.flush([batch.path, ...batch.drafts, folder.inside('drafts')]);
      renameSync(batch.path, folder.inside('done', `batch-${randomTag()}`));
    } catch (error) {
      this.failure ??= error;
    }
  }
}

function isIndex(value: unknown, end: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < end;
}

/** A record ends with its text and the length of that, so a batch is read from its end. */
function readBatch(folder: WorkFolder, batch: string, records: Map<number, UnitRecord>): void {
  const { units, files } = folder.manifest;
  const broken = (): Error => damaged(folder.path, `Its ${basename(batch)} is damaged.`);
  withFile(batch, 'r', (descriptor) => {
    for (let end = fstatSync(descriptor).size; end > 0; ) {
      if (end < 4) throw broken();
      const length = Buffer.from(readAt(descriptor, end - 4, 4)).readUInt32LE();
      const from = end - 4 - length;
      if (from < 0) throw broken();
      const text = new TextDecoder().decode(readAt(descriptor, from, length));
      const { unit, start, parts, facts } = parsedOrUndefined(text) ?? {};
      const isPart = (part: Part | null): boolean =>
        isIndex(part?.file, files.length) &&
        isIndex(part.length, Infinity) &&
        (part.at === undefined || isIndex(part.at, from - part.length + 1));
      if (!(isIndex(unit, units.length) && isIndex(start, from + 1))) throw broken();
      if (!(Array.isArray(parts) && parts.every(isPart))) throw broken();
      records.set(unit, { unit, batch, parts, facts });
      end = start;
    }
  });
}

/** The records of a folder, by unit. */
export class Records {
  private readonly byUnit = new Map<number, UnitRecord>();
  private readonly folder: WorkFolder;
  private readonly read = new Set<string>();

  constructor(folder: WorkFolder) {
    this.folder = folder;
  }

  /** Reads any new batches, and returns the units that still have no record. */
  missing(): number[] {
    for (const batch of this.folder.batches()) {
      if (!this.read.has(batch)) unlessMissing(() => readBatch(this.folder, batch, this.byUnit));
      this.read.add(batch);
    }
    return [...this.folder.manifest.units.keys()].filter((unit) => !this.byUnit.has(unit));
  }

  inOrder(): UnitRecord[] {
    return [...this.byUnit.values()].sort((a, b) => a.unit - b.unit);
  }
}

/** Parts that are in one batch, as one run of bytes. */
export function pieceOf(batch: string, parts: readonly Part[]): Bytes {
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  return {
    size,
    read(offset, length) {
      checkRange(size, offset, length);
      const bytes = new Uint8Array(length);
      withFile(batch, 'r', (descriptor) => {
        let start = 0;
        for (const { at = 0, length: count } of parts) {
          const [from, to] = [Math.max(start, offset), Math.min(start + count, offset + length)];
          if (to > from) bytes.set(readAt(descriptor, at + from - start, to - from), from - offset);
          start += count;
        }
      });
      return bytes;
    },
  };
}
