// Output appears under its final name only when all of it is whole.
import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Layout } from '../datasets/layouts.js';
import { RaybeamError } from '../errors.js';
import type { Bytes } from '../formats/bytes.js';
import type { FloatArray, Precision } from '../grid/indexing.js';

/** Samples written at a time. */
const CHUNK = 1 << 18;
/** Failures that lie with the machine, not with the path that the user gave. */
const MACHINE_FAULTS = ['ENOSPC', 'EDQUOT', 'EIO', 'EFBIG', 'EMFILE'];

function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof RaybeamError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    const reason = message.replace(/, \w+( '.*)?$/s, '');
    throw new RaybeamError(
      MACHINE_FAULTS.includes(code) ? 'cannot-write' : 'invalid-argument',
      `${path}: Cannot write there (${reason}).`,
      { cause: error },
    );
  }
}

/** A place in a file that is not yet under its final name. */
export interface Slot {
  readonly path: string;
  readonly draft: string;
  readonly offset: number;
  readonly precision: Precision;
}

/** Any thread may write its own slot. */
export function writeSamples({ path, draft, offset, precision }: Slot, values: FloatArray): void {
  const Samples = precision === 'float32' ? Float32Array : Float64Array;
  writing(path, () => {
    const descriptor = openSync(draft, 'r+');
    try {
      for (let start = 0; start < values.length; start += CHUNK) {
        const part = values.subarray(start, start + CHUNK);
        const chunk = part instanceof Samples ? part : new Samples(part);
        const position = offset + start * Samples.BYTES_PER_ELEMENT;
        for (let done = 0; done < chunk.byteLength; ) {
          done += writeSync(descriptor, chunk, done, chunk.byteLength - done, position + done);
        }
      }
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Node's own recursive mkdir never returns where the system calls a folder missing yet will not make it. */
function makeFolder(folder: string): void {
  if (existsSync(folder) || dirname(folder) === folder) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another job may have made it meanwhile.
    if (!existsSync(folder)) throw error;
  }
}

function identityOf(stats: Stats | undefined): string | undefined {
  return stats && `${stats.dev}:${stats.ino}`;
}

/** The files of one job, kept as drafts beside their final names until `commit`. */
export class OutputFiles {
  private readonly drafts = new Map<string, string>();
  private readonly targets = new Set<string>();
  private readonly tag = randomBytes(4).toString('hex');
  private readonly inputs: Set<string | undefined>;

  constructor(inputPaths: Iterable<string> = []) {
    this.inputs = new Set(
      [...inputPaths].map((path) => identityOf(statSync(path, { throwIfNoEntry: false }))),
    );
  }

  get paths(): string[] {
    return [...this.drafts.keys()];
  }

  /** Starts a file, making its folder if need be. Call before the work, so that a bad path stops it. */
  create(path: string, head: Uint8Array | string = ''): void {
    const refuse = (reason: string): RaybeamError =>
      new RaybeamError('invalid-argument', `${path}: ${reason}`);
    writing(path, () => {
      makeFolder(dirname(resolve(path)));
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile())
        throw refuse('This exists and is no plain file. Choose another name for the output.');
      if (existing && this.inputs.has(identityOf(existing)))
        throw refuse('This is an input too. Choose another name for the output.');
      if (this.has(path)) throw refuse('Two outputs have this name.');
      const draft = join(dirname(path), `.raybeam-${this.tag}-${this.drafts.size}.partial`);
      this.targets.add(resolve(path));
      this.drafts.set(path, draft);
      writeFileSync(draft, head, { flag: 'wx' });
    });
  }

  /** Starts all the files of a layout, and returns a slot for each of its layers. */
  createAll({ files, layers, precision }: Layout): Slot[] {
    for (const { path, head } of files) this.create(path, head);
    return layers.map(({ path, offset }) => ({ path, draft: this.draftOf(path), offset, precision }));
  }

  append(path: string, data: Uint8Array | string): void {
    writing(path, () => appendFileSync(this.draftOf(path), data));
  }

  has(path: string): boolean {
    return this.targets.has(resolve(path));
  }

  /** Starts a file and fills it from another. */
  copy(path: string, bytes: Bytes): void {
    this.create(path);
    for (let at = 0; at < bytes.size; at += 4 * CHUNK)
      this.append(path, bytes.read(at, Math.min(4 * CHUNK, bytes.size - at)));
  }

  /** Appends many short texts, a few thousand at a time. */
  appendAll(path: string, texts: Iterable<string>): void {
    let pending: string[] = [];
    for (const text of texts) {
      if (pending.push(text) < 8192) continue;
      this.append(path, pending.join(''));
      pending = [];
    }
    this.append(path, pending.join(''));
  }

  commit(): void {
    for (const [path, draft] of this.drafts) writing(path, () => renameSync(draft, path));
  }

  discard(): void {
    for (const draft of this.drafts.values()) rmSync(draft, { force: true });
  }

  private draftOf(path: string): string {
    const draft = this.drafts.get(path);
    if (!draft) throw new Error(`${path} was not created.`);
    return draft;
  }
}

/** Runs a job. If it succeeds its files appear, and their paths are returned; if not, none is left. */
export async function withOutputFiles(
  inputPaths: Iterable<string>,
  job: (outputs: OutputFiles) => Promise<void>,
): Promise<string[]> {
  const outputs = new OutputFiles(inputPaths);
  try {
    await job(outputs);
    outputs.commit();
    return outputs.paths;
  } catch (error) {
    outputs.discard();
    throw error;
  }
}
