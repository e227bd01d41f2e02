// Turns an array as it lies in a file into one in our own axis order.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { badFile, type Metadata, type StoredArray } from '../formats/stored-array.js';
import { axisNames, checkSize, EARTH_RADIUS_KM, Grid, perAxis } from '../grid/grid.js';
import { allocateFloats, countOf, type FloatArray, type Precision, stridesOf } from '../grid/indexing.js';
import type { IsotropicMedium } from '../media/isotropic.js';
import type { Medium } from '../media/medium.js';
import type { Sampling } from '../media/property.js';
import { convertLength } from '../units.js';
import type { Model } from './model.js';
import { type FileOptions, overlay } from './options.js';

/** A file that holds one of a medium's properties. */
export interface PropertyFile extends Pick<FileOptions, 'dtype' | 'axes' | 'variable'> {
  readonly path: string;
}

/** A model or a set of tables. Lists are in (x, [y,] z) order. */
export interface Dataset {
  readonly format: string;
  /** The shape of one array of values. */
  readonly shape: readonly number[];
  /** The file's axes, slowest first. */
  readonly axes: string;
  readonly precision: Precision;
  readonly metadata: Metadata & { readonly origin: readonly number[]; readonly sampling: Sampling };
  readonly extruded?: boolean;
  readonly notAModel?: string;
  readonly spacingHint?: string;
  /** Those of a JSON medium, not yet read. */
  readonly obstacles?: {
    readonly topography?: number | PropertyFile;
    readonly mask?: PropertyFile;
    readonly zeroIsVoid?: boolean;
  };
  /** The layers or the stiffness of a JSON medium, which the values only sample. */
  readonly model?: Model;
  /** Adds a JSON medium's other properties to the model of its speeds. */
  readonly complete?: (model: Model<IsotropicMedium>) => Promise<Medium>;
  /** The medium is anisotropic, and the values are its qP speeds along its own axis. */
  readonly isAxial?: boolean;
  readonly notes: readonly string[];
  /** Reads the values, z fastest, into an array that the caller may keep. `layer` picks a source's table. */
  values(precision: Precision, layer?: number): FloatArray;
}

/** Values read at a time. */
const CHUNK = 1 << 16;

function defaultAxes(dimensions: number): string {
  return axisNames(dimensions).join('');
}

/** The array with as many sizes as the model has axes. */
function fitted(array: StoredArray, options: FileOptions): StoredArray {
  const { shape } = options;
  const { sizes, metadata } = array;
  const wanted = shape?.length ?? options.axes?.length;
  const byCell = (options.sampling ?? metadata.sampling) === 'cell';
  const isLine = sizes.length === 2 && array.axes?.length === 2;
  const keepsAll =
    sizes.length === wanted ||
    (!wanted && (isLine || (byCell && sizes.length <= 3 && (array.axes ?? sizes).length === sizes.length)));
  const kept = sizes.map((_, axis) => axis).filter((axis) => keepsAll || sizes[axis] !== 1);
  const pick = (list: readonly number[]): number[] => kept.map((axis) => list[axis]);
  const squeezed: StoredArray = {
    ...array,
    sizes: pick(sizes),
    axes: array.axes?.length === kept.length ? array.axes : undefined,
    metadata: {
      ...metadata,
      spacing: metadata.spacing && pick(metadata.spacing),
      origin: metadata.origin && pick(metadata.origin),
    },
  };
  if (!shape) return squeezed;

  const count = countOf(sizes);
  if (count !== countOf(shape)) {
    throw badFile(
      `The file holds ${count} values, but the shape ${shape.join(' × ')} needs ${countOf(shape)}. Check --shape, and that the file is whole.`,
    );
  }
  const axes =
    options.axes ?? (squeezed.axes?.length === shape.length ? squeezed.axes : defaultAxes(shape.length));
  if (axes.length !== shape.length)
    throw new RaybeamError(
      'invalid-argument',
      `The axes ${axes} do not fit a shape of ${shape.length} sizes.`,
    );
  const inFileOrder = [...axes].map((name) => shape[defaultAxes(shape.length).indexOf(name)]);
  if (inFileOrder.join() === squeezed.sizes.join()) return squeezed;
  // The same sizes in another order are far likelier a mistake about the axes than a wish to reshape.
  if (inFileOrder.toSorted().join() === squeezed.sizes.toSorted().join()) {
    throw new RaybeamError(
      'ambiguous-input',
      `The file's array is ${squeezed.sizes.join(' × ')}, but the shape ${shape.join(',')} with axes ${axes} means ` +
        `${inFileOrder.join(' × ')}. --shape is always in ${axisNames(shape.length)} order; --axes gives the file's order, such as zx for rows of depth.`,
    );
  }
  const reshaped = squeezed.sizes.length > 1 && !array.looseSizes;
  const sameRank = squeezed.sizes.length === shape.length;
  return {
    ...squeezed,
    sizes: inFileOrder,
    axes: sameRank ? squeezed.axes : undefined,
    columnMajor: squeezed.sizes.length > 1 && array.columnMajor,
    extruded: false,
    metadata: sameRank ? squeezed.metadata : { ...metadata, spacing: undefined, origin: undefined },
    notes: reshaped
      ? [...array.notes, `The file's ${sizes.join(' × ')} values are read as ${inFileOrder.join(' × ')}.`]
      : array.notes,
  };
}

