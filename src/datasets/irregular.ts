// Models whose samples are not evenly spaced, put on a regular grid by interpolating slowness.
import { show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import { evenStep, withCoordinates } from '../formats/coordinates.js';
import { badFile, readerOf, type StoredArray } from '../formats/stored-array.js';
import type { SampleTable } from '../formats/text/sample-table.js';
import { axisNames, perAxis } from '../grid/grid.js';
import { gridScattered } from '../numerics/scattered.js';
import { velocityUnitNamed } from '../units.js';
import { type Dataset, datasetOf, rangeOf } from './dataset.js';
import type { FileOptions } from './options.js';
import { cellsIn, derived, mapSlowness, resampleMap } from './reshape.js';

/** Here --shape or --spacing choose the new grid, over the samples' own extent. */
function chosenSpacing(
  { shape, spacing, origin, sampling }: FileOptions,
  extent: readonly number[],
): number[] | undefined {
  if (
    origin !== undefined ||
    sampling === 'cell' ||
    (shape && spacing !== undefined) ||
    (shape && shape.length !== extent.length)
  ) {
    throw new RaybeamError(
      'invalid-argument',
      `The samples are uneven, so they are gridded on nodes over their own extent. Give --spacing or a --shape of ${extent.length} sizes, and no --origin or --sampling cell.`,
    );
  }
  return shape
    ? extent.map((length, axis) => length / (shape[axis] - 1))
    : spacing === undefined
      ? undefined
      : perAxis('spacing', spacing, extent.length);
}

const withoutGrid = (options: FileOptions): FileOptions => ({
  ...options,
  shape: undefined,
  spacing: undefined,
});

/** An array whose `positions` are uneven along some axis. By default each axis gets its finest step. */
export function unevenDataset(
  array: StoredArray,
  positions: readonly (readonly number[])[],
  options: FileOptions,
): Dataset {
  const directions = positions.map((list) => (list[list.length - 1] < list[0] ? -1 : 1));
  const sorted = datasetOf(
    { ...array, metadata: { ...array.metadata, spacing: directions } },
    withoutGrid(options),
  );
  const long = positions.filter((list) => list.length > 1);
  const nodes = axisNames(long.length).map((name) =>
    long[sorted.axes.indexOf(name)].toSorted((a, b) => a - b),
  );
  const extent = nodes.map((list) => list[list.length - 1] - list[0]);
  const finest = nodes.map(
    (list) => evenStep(list) ?? rangeOf(list.slice(1).map((position, index) => position - list[index])).min,
  );
  const spacing =
    chosenSpacing(options, extent) ??
    finest.map((step, axis) => extent[axis] / Math.ceil(extent[axis] / step - 1e-3));
  const shape = cellsIn(extent, spacing).map((cells) => cells + 1);
  const maps = nodes.map((list, axis) => resampleMap(list, shape[axis], spacing[axis], false));
  const note = `The coordinates are uneven, so slowness is interpolated to a spacing of ${show(spacing)}; --spacing says otherwise.`;
  const regular = derived(sorted, shape, { spacing, origin: nodes.map(([first]) => first) }, () =>
    mapSlowness(sorted.values(sorted.precision), sorted.shape, maps),
  );
  return { ...regular, notes: [...sorted.notes, note] };
}

/** `gap` says why the rows are no grid. */
export async function scatteredDataset(
  { coordinates, values, unit, notes }: SampleTable,
  gap: string,
  options: FileOptions,
): Promise<Dataset> {
  if (coordinates.length === 3)
    throw new RaybeamError('unsupported', `${gap} Only 2-D samples can be scattered.`);
  const bad = values.findIndex((speed) => !(speed > 0 && Number.isFinite(speed)));
  if (bad >= 0)
    throw badFile(
      `The scattered sample at ${show(coordinates.map(({ positions }) => positions[bad]))} is ${show(values[bad])}, but speeds must be positive.`,
    );

  // The corners of the samples' extent show what the columns' names and units do to their numbers.
  const ranges = coordinates.map(({ positions }) => rangeOf(positions));
  const frame = withCoordinates(
    {
      format: 'table',
      sizes: [2, 2],
      precision: 'float64',
      metadata: { velocityUnit: velocityUnitNamed(unit ?? '') },
      notes,
      read: readerOf(values),
    },
    coordinates.map((axis, index) => ({ ...axis, positions: [ranges[index].min, ranges[index].max] })),
  );
  const spans = frame.metadata.spacing ?? [];
  const extent = spans.map(Math.abs);
  const spacing = chosenSpacing(options, extent);
  if (!spacing)
    throw new RaybeamError(
      'missing-metadata',
      `${gap} If they are scattered, give --spacing or --shape for the grid to put them on.`,
    );
  const shape = cellsIn(extent, spacing).map((cells) => cells + 1);
  const [xs, zs] = coordinates.map(({ positions }, axis) => {
    const { min, max } = ranges[axis];
    return positions.map(
      (position) => (extent[axis] * (spans[axis] < 0 ? max - position : position - min)) / (max - min),
    );
  });
  const gridded = await gridScattered(
    xs,
    zs,
    values.map((speed) => 1 / speed),
    { shape, spacing, origin: [0, 0] },
  );
  const origin = frame.metadata.origin?.map((first, axis) => first + Math.min(0, spans[axis]));
  const note = `${values.length} scattered samples are interpolated in slowness over their triangles; ${gridded.outside} nodes outside those take the nearest.`;
  const metadata = { ...frame.metadata, spacing, origin };
  return datasetOf(
    {
      ...frame,
      sizes: shape,
      metadata,
      notes: [...notes, note],
      read: readerOf(gridded.values.map((slowness) => 1 / slowness)),
    },
    withoutGrid(options),
  );
}
