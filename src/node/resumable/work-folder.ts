// OUT.unfinished, where a job keeps its work until the output is whole. docs/clusters.md specifies it.
// Any number of processes use it at once and any may be killed, so each change of state is one atomic call.
import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { RaybeamError } from '../../errors.js';
import { codeOf, flush, randomTag, readVersioned, unlessMissing, VERSION } from './disk.js';

export const FOLDER_SUFFIX = '.unfinished';
const FORMAT = 'raybeam-job';
const MANIFEST = 'manifest.json';
const WORK_NAME = /^work-[0-9a-f]{12}$/;
/** How often, and for how many milliseconds, to wait for a process that is changing the folder too. */
const [PATIENCE, PAUSE] = [20, 50];

export interface Manifest {
  /** The version of the package. */
  readonly raybeam: string;
  /** Their hash. Null for a job of one unit, which is not resumed. */
  readonly inputs: string | null;
  /** The folder of all the rest. No two jobs have the same, so a process that outlives its job cannot write into the next. */
  readonly work: string;
  readonly units: readonly string[];
  /** The outputs, from the folder that holds this one. */
  readonly files: readonly string[];
}

export function damaged(folder: string, fault: string): RaybeamError {
  return new RaybeamError('bad-file', `${folder}: ${fault} Delete this folder to start afresh.`);
}

function isTexts(list: unknown): list is string[] {
  return Array.isArray(list) && list.every((item) => typeof item === 'string');
}

function readManifest(folder: string): Manifest | undefined {
  const fields = readVersioned(join(folder, MANIFEST), FORMAT);
  if (!fields) return undefined;
  const { raybeam, inputs, work, units, files } = fields;
  const hasInputs = typeof inputs === 'string' || inputs === null;
  if (hasInputs && typeof work === 'string' && WORK_NAME.test(work) && isTexts(units) && isTexts(files))
    return { raybeam: String(raybeam), inputs, work, units, files };
  throw damaged(folder, `Its ${MANIFEST} is not that of an unfinished job.`);
}

/** It is renamed first, so that nobody sees a part of it. */
function removeWork(folder: string, work: string): void {
  const gone = join(folder, `work-${randomTag()}`);
  unlessMissing(() => renameSync(join(folder, work), gone));
  try {
    rmSync(gone, { recursive: true, force: true });
  } catch {
    // Another process is removing it too, or has a file open in it. The last one to end tidies up.
  }
}

function removeIfBare(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds another job, or files that are not ours.
  }
}

/** Removes what killed processes left of a folder that has no manifest. */
export function tidy(folder: string): void {
  const names = unlessMissing(() => readdirSync(folder));
  if (!names || names.includes(MANIFEST)) return;
  for (const name of names) if (WORK_NAME.test(name)) removeWork(folder, name);
  removeIfBare(folder);
}

/** Fails if `to` exists. */
function claim(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch (error) {
    // Some file systems have no hard links.
    if (existsSync(to)) throw error;
    renameSync(from, to);
  }
}

export class WorkFolder {
  readonly path: string;
  readonly manifest: Manifest;
  /** Whether this process made it. */
  readonly isNew: boolean;

  private constructor(path: string, manifest: Manifest, isNew: boolean) {
    this.path = path;
    this.manifest = manifest;
    this.isNew = isNew;
  }

  static at(path: string): WorkFolder | undefined {
    const manifest = readManifest(path);
    return manifest && new WorkFolder(path, manifest, false);
  }

  /** The job's folder, made if need be with these empty drafts. That of another job gives way only if nothing in it is finished. */
  static async open(
    path: string,
    job: Omit<Manifest, 'work'>,
    drafts: readonly number[],
  ): Promise<WorkFolder> {
    for (let attempt = 0; attempt < 2 * PATIENCE; attempt++) {
      const found = WorkFolder.at(path);
      if (!found) {
        const made = new WorkFolder(path, { ...job, work: `work-${randomTag()}` }, true);
        if (await made.make(drafts)) return made;
      } else if (!found.isResumable) found.remove();
      else if (!existsSync(found.inside('done'))) {
        // Whoever is removing it may have been killed.
        if (attempt < PATIENCE) await setTimeout(PAUSE);
        else found.remove();
      } else if (found.manifest.inputs === job.inputs) return found;
      else if (!found.removeIfEmpty() && found.batches().length > 0) throw found.refusal(job);
    }
    throw new RaybeamError('cannot-write', `${path}: Other runs keep changing this folder. Stop them first.`);
  }

  /** Only then is it worth flushing anything to the disk. */
  get isResumable(): boolean {
    return this.manifest.inputs !== null;
  }

  /** False once the job has been finished, deleted or replaced. */
  get isCurrent(): boolean {
    return readManifest(this.path)?.work === this.manifest.work;
  }

  inside(...names: string[]): string {
    return join(this.path, this.manifest.work, ...names);
  }

  draft(file: number): string {
    return this.inside('drafts', String(file));
  }

  /** A path that no other writer has. */
  scratch(): string {
    return this.inside(`scratch-${randomTag()}`);
  }

  batches(): string[] {
    const names = unlessMissing(() => readdirSync(this.inside('done'))) ?? [];
    return names.filter((name) => name.startsWith('batch-')).map((name) => this.inside('done', name));
  }

  /** `sharded`: shards have a part in the job. `whole`: every draft is ready for its name. */
  mark(state: 'sharded' | 'whole'): void {
    writeFileSync(this.inside(state), '');
  }

  is(state: 'sharded' | 'whole'): boolean {
    return existsSync(this.inside(state));
  }

  async flush(paths: readonly string[]): Promise<void> {
    if (this.isResumable) await flush(paths);
  }

  remove(): void {
    if (this.isCurrent) rmSync(join(this.path, MANIFEST), { force: true });
    removeWork(this.path, this.manifest.work);
    removeIfBare(this.path);
  }

  /** Says whether it did. */
  removeIfEmpty(): boolean {
    try {
      // This fails if a unit is finished, even at this moment, and succeeds for only one process.
      rmdirSync(this.inside('done'));
    } catch {
      return false;
    }
    this.remove();
    return true;
  }

  /** False if another process was quicker. */
  private async make(drafts: readonly number[]): Promise<boolean> {
    const text = `${JSON.stringify({ format: FORMAT, version: VERSION, ...this.manifest })}\n`;
    try {
      if (!existsSync(this.path)) mkdirSync(this.path);
      for (const name of ['', 'done', 'drafts', 'old']) mkdirSync(this.inside(name));
      for (const file of drafts) writeFileSync(this.draft(file), '');
      writeFileSync(this.inside(MANIFEST), text);
      await this.flush([this.inside(MANIFEST)]);
      claim(this.inside(MANIFEST), join(this.path, MANIFEST));
      return true;
    } catch (error) {
      removeWork(this.path, this.manifest.work);
      if (['EEXIST', 'ENOENT', 'ESTALE'].includes(codeOf(error))) return false;
      removeIfBare(this.path);
      throw error;
    }
  }

  private refusal({ raybeam }: Pick<Manifest, 'raybeam'>): RaybeamError {
    const other =
      this.manifest.raybeam === raybeam
        ? 'a run with other inputs: the model, the points or the options differ'
        : `raybeam ${this.manifest.raybeam}, and this is ${raybeam}`;
    return new RaybeamError(
      'invalid-argument',
      `${this.path}: This holds finished work of ${other}. Repeat that run to complete it, delete this folder to start afresh, or choose another name for the output.`,
    );
  }
}