/** Copies values from the file's order. `steps` is how far the target index moves along each of `sizes`. */
function copyInto(
  target: FloatArray,
  array: StoredArray,
  first: number,
  sizes: number[],
  steps: number[],
): void {
  const [outer, middle, inner] = [1, 1, ...sizes].slice(-3);
  const [outerStep, middleStep, innerStep] = [0, 0, ...steps].slice(-3);
  const start = steps.reduce((index, step, axis) => index + (step < 0 ? -step * (sizes[axis] - 1) : 0), 0);
  const rowsAtOnce = Math.ceil(CHUNK / inner);
  for (let firstRow = 0; firstRow < outer * middle; firstRow += rowsAtOnce) {
    const rowCount = Math.min(rowsAtOnce, outer * middle - firstRow);
    const chunk = array.read(first + firstRow * inner, rowCount * inner);
    for (let row = firstRow, from = 0; row < firstRow + rowCount; row++) {
      const to = start + Math.floor(row / middle) * outerStep + (row % middle) * middleStep;
      for (let along = 0; along < inner; along++) target[to + along * innerStep] = chunk[from++];
    }
  }
}

/** Checks the array's size and settles its geometry. Reads no values. */
export function datasetOf(stored: StoredArray, options: FileOptions): Dataset {
  const array = fitted(stored, options);
  const { sizes, metadata } = array;
  if (sizes.includes(0)) throw badFile(`The array is empty: its shape is ${sizes.join(' × ')}.`);
  if (sizes.length < 2 && options.shape === undefined && array.axes !== 'z')
    throw new RaybeamError(
      'missing-metadata',
      `The file holds ${countOf(sizes)} values but not their shape. Give --shape nx,nz or nx,ny,nz.`,
    );
  if (sizes.length > 3) throw badFile(`The array is ${sizes.join(' × ')}, but a model has 2 or 3 axes.`);
  checkSize(sizes);
  const dimensions = sizes.length;
  const axes = options.axes ?? array.axes ?? defaultAxes(dimensions);
  if (axes.length !== dimensions) {
    throw new RaybeamError(
      'invalid-argument',
      `The axes ${axes} do not fit the file's array of ${sizes.join(' × ')}.`,
    );
  }

  const ours = (list: readonly number[]): number[] =>
    axisNames(dimensions).map((name) => list[axes.indexOf(name)]);
  const shape = ours(sizes);
  const backward = sizes.map((_, axis) => (metadata.spacing?.[axis] ?? 1) < 0);
  const lowest = sizes.map((size, axis) => {
    const step = metadata.spacing?.[axis] ?? 0;
    const toCorner = array.centred && options.sampling === 'cell' ? Math.abs(step) / 2 : 0;
    return (metadata.origin?.[axis] ?? 0) + Math.min(0, (size - 1) * step) - toCorner;
  });
  const spacing =
    options.spacing === undefined
      ? metadata.spacing && ours(metadata.spacing).map(Math.abs)
      : perAxis('spacing', options.spacing, dimensions);
  if (spacing?.some((step) => step <= 0))
    throw new RaybeamError('invalid-grid', `The spacing must be positive, but is ${show(spacing)}.`);
  const steps = [...axes].map(
    (name, axis) => (backward[axis] ? -1 : 1) * stridesOf(shape)[defaultAxes(dimensions).indexOf(name)],
  );
  const inStorageOrder = (list: readonly number[]): number[] =>
    array.columnMajor ? list.toReversed() : [...list];
  const assumed = !options.axes && !array.axes;
  const { lengthUnit, velocityUnit, geographic, radius } = options;
  return {
    format: array.format,
    shape,
    axes,
    precision: array.precision,
    metadata: {
      ...overlay(metadata, { lengthUnit, velocityUnit, geographic, radius }),
      spacing,
      origin: options.origin === undefined ? ours(lowest) : perAxis('origin', options.origin, dimensions),
      sampling: options.sampling ?? metadata.sampling ?? 'node',
    },
    extruded: array.extruded && axes === array.axes,
    notAModel: array.notAModel,
    spacingHint: array.spacingHint,
    notes: assumed
      ? [...array.notes, `The file's axes are taken as ${axes}, slowest first; --axes says otherwise.`]
      : array.notes,
    values(precision, layer = 0) {
      const values = allocateFloats(countOf(shape), precision);
      copyInto(values, array, layer * values.length, inStorageOrder(sizes), inStorageOrder(steps));
      return values;
    },
  };
}

