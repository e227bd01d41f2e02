// Output appears under its final name only when all of it is whole.
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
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
const MACHINE_FAULTS = ['ENOSPC', 'EDQUOT', 'EIO', 'EFBIG', 'EMFILE', 'ESTALE'];

export function writeFault(path: string, error: unknown): RaybeamError {
  if (error instanceof RaybeamError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  const reason = message.replace(/, \w+( '.*)?$/s, '');
  return new RaybeamError(
    MACHINE_FAULTS.includes(code) ? 'cannot-write' : 'invalid-argument',
    `${path}: Cannot write there (${reason}).`,
    { cause: error },
  );
}

export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw writeFault(path, error);
  }
}

export function writingAsync<Result>(path: string, action: () => Promise<Result>): Promise<Result> {
  return action().catch((error) => Promise.reject(writeFault(path, error)));
}

export function withFile<Result>(
  path: string,
  flags: string,
  action: (descriptor: number) => Result,
): Result {
  const descriptor = openSync(path, flags);
  try {
    return action(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Returns the number of bytes. */
export function writeAt(descriptor: number, bytes: Uint8Array, position: number): number {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 1 << 30), position + done);
  return bytes.length;
}

export function bytesIn(data: ArrayBufferView | string): Uint8Array {
  return typeof data === 'string'
    ? new TextEncoder().encode(data)
    : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

export function sampleBytes(values: FloatArray, precision: Precision): Uint8Array {
  const Samples = precision === 'float32' ? Float32Array : Float64Array;
  return bytesIn(values instanceof Samples ? values : new Samples(values));
}

export function* chunksOf(bytes: Bytes): Generator<Uint8Array> {
  for (let at = 0; at < bytes.size; at += 4 * CHUNK)
    yield bytes.read(at, Math.min(4 * CHUNK, bytes.size - at));
}

/** Many short texts, joined a few thousand at a time. */
export function* inBatches(texts: Iterable<string>): Generator<string> {
  let pending: string[] = [];
  for (const text of texts) {
    if (pending.push(text) < 8192) continue;
    yield pending.join('');
    pending = [];
  }
  yield pending.join('');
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
  writing(path, () =>
    withFile(draft, 'r+', (descriptor) => {
      for (let start = 0, position = offset; start < values.length; start += CHUNK)
        position += writeAt(
          descriptor,
          sampleBytes(values.subarray(start, start + CHUNK), precision),
          position,
        );
    }),
  );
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

/** The names of one job's outputs. */
export class OutputNames {
  private readonly targets = new Set<string>();
  /** Folders, each with a file that is to be in it. */
  private readonly unmade = new Map<string, string>();
  private readonly inputPaths: Iterable<string>;
  private inputs?: Set<string | undefined>;

  /** The inputs are looked at when the first name is claimed. */
  constructor(inputPaths: Iterable<string>) {
    this.inputPaths = inputPaths;
  }

  /** Refuses a name that cannot be an output's. */
  claim(path: string): void {
    const refuse = (reason: string): RaybeamError =>
      new RaybeamError('invalid-argument', `${path}: ${reason}`);
    this.inputs ??= new Set(
      [...this.inputPaths].map((input) => identityOf(statSync(input, { throwIfNoEntry: false }))),
    );
    writing(path, () => {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing && !existing.isFile())
        throw refuse('This exists and is no plain file. Choose another name for the output.');
      if (existing && this.inputs?.has(identityOf(existing)))
        throw refuse('This is an input too. Choose another name for the output.');
      if (this.has(path)) throw refuse('Two outputs have this name.');
      this.targets.add(resolve(path));
      this.unmade.set(dirname(resolve(path)), path);
    });
  }

  /** Makes the folders of the names that were claimed, if need be, and refuses any that cannot be written in. */
  makeFolders(): void {
    for (const [folder, path] of this.unmade)
      writing(path, () => {
        makeFolder(folder);
        accessSync(folder, constants.W_OK);
      });
    this.unmade.clear();
  }

  has(path: string): boolean {
    return this.targets.has(resolve(path));
  }
}

/** The files of one job, kept as drafts beside their final names until `commit`. */
export class OutputFiles {
  private readonly drafts = new Map<string, string>();
  private readonly tag = randomBytes(4).toString('hex');
  private readonly names: OutputNames;

  constructor(inputPaths: Iterable<string> = []) {
    this.names = new OutputNames(inputPaths);
  }

  get paths(): string[] {
    return [...this.drafts.keys()];
  }

  /** Starts a file, making its folder if need be. Call before the work, so that a bad path stops it. */
  create(path: string, head: Uint8Array | string = ''): void {
    this.names.claim(path);
    this.names.makeFolders();
    const draft = join(dirname(path), `.raybeam-${this.tag}-${this.drafts.size}.partial`);
    this.drafts.set(path, draft);
    writing(path, () => writeFileSync(draft, head, { flag: 'wx' }));
  }

  /** Starts all the files of a layout, and returns a slot for each of its layers. */
  createAll({ files, layers, precision }: Layout): Slot[] {
    for (const { path, head } of files) this.create(path, head);
    return layers.map(({ path, offset }) => ({ path, draft: this.draftOf(path), offset, precision }));
  }

  append(path: string, data: Uint8Array | string): void {
    writing(path, () => appendFileSync(this.draftOf(path), data));
  }

  appendAll(path: string, texts: Iterable<string>): void {
    for (const text of inBatches(texts)) this.append(path, text);
  }

  commit(): void {
    for (const [path, draft] of this.drafts) writing(path, () => renameSync(draft, path));
  }

  discard(): void {
    for (const draft of this.drafts.values()) if (existsSync(draft)) rmSync(draft);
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
