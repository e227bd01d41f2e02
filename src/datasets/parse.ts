// A model by its path, among files on a disk or in memory. Both go one way, so their messages are the same.
import { checkChoice, checkOptions, show } from '../checks.js';
import { RaybeamError, withinAsync } from '../errors.js';
import { type Bytes, bytesOf, type Opener } from '../formats/bytes.js';
import type { Precision } from '../grid/indexing.js';
import { asSection } from './dataset.js';
import { type Model, modelOf, openDataset } from './model.js';
import { FILE_OPTIONS, type FileOptions, OBSTACLE_OPTIONS, type ObstacleOptions } from './options.js';

export interface ReadModelOptions extends FileOptions, ObstacleOptions {
  /** How the speeds are held. Default `'float32'`. */
  precision?: Precision;
}

/** The bytes of each file, by its path. */
export type ModelFiles = Readonly<Record<string, Uint8Array | ArrayBuffer>>;

export function checkPath(name: string, path: unknown): void {
  if (typeof path !== 'string' || path === '') {
    throw new RaybeamError('invalid-argument', `${name} must be a file's path, but is ${show(path)}.`);
  }
}

export function checkModelOptions(caller: string, path: string, options: ObstacleOptions, own: string): void {
  checkPath('The model', path);
  checkOptions(caller, options, [...FILE_OPTIONS, ...OBSTACLE_OPTIONS, own]);
  const { topography, mask, zeroIsVoid = false } = options;
  checkChoice('zeroIsVoid', zeroIsVoid, [true, false]);
  for (const [name, file] of Object.entries({ topography, mask }))
    if (file !== undefined) checkPath(name, file);
}

export async function openModel(
  caller: string,
  path: string,
  open: Opener,
  options: ReadModelOptions,
): Promise<Model> {
  checkModelOptions(caller, path, options, 'precision');
  const { precision = 'float32', topography, mask, zeroIsVoid, ...fileOptions } = options;
  checkChoice('precision', precision, ['float32', 'float64']);
  const dataset = asSection(await openDataset(path, open, fileOptions));
  return withinAsync(path, () => modelOf(dataset, open, options));
}

/** Without its `.` and `..`, since a header may name the file beside it as ./data.bin. */
function plainPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

function openerOf(files: ModelFiles): Opener {
  if (Object.prototype.toString.call(files) !== '[object Object]')
    throw new RaybeamError(
      'invalid-argument',
      `The files must be an object of bytes by name, such as { 'vp.npy': bytes }, but are ${show(files)}.`,
    );
  const known = new Map<string, Bytes>();
  for (const [path, data] of Object.entries(files)) {
    if (!(data instanceof Uint8Array || data instanceof ArrayBuffer))
      throw new RaybeamError(
        'invalid-argument',
        `${path}: A file must be a Uint8Array or an ArrayBuffer, but is ${show(data)}. For a Blob, await its arrayBuffer().`,
      );
    known.set(plainPath(path), bytesOf(data instanceof Uint8Array ? data : new Uint8Array(data)));
  }
  return (path) => known.get(plainPath(path));
}

/** `readModel` for files in memory. `files` holds the one at `path`, and any that it or the options refer to. */
export async function parseModel(
  path: string,
  files: ModelFiles,
  options: ReadModelOptions = {},
): Promise<Model> {
  return openModel('parseModel', path, openerOf(files), options);
}
