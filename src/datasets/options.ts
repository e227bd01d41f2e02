import { checkChoice, checkOptions, flagOf, isList, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { checkSampleType } from '../formats/binary/samples.js';
import { checkSize } from '../grid/grid.js';
import type { Sampling } from '../media/property.js';
import { checkUnits, type LengthUnit, type VelocityUnit } from '../units.js';

/** What a model's file does not say. Each overrides the file's header. Lists are in (x, [y,] z) order. */
export interface FileOptions {
  /** The number of values along each axis: nodes, or cells if the sampling is by cell. */
  shape?: readonly number[];
  spacing?: number | readonly number[];
  /** The first node. By cell, that is the first cell's corner. */
  origin?: number | readonly number[];
  /** The type of raw samples, such as `'float32'`, `'int16be'` or `'>f8'`. */
  dtype?: string;
  /** The file's axes, slowest first: `'zx'` for rows of depth. Default `'xz'` or `'xyz'`. */
  axes?: string;
  sampling?: Sampling;
  lengthUnit?: LengthUnit;
  velocityUnit?: VelocityUnit;
  /** Which array or column to read, where a file has several. */
  variable?: string;
  /** Which speeds to read from a 1-D model, or from a file with both vp and vs. Default `'P'` for a 1-D model. */
  phase?: 'P' | 'S';
  /** x and y are degrees on a sphere. */
  geographic?: boolean;
  /** That sphere's radius, in the length unit. Default: a 1-D model's own, or the Earth's. */
  radius?: number;
}

/** Where a model's waves cannot go. Each overrides a JSON medium's property. */
export interface ObstacleOptions {
  /** A file of the surface's z: one for each column of nodes, or a table of points. */
  topography?: string;
  /** A file shaped like the model, which is not zero where waves cannot go. */
  mask?: string;
  /** Waves cannot go where the speed is zero. */
  zeroIsVoid?: boolean;
}

export const OBSTACLE_OPTIONS = ['topography', 'mask', 'zeroIsVoid'];

export const FILE_OPTIONS = [
  'shape',
  'spacing',
  'origin',
  'dtype',
  'axes',
  'sampling',
  'lengthUnit',
  'velocityUnit',
  'variable',
  'phase',
  'geographic',
  'radius',
];

function checkShape(shape: unknown): void {
  const sizes = isList(shape) ? Array.from(shape) : [];
  if (
    sizes.length < 1 ||
    sizes.length > 3 ||
    !sizes.every((size) => Number.isInteger(size) && (size as number) > 0)
  ) {
    throw new RaybeamError(
      'invalid-grid',
      `The shape must be 1 to 3 positive whole numbers, but is ${show(shape)}.`,
    );
  }
  checkSize(sizes as number[]);
}

/** Checks what can be checked without the file, and spells the units and axes in one way. */
export function checkFileOptions(options: FileOptions): FileOptions {
  checkOptions('A model file', options, FILE_OPTIONS);
  if (options.shape !== undefined) checkShape(options.shape);
  if (options.dtype !== undefined) checkSampleType(options.dtype);
  if (options.sampling !== undefined) checkChoice('sampling', options.sampling, ['node', 'cell']);
  if (options.geographic !== undefined) checkChoice('geographic', options.geographic, [true, false]);
  if (options.variable !== undefined && typeof options.variable !== 'string') {
    throw new RaybeamError(
      'invalid-argument',
      `The variable must be a name, but is ${show(options.variable)}.`,
    );
  }
  const phase =
    options.phase === undefined
      ? undefined
      : checkChoice('phase', String(options.phase).toUpperCase(), ['P', 'S']);
  const axes =
    options.axes === undefined ? undefined : String(options.axes).toLowerCase().replace(/[\s,]/g, '');
  if (axes !== undefined && !['xz', 'xyz'].includes([...axes].sort().join(''))) {
    throw new RaybeamError(
      'invalid-argument',
      `The axes must be an order of xz or xyz, slowest first, but are ${show(options.axes)}.`,
    );
  }
  return { ...options, ...checkUnits(options), axes, phase };
}

/** An option that would be ignored is an error. */
export function refuseOptions(
  options: FileOptions,
  names: readonly (keyof FileOptions)[],
  file: string,
): void {
  const given = names.find((name) => options[name] !== undefined);
  if (!given) return;
  throw new RaybeamError('invalid-argument', `${flagOf(given)} does not apply to ${file}. Leave it out.`);
}

/** `over` laid on `base`, where undefined changes nothing. */
export function overlay<Options extends object>(base: Options, over: Options): Options {
  return { ...base, ...Object.fromEntries(Object.entries(over).filter(([, value]) => value !== undefined)) };
}
