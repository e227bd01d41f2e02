// A model as rows of x, [y,] z, v in any order: on a grid, or scattered.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { countOf, stridesOf } from '../../grid/indexing.js';
import { velocityUnitNamed } from '../../units.js';
import type { Choice } from '../containers/choose.js';
import { type AxisCoordinates, withCoordinates } from '../coordinates.js';
import { badFile, readerOf, type StoredArray } from '../stored-array.js';
import { type Column, columnFor, dataRows, type Header, isCoordinate, numberReader } from './columns.js';
import type { Rows } from './rows.js';

export interface SampleTable {
  /** One for each axis, with a position for each row. */
  readonly coordinates: readonly (AxisCoordinates & { readonly positions: Float64Array })[];
  readonly values: Float64Array;
  readonly unit?: string;
  readonly notes: readonly string[];
}

function valueColumn(header: Header, { variable, phase }: Choice): Column {
  const others = header.columns.filter(
    (column) => column.title !== '' && !isCoordinate(column) && column.role !== 'name',
  );
  const named = (word: string): Column[] =>
    others.filter(
      ({ title }) => title.toLowerCase().split(/[\s([]/)[0] === word.toLowerCase() || title === word,
    );
  const speeds = others.filter(({ role }) =>
    phase ? role === `v${phase.toLowerCase()}` : role === 'velocity' || role === 'vp' || role === 'vs',
  );
  const found = variable !== undefined ? named(variable) : speeds.length > 0 || phase ? speeds : others;
  if (found.length === 1 && !(found[0].role === 'time' && variable === undefined)) return found[0];
  throw new RaybeamError(
    'ambiguous-input',
    `Line ${header.line}: beside its coordinates the table has ${others.map(({ title }) => title).join(', ') || 'no column'}. Pick the speeds with --variable.`,
  );
}

function readColumns(rows: Rows, header: Header, columns: readonly Column[]): Float64Array[] {
  const numberIn = numberReader(rows, header, columns);
  const lists = columns.map((): number[] => []);
  for (const row of dataRows(rows, header)) {
    for (let index = 0; index < columns.length; index++) lists[index].push(numberIn(row, columns[index]));
  }
  if (lists[0].length === 0)
    throw badFile(`The table has no rows beneath its header on line ${header.line}.`);
  return lists.map((list) => Float64Array.from(list));
}

export function parseSampleTable(rows: Rows, header: Header, choice: Choice): SampleTable {
  const axes = [
    columnFor(header, 'x', 'longitude'),
    columnFor(header, 'y', 'latitude'),
    columnFor(header, 'z', 'depth', 'elevation'),
  ].filter((column) => column !== undefined);
  const value = valueColumn(header, choice);
  const [values, ...positions] = readColumns(rows, header, [value, ...axes]);
  const coordinates = axes.map(({ role = '', unit }, axis) => ({
    name: role,
    unit,
    positions: positions[axis],
  }));
  // A section of a 3-D survey has a column that never changes.
  const varying = coordinates.filter((axis) =>
    axis.positions.some((position) => position !== axis.positions[0]),
  );
  if (varying.length < 2) throw badFile('The rows lie along one line, but a model needs two axes.');
  return { coordinates: varying, values, unit: value.unit, notes: [] };
}

/** A matrix of three or four columns, as a table. */
export function tableOfMatrix({ sizes: [count, width], read }: StoredArray): SampleTable {
  const all = read(0, count * width);
  const column = (index: number): Float64Array =>
    new Float64Array(count).map((_, row) => all[row * width + index]);
  const names = width === 3 ? ['x', 'z'] : ['x', 'y', 'z'];
  return {
    coordinates: names.map((name, axis) => ({ name, positions: column(axis) })),
    values: column(width - 1),
    notes: [`The columns are taken as ${names.join(', ')}, v; a header would say otherwise.`],
  };
}

/** The distinct positions in rising order, or for longitudes from after their widest gap, and each row's rank among them. */
function ranked({ name, positions }: SampleTable['coordinates'][number]): {
  levels: number[];
  rankOf: Map<number, number>;
} {
  let sorted = [...new Set(positions)].sort((a, b) => a - b);
  const span = sorted[sorted.length - 1] - sorted[0];
  if (name === 'longitude') {
    const widest = sorted.findIndex(
      (longitude, index) => longitude - sorted[index - 1] > Math.max(360 - span, 180),
    );
    if (widest > 0) sorted = [...sorted.slice(widest), ...sorted.slice(0, widest)];
  }
  const levels: number[] = [];
  const rankOf = new Map<number, number>();
  for (const position of sorted) {
    // Programs print one position with different rounding.
    if (levels.length === 0 || Math.abs(position - levels[levels.length - 1]) > 1e-7 * span)
      levels.push(position);
    rankOf.set(position, levels.length - 1);
  }
  return { levels, rankOf };
}

export type Gridding =
  { readonly array: StoredArray } | { readonly missing: number; readonly sizes: readonly number[] };

/** The table as an array, if its rows fill a grid. */
export function onGrid({ coordinates, values, unit, notes }: SampleTable): Gridding {
  const axes = coordinates.map(ranked);
  const sizes = axes.map(({ levels }) => levels.length);
  if (countOf(sizes) > values.length || sizes.includes(1))
    return { missing: countOf(sizes) - values.length, sizes };
  const strides = stridesOf(sizes);
  const gridded = new Float64Array(countOf(sizes));
  const filled = new Uint8Array(gridded.length);
  values.forEach((value, row) => {
    const index = axes.reduce(
      (sum, { rankOf }, axis) => sum + strides[axis] * (rankOf.get(coordinates[axis].positions[row]) ?? 0),
      0,
    );
    if (filled[index] && !Object.is(gridded[index], value)) {
      throw badFile(
        `The point ${show(coordinates.map(({ positions }) => positions[row]))} has both ${gridded[index]} and ${value}.`,
      );
    }
    gridded[index] = value;
    filled[index] = 1;
  });
  if (filled.includes(0)) return { missing: filled.filter((flag) => flag === 0).length, sizes };
  const metadata = { velocityUnit: velocityUnitNamed(unit ?? '') };
  const array: StoredArray = {
    format: 'table',
    sizes,
    precision: 'float64',
    metadata,
    notes,
    read: readerOf(gridded),
  };
  return {
    array: withCoordinates(
      array,
      coordinates.map((axis, index) => ({ ...axis, positions: axes[index].levels })),
    ),
  };
}
