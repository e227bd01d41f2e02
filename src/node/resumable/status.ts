// How far an unfinished job has come.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RaybeamError } from '../../errors.js';
import { codeOf, unlessMissing } from './disk.js';
import { Records } from './records.js';
import { FOLDER_SUFFIX, WorkFolder } from './work-folder.js';

export interface JobStatus {
  readonly folder: string;
  readonly units: readonly string[];
  readonly missing: readonly number[];
  /** The outputs that it will write. */
  readonly files: readonly string[];
}

/** A job beside `path` that writes this file, or files with this root. */
function neighbourOf(path: string): WorkFolder | undefined {
  const [parent, name] = [dirname(path), basename(path)];
  const isOurs = (file: string): boolean => file === name || file.startsWith(`${name}.`);
  try {
    return readdirSync(parent)
      .filter((other) => other.endsWith(FOLDER_SUFFIX) && other.startsWith(`${name.split('.')[0]}.`))
      .map((other) => WorkFolder.at(join(parent, other)))
      .find((folder) => folder?.manifest.files.some(isOurs));
  } catch {
    // A folder that may well be another output's must not keep this file from being read.
    return undefined;
  }
}

/** `path` is the work folder, the output, one of its files, or their root. Undefined if no job is under way there. */
export function jobStatus(path: string): JobStatus | undefined {
  const bare = path.replace(/(?<=.)\/+$/, '');
  try {
    const folder =
      WorkFolder.at(bare.endsWith(FOLDER_SUFFIX) ? bare : bare + FOLDER_SUFFIX) ?? neighbourOf(bare);
    if (!folder) return undefined;
    const missing = unlessMissing(() => new Records(folder).missing());
    if (!missing || !folder.isCurrent) return undefined;
    const { units, files } = folder.manifest;
    return {
      folder: folder.path,
      units,
      missing,
      files: files.map((file) => join(dirname(folder.path), file)),
    };
  } catch (error) {
    if (!/^E[A-Z]+$/.test(codeOf(error))) throw error;
    throw new RaybeamError('cannot-read', `${path}: ${(error as Error).message}`, { cause: error });
  }
}
