// A job of many units, such as sources, that survives being killed and can be split among processes and hosts.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative } from 'node:path';
import type { Layout } from '../../datasets/layouts.js';
import { type ErrorCode, RaybeamError } from '../../errors.js';
import { throwIfCancelled } from '../../jobs.js';
import { deepFingerprintOf } from '../fingerprint.js';
import { bytesIn, inBatches, OutputNames, writeFault, writing, writingAsync } from '../output-files.js';
import { assemble, checkDrafts, type JobFile, type Join } from './assemble.js';
import { codeOf } from './disk.js';
import { publish } from './publish.js';
import { readReceipt, removeReceipt, renewedReceipt, stampOf, writeReceipt } from './receipt.js';
import { Journal, Records } from './records.js';
import { checkShard, type Shard, shardOf } from './shards.js';
import type { JobSlot, Placed } from './slots.js';
import { FOLDER_SUFFIX, tidy, WorkFolder } from './work-folder.js';

/** After these, the same inputs may well succeed. */
const PASSING_FAULTS: readonly ErrorCode[] = ['cancelled', 'cannot-write'];

export interface Work {
  /** Their names, for people. */
  readonly units: readonly string[];
  /** All that decides the units' bytes, as plain data. */
  inputs(): unknown;
  /** Does these units, in any order. For each it writes to the job, and then calls `record`. */
  solve(units: readonly number[]): Promise<void>;
  /** Refuses bad input that only `solve` would meet. It is called before the work is delegated. */
  check?(): void;
  /** Makes what is no part of the job, such as a picture, once every unit is finished. */
  conclude?(): Promise<void>;
}

export interface JobOptions {
  readonly shard?: Shard;
  /** Solves nothing here, and has `submit` start those of `count` shards that have work. */
  readonly delegate?: { readonly count: number; submit(shards: readonly number[]): void };
  readonly signal?: AbortSignal;
  /** If it is cancelled or meets bad input, a job that this call began leaves nothing. */
  readonly discardsUnfinished?: boolean;
}

export interface JobResult<Facts> {
  /** None until the output is whole. */
  readonly files: string[];
  readonly folder: string;
  /** Each unit that is finished, whoever did it, in order. */
  readonly finished: readonly { readonly unit: number; readonly facts: Facts }[];
  /** Counts of units: those that this run did, and those that nobody has. */
  readonly solved: number;
  readonly left: number;
}

/** Name the files first, which touches none, and then `run` it. `Facts` must survive JSON. */
export class Job<Facts> {
  private readonly out: string;
  private readonly folderPath: string;
  private readonly names: OutputNames;
  private readonly files: JobFile[] = [];
  private readonly indices = new Map<string, number>();
  private running?: { readonly folder: WorkFolder; readonly journal: Journal };
  private solved = 0;

  /** The work folder is named after `out`. */
  constructor(out: string, inputPaths: Iterable<string> = []) {
    this.out = out;
    this.folderPath = out + FOLDER_SUFFIX;
    this.names = new OutputNames(inputPaths);
  }

  /** Names a file that is its head, and then what the units append, in their order or as `join` has it. */
  create(path: string, head: Uint8Array | string = '', join?: Join): void {
    this.add({ path, head, kind: 'joined', join });
  }

  /** Names the files of a layout. While the job runs, the result gives each layer's slot. */
  createAll({ files, layers, precision }: Layout): (layer: number) => JobSlot {
    const counts = new Map<string, number>();
    for (const { path } of layers) counts.set(path, (counts.get(path) ?? 0) + 1);
    for (const { path, head } of files) {
      const isAlone = counts.get(path) === 1 && head.length === 0;
      this.add({ path, head, kind: isAlone ? 'alone' : counts.has(path) ? 'shared' : 'joined' });
    }
    return (layer) => {
      const { path, offset } = layers[layer];
      const [{ folder }, file] = [this.state(), this.indexOf(path)];
      const scratch = this.files[file].kind === 'alone' ? folder.scratch() : undefined;
      return { path, file, offset, precision, draft: folder.draft(file), scratch };
    };
  }

