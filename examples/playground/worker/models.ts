// Opens a model, and tells the page what it needs to draw it.
import { anisotropic, firstArrivals, Grid, isotropic, type Medium, type Point, RaybeamError } from 'raybeam';
import { type Model, parseModel } from 'raybeam/formats';
import { BUILT_INS, type BuiltIn } from '../built-ins.js';
import type { Description, ModelChoice, Raster } from '../jobs.js';
import { roundStep } from '../numbers.js';
import { latestOf, sampleShape, surfaceAt } from './sampling.js';
import { highestFrequency } from './waves.js';

const MOST_PIXELS = 2048;
const FRONT_COUNT = 16;

function builtInModel({ about, grid: layout, lengthUnit, velocity: formula, solid }: BuiltIn): Model {
  const grid = new Grid(layout);
  // Rays are far quicker through samples than through a function.
  const { velocity } = isotropic({ grid, velocity: formula });
  const medium = solid ? anisotropic({ grid, velocity, ...solid }) : isotropic({ grid, velocity });
  return { medium, lengthUnit, notes: [about] };
}

async function namedBytes(file: File): Promise<[string, ArrayBuffer]> {
  try {
    return [file.name, await file.arrayBuffer()];
  } catch (cause) {
    throw new RaybeamError(
      'cannot-read',
      `${file.name}: This is a folder, or has changed, or is too large.`,
      {
        cause,
      },
    );
  }
}

export async function openModel(choice: ModelChoice): Promise<Model> {
  if ('builtIn' in choice) return builtInModel(BUILT_INS[choice.builtIn]);
  const files = Object.fromEntries(await Promise.all(choice.files.map(namedBytes)));
  const model = await parseModel(choice.path, files, choice.options);
  const { shape } = model.medium.grid;
  if (shape.length !== 2)
    throw new RaybeamError(
      'unsupported',
      `${choice.path}: The playground shows 2-D models, and this one has ${shape.join(' × ')} nodes. raybeam table --plot draws slices in 3-D.`,
    );
  return model;
}

/** Of a node, or of a cell's centre. */
function coordinateOf({ grid, sampling }: Medium, index: number, axis: number): number {
  return grid.origin[axis] + (index + (sampling === 'cell' ? 0.5 : 0)) * grid.spacing[axis];
}

/** 0 in air and in voids. */
function speedOf(medium: Medium, column: number, row: number): number {
  const rows = medium.grid.shape[1] - (medium.sampling === 'cell' ? 1 : 0);
  const isInAir = coordinateOf(medium, row, 1) < surfaceAt(medium, coordinateOf(medium, column, 0));
  return isInAir ? 0 : medium.velocity[column * rows + row];
}

/** No more of the speeds than a screen can show. */
function speedsOf(medium: Medium): Raster<Float32Array> {
  const full = sampleShape(medium);
  const shape = full.map((count) => Math.min(count, MOST_PIXELS));
  const nearest = (index: number, axis: number): number =>
    Math.floor(((index + 0.5) * full[axis]) / shape[axis]);
  const values = new Float32Array(shape[0] * shape[1]).map((_, at) =>
    speedOf(medium, nearest(Math.floor(at / shape[1]), 0), nearest(at % shape[1], 1)),
  );
  return { shape, isOnNodes: medium.sampling === 'node', values };
}

/** A quarter of the way along and down, or the next sample that waves can enter. */
function openPlace(medium: Medium): Point {
  const [columns, rows] = sampleShape(medium);
  const first = (columns >> 2) * rows + (rows >> 2);
  for (let nth = 0; nth < columns * rows; nth++) {
    const [column, row] = [Math.floor((first + nth) / rows) % columns, (first + nth) % rows];
    if (speedOf(medium, column, row) > 0)
      return [coordinateOf(medium, column, 0), coordinateOf(medium, row, 1)];
  }
  return medium.grid.end;
}

export function describe({ medium, lengthUnit, notes }: Model, choice: ModelChoice): Description {
  const { shape, spacing, origin, end, geographic } = medium.grid;
  const source = 'builtIn' in choice ? BUILT_INS[choice.builtIn].source : openPlace(medium);
  // One interval for all sources, so that the lines do not jump in a drag.
  const interval = roundStep(latestOf(firstArrivals(medium, { source }).values) / FRONT_COUNT || 1);
  const { minVelocity, maxVelocity } = medium;
  return {
    ...{ shape, spacing, origin, end, geographic, lengthUnit, minVelocity, maxVelocity },
    ...{ speeds: speedsOf(medium), source, interval, frequency: highestFrequency(medium), notes },
  };
}
