// The few things that resumable jobs ask of a file system.
import { randomBytes } from 'node:crypto';
import { closeSync, fsync, openSync, readFileSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { isJsonObject, type JsonObject } from '../../formats/text/json.js';

/** Of the work folder and the receipt. */
export const VERSION = 1;
/** Files that are flushed at once, which lets the file system share the cost among them. */
const FLUSHED_AT_ONCE = 64;

export function randomTag(): string {
  return randomBytes(6).toString('hex');
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

/** Undefined if a file or folder that `action` needs is not there. NFS calls it stale if another host removed it. */
export function unlessMissing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ESTALE', 'ENAMETOOLONG'].includes(codeOf(error))) return undefined;
    throw error;
  }
}

async function flushOne(path: string): Promise<void> {
  const isFolder = statSync(path).isDirectory();
  try {
    const descriptor = openSync(path, isFolder ? 'r' : 'r+');
    await promisify(fsync)(descriptor).finally(() => closeSync(descriptor));
  } catch (error) {
    // Not every system can flush a folder.
    if (!isFolder) throw error;
  }
}

/** Returns once these files and folders would outlast a crash of the machine. */
export async function flush(paths: readonly string[]): Promise<void> {
  for (let start = 0; start < paths.length; start += FLUSHED_AT_ONCE)
    await Promise.all(paths.slice(start, start + FLUSHED_AT_ONCE).map(flushOne));
}

export function parsedOrUndefined(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined if there is no such file, and without fields if it is not of this format. */
export function readVersioned(path: string, format: string): JsonObject | undefined {
  const text = unlessMissing(() => readFileSync(path, 'utf8'));
  if (text === undefined) return undefined;
  const fields = parsedOrUndefined(text);
  if (fields?.format !== format) return {};
  if (fields.version === VERSION) return fields;
  throw new RaybeamError(
    'unsupported',
    `${path}: Its version is ${show(fields.version)}, and this raybeam reads ${VERSION}. Upgrade raybeam.`,
  );
}