  /** Checks the name of a file that `conclude` writes. */
  reserve(path: string): void {
    this.names.claim(path);
  }

  has(path: string): boolean {
    return this.names.has(path);
  }

  append(path: string, data: Uint8Array | string): void {
    writing(path, () => this.state().journal.append(this.indexOf(path), bytesIn(data)));
  }

  appendAll(path: string, texts: Iterable<string>): void {
    for (const text of inBatches(texts)) this.append(path, text);
  }

  /** Takes what `fillSlot` returned. */
  place(placed: readonly Placed[]): void {
    for (const part of placed) writing(this.files[part.file].path, () => this.state().journal.place(part));
  }

  /** Says that all that was appended and placed since the last record is this unit's, and is all of it. */
  record(unit: number, facts: Facts): void {
    writing(this.out, () => this.state().journal.record(unit, facts));
    this.solved++;
  }

  async run(work: Work, options: JobOptions): Promise<JobResult<Facts>> {
    const { out, folderPath, paths } = this;
    if (options.shard !== undefined) checkShard(options.shard);
    if (options.delegate) work.check?.();
    this.names.makeFolders();
    const isSharded = (options.shard ?? options.delegate) !== undefined;
    const manifest = await writingAsync(out, async () => this.manifestOf(work, isSharded));
    const alreadyWhole = async (): Promise<JobResult<Facts> | undefined> => {
      const receipt = readReceipt(out);
      if (receipt?.inputs !== manifest.inputs || receipt.stamp !== stampOf(paths)) return undefined;
      const leftOver = WorkFolder.at(folderPath);
      if (leftOver?.manifest.inputs === manifest.inputs) leftOver.remove();
      tidy(folderPath);
      if (!options.delegate) await work.conclude?.();
      return this.whole(receipt.facts);
    };
    const earlier = await alreadyWhole();
    if (earlier) return earlier;
    const shared = [...this.files.keys()].filter((file) => this.files[file].kind === 'shared');
    const folder = await writingAsync(folderPath, () => WorkFolder.open(folderPath, manifest, shared));
    // The last shard may have ended since we looked.
    const meanwhile = await alreadyWhole();
    if (meanwhile) return meanwhile;
    try {
      if (isSharded) folder.mark('sharded');
      return await this.advance(folder, work, options);
    } catch (error) {
      if (folder.isCurrent) throw this.stopped(folder, error, options);
      const receipt = renewedReceipt(out, folder, paths);
      tidy(folderPath);
      if (receipt) return this.whole(receipt.facts);
      throw new RaybeamError(
        'cannot-write',
        `${folderPath}: This was deleted while the job ran, perhaps by another run with the same output.`,
        { cause: error },
      );
    }
  }

  private get paths(): string[] {
    return this.files.map(({ path }) => path);
  }

  private add(file: JobFile): void {
    this.names.claim(file.path);
    this.indices.set(file.path, this.files.push(file) - 1);
  }

  private indexOf(path: string): number {
    const index = this.indices.get(path);
    if (index === undefined) throw new Error(`${path} was not created.`);
    return index;
  }

  private state(): NonNullable<typeof this.running> {
    if (!this.running) throw new Error('The job is not running.');
    return this.running;
  }

  private manifestOf({ units, inputs }: Work, isSharded: boolean): Parameters<typeof WorkFolder.open>[1] {
    const { out, paths } = this;
    const { version: raybeam } = createRequire(import.meta.url)('../../../../package.json');
    const real = new Map(
      [...new Set([out, ...paths].map(dirname))].map((path) => [path, realpathSync(path)]),
    );
    const realOf = (path: string): string => join(real.get(dirname(path)) ?? '', basename(path));
    const files = paths.map((path) => relative(dirname(realOf(out)), realOf(path)));
    // One table has nothing to go on from, and is spared the hash and the flushes.
    const isResumable = units.length > 1 || isSharded || WorkFolder.at(this.folderPath) || readReceipt(out);
    const heads = this.files.map(({ kind, head }) => (kind === 'shared' ? head.length : kind));
    const hash = isResumable ? deepFingerprintOf([raybeam, units, files, heads, inputs()]) : null;
    return { raybeam, inputs: hash, units, files };
  }