/** The 2-D model that an extruded one stands for. Any other dataset is returned as it is. */
export function asSection(dataset: Dataset): Dataset {
  if (!dataset.extruded) return dataset;
  const { metadata, shape } = dataset;
  return {
    ...dataset,
    shape: shape.slice(1),
    axes: 'xz',
    extruded: false,
    metadata: { ...metadata, spacing: metadata.spacing?.slice(1), origin: metadata.origin.slice(1) },
    notes: [
      ...dataset.notes,
      "The file's two planes are equal, so it is read as a 2-D model whose x is the file's y.",
    ],
    values(precision) {
      const plane = allocateFloats(shape[1] * shape[2], precision);
      plane.set(dataset.values(precision).subarray(0, plane.length));
      return plane;
    },
  };
}

/** The grid of nodes. By cell it has one more along each axis than there are values. */
export function gridOf({
  shape,
  metadata,
  spacingHint,
}: Pick<Dataset, 'shape' | 'metadata' | 'spacingHint'>): Grid {
  const { spacing, origin, sampling, geographic, lengthUnit = 'km' } = metadata;
  if (!spacing)
    throw new RaybeamError(
      'missing-metadata',
      `${spacingHint ?? 'The file does not say how far apart its values are.'} Give --spacing.`,
    );
  const radius =
    metadata.radius ?? (geographic ? convertLength(EARTH_RADIUS_KM, 'km', lengthUnit) : undefined);
  return new Grid({
    shape: shape.map((size) => (sampling === 'cell' ? size + 1 : size)),
    spacing,
    origin,
    geographic,
    radius,
  });
}

export interface ValueRange {
  /** Of the finite values. Both are NaN if there are none. */
  readonly min: number;
  readonly max: number;
  readonly notFinite: number;
}

export function rangeOf(values: ArrayLike<number>): ValueRange {
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let notFinite = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!Number.isFinite(value)) notFinite++;
    else {
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  return min <= max ? { min, max, notFinite } : { min: Number.NaN, max: Number.NaN, notFinite };
}