  private whole(facts: readonly unknown[]): JobResult<Facts> {
    const finished = facts.map((own, unit) => ({ unit, facts: own as Facts }));
    return { files: this.paths, folder: this.folderPath, finished, solved: this.solved, left: 0 };
  }

  private async advance(folder: WorkFolder, work: Work, options: JobOptions): Promise<JobResult<Facts>> {
    const { shard, delegate, signal } = options;
    const records = new Records(folder);
    const missing = records.missing();
    checkDrafts(folder, this.files, records.inOrder(), ['shared']);
    const shardAmong = (count: number, unit: number): number => shardOf(unit, work.units.length, count);
    if (delegate) {
      const shards = new Set(missing.map((unit) => shardAmong(delegate.count, unit)));
      // If only the finishing is left, any one shard does it.
      delegate.submit(shards.size > 0 ? [...shards] : [1]);
    } else {
      const own = missing.filter(
        (unit) => !shard || shardAmong(shard.count, unit) === (shard.index || shard.count),
      );
      if (own.length > 0) await unlessOvertaken(folder, this.solve(folder, work, own));
    }
    const left = records.missing().length;
    if (!folder.isCurrent) throw new Error('The job has ended.');
    const finished = records.inOrder().map(({ unit, facts }) => ({ unit, facts: facts as Facts }));
    if (left > 0 || delegate) return { files: [], folder: folder.path, finished, solved: this.solved, left };

    throwIfCancelled(signal);
    if (!folder.is('whole'))
      await unlessOvertaken(folder, assemble(folder, this.files, records.inOrder(), signal));
    await work.conclude?.();
    const { out, paths } = this;
    const allFacts = finished.map(({ facts }) => facts);
    await publish(folder, paths);
    if (folder.is('sharded')) writeReceipt(out, folder, paths, allFacts);
    else if (readReceipt(out)?.work !== folder.manifest.work) removeReceipt(out);
    folder.remove();
    tidy(folder.path);
    renewedReceipt(out, folder, paths);
    return this.whole(allFacts);
  }

  private async solve(folder: WorkFolder, work: Work, units: readonly number[]): Promise<void> {
    const journal = new Journal(folder);
    this.running = { folder, journal };
    try {
      await work.solve(units);
    } finally {
      this.running = undefined;
      await journal.close();
    }
  }

  /** Keeps the folder if it is worth keeping, and then adds to the error how to go on. */
  private stopped(folder: WorkFolder, cause: unknown, options: JobOptions): unknown {
    const error = /^E[A-Z]+$/.test(codeOf(cause)) ? writeFault(this.out, cause) : cause;
    const code = error instanceof RaybeamError ? error.code : undefined;
    const isBadInput = code !== undefined && !PASSING_FAULTS.includes(code);
    const isOwn = folder.isNew && !folder.is('sharded');
    if (
      !folder.isResumable ||
      (options.discardsUnfinished && isOwn && (isBadInput || code === 'cancelled'))
    ) {
      folder.remove();
      return error;
    }
    // Other shards may be at their first units.
    const isUnused = isBadInput ? folder.isNew || !options.delegate : !folder.is('sharded');
    if ((isUnused && folder.removeIfEmpty()) || code === 'bad-file' || options.delegate) return error;
    const total = folder.manifest.units.length;
    const finished = total - new Records(folder).missing().length;
    const remedy = isBadInput ? 'Delete it before a run with other inputs' : 'Run the same again to go on';
    const advice = `${finished} of ${total} sources are finished, and kept in ${folder.path}. ${remedy}.`;
    const message = `${String((error as Error).message ?? error).replace(/\.?$/, '.')} ${advice}`;
    return code ? new RaybeamError(code, message, { cause: error }) : new Error(message, { cause: error });
  }
}

/** Another process may complete the drafts and take them away, which makes our own steps fail and needless. */
async function unlessOvertaken(folder: WorkFolder, step: Promise<void>): Promise<void> {
  try {
    await step;
  } catch (error) {
    if (!folder.is('whole')) throw error;
  }
}
