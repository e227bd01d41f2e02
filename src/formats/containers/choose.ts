// Picks a container's model, and finds its axes among the other arrays.
import { show } from '../../checks.js';
import { RaybeamError } from '../../errors.js';
import { checkCount } from '../../grid/grid.js';
import { countOf } from '../../grid/indexing.js';
import { velocityUnitNamed } from '../../units.js';
import { type AxisCoordinates, axisMeaning, withCoordinates } from '../coordinates.js';
import { badFile, type Phase, type StoredArray } from '../stored-array.js';
import type { Container, Samples, Variable } from './variable.js';

export interface Choice {
  readonly variable?: string;
  readonly phase?: Phase;
  readonly axes?: string;
  /** How many long axes the array has at least. A topography in 2-D has one. */
  readonly leastAxes?: number;
  /** Of several arrays, the only one whose sizes pass this is taken. */
  readonly isLikely?: (sizes: readonly number[]) => boolean;
  /** The flag that names the variable. */
  readonly flag?: string;
}

const LISTED = 12;

function lastName(name: string): string {
  return name.replace(/^.*[/.]/, '');
}

function longSizes({ sizes }: Variable): number[] {
  return sizes.filter((size) => size !== 1);
}

function listing(variables: readonly Variable[]): string {
  const shown = variables
    .slice(0, LISTED)
    .map(({ name, sizes }) => `${name} (${sizes.join(' × ') || 'one number'})`);
  return (shown.join(', ') || 'no array of real numbers') + (variables.length > LISTED ? ', …' : '');
}

function chooseVariable(
  variables: readonly Variable[],
  { variable, phase, leastAxes = 2, isLikely, flag = '--variable' }: Choice,
): Variable {
  if (variable !== undefined) {
    const wanted = variable.replace(/^\//, '');
    const byLastName = variables.filter(({ name }) => lastName(name) === wanted);
    const found =
      variables.find(({ name }) => name === wanted) ?? (byLastName.length === 1 ? byLastName[0] : undefined);
    if (!found)
      throw new RaybeamError(
        'invalid-argument',
        `There is no variable ${show(variable)}. The file has ${listing(variables)}.`,
      );
    return found;
  }
  const others = variables.filter(
    (each) => !axisMeaning(lastName(each.name)) && !/_b(ou)?nds$/.test(each.name),
  );
  const withAxes = (list: readonly Variable[], count: number): Variable[] =>
    list.filter((each) => longSizes(each).length >= count);
  // GMT calls a grid's values z, and a model may also be stored flat.
  const candidates =
    [withAxes(others, leastAxes), withAxes(variables, 2), withAxes(others, 1)].find(
      (list) => list.length > 0,
    ) ?? [];
  const named = phase
    ? candidates.filter(({ name }) => lastName(name).toLowerCase() === `v${phase.toLowerCase()}`)
    : candidates;
  if (named.length === 1) return named[0];
  const likely = named.filter(({ sizes }) => isLikely?.(sizes));
  if (likely.length === 1) return likely[0];
  if (candidates.length === 0) throw badFile(`The file holds no model. It has ${listing(variables)}.`);
  throw new RaybeamError('ambiguous-input', `The file has ${listing(candidates)}. Pick one with ${flag}.`);
}

async function numbersIn(variable: Variable): Promise<ArrayLike<number>> {
  checkCount(countOf(variable.sizes));
  return unpacking(variable, await variable.load()).read(0, countOf(variable.sizes));
}

function textAttribute({ attributes }: Variable, name: string): string | undefined {
  const value = attributes?.get(name);
  return typeof value === 'string' ? value : undefined;
}

/** Applies the CF conventions' scale, offset and fill values. */
function unpacking({ attributes }: Variable, samples: Samples): Samples {
  const [[scale = 1], [offset = 0], ...fills] = [
    'scale_factor',
    'add_offset',
    '_FillValue',
    'missing_value',
  ].map((name) => {
    const value = attributes?.get(name);
    return typeof value === 'object' ? value : [];
  });
  const missing = fills.flat().flatMap((fill) => [fill, Math.fround(fill)]);
  if (scale === 1 && offset === 0 && missing.length === 0) return samples;
  return {
    precision: samples.precision,
    read: (start, count) =>
      Float64Array.from(samples.read(start, count)).map((value) =>
        missing.includes(value) ? Number.NaN : value * scale + offset,
      ),
  };
}

/** For each axis, the vector that gives its positions: by its dimension's name, or else by its length. */
function coordinateVariables(
  chosen: Variable,
  variables: readonly Variable[],
  axes = 'xyz',
): (Variable | undefined)[] {
  const vectors = variables.filter((each) => each !== chosen && longSizes(each).length === 1);
  if (chosen.dimensions?.some(Boolean)) {
    return chosen.sizes.map((size, axis) =>
      vectors.find((each) => each.name === chosen.dimensions?.[axis] && countOf(each.sizes) === size),
    );
  }
  const inAxisOrder = [...axes].flatMap((axis) =>
    vectors.filter(({ name }) => axisMeaning(lastName(name))?.axis === axis),
  );
  // Vectors of equal length go to the axes in the order of `axes`.
  return chosen.sizes.map((size) => {
    const index = inAxisOrder.findIndex((each) => countOf(each.sizes) === size);
    return index < 0 ? undefined : inAxisOrder.splice(index, 1)[0];
  });
}

/** A spacing or an origin stored as such, with one number for each axis. */
async function listNamed(
  variables: readonly Variable[],
  wanted: string,
  length: number,
): Promise<number[] | undefined> {
  const found = variables.filter(({ name, sizes }) => lastName(name) === wanted && countOf(sizes) === length);
  const numbers = found.length === 1 ? Array.from(await numbersIn(found[0])) : undefined;
  return numbers?.every(Number.isFinite) ? numbers : undefined;
}

export async function arrayIn({ format, variables }: Container, choice: Choice): Promise<StoredArray> {
  const chosen = chooseVariable(variables, choice);
  const { name, sizes, columnMajor } = chosen;
  checkCount(countOf(sizes));
  const array: StoredArray = {
    format,
    sizes,
    columnMajor,
    ...unpacking(chosen, await chosen.load()),
    metadata: { velocityUnit: velocityUnitNamed(textAttribute(chosen, 'units') ?? '') },
    notes: choice.variable === undefined ? [`The variable read is ${name}.`] : [],
  };

  const axes: AxisCoordinates[] = [];
  for (const [axis, variable] of coordinateVariables(chosen, variables, choice.axes).entries()) {
    axes.push({
      name: lastName(variable?.name ?? chosen.dimensions?.[axis] ?? ''),
      positions: variable && (await numbersIn(variable)),
      unit: variable && textAttribute(variable, 'units'),
      up: variable && textAttribute(variable, 'positive')?.toLowerCase() === 'up',
    });
  }
  const placed = withCoordinates(array, axes);
  // Among axes of equal length, only the user can say which vector belongs to which.
  if (
    placed.axes &&
    !choice.axes &&
    !chosen.dimensions?.some(Boolean) &&
    new Set(longSizes(chosen)).size < longSizes(chosen).length
  ) {
    return {
      ...placed,
      notes: [
        ...placed.notes,
        `The file's axes are taken as ${placed.axes}, slowest first; --axes says otherwise.`,
      ],
    };
  }
  if (placed.metadata.spacing || placed.positions) return placed;
  const [spacing, origin] = [
    await listNamed(variables, 'spacing', sizes.length),
    await listNamed(variables, 'origin', sizes.length),
  ];
  return {
    ...placed,
    metadata: {
      ...placed.metadata,
      spacing: spacing?.every((step) => step > 0) ? spacing : undefined,
      origin,
    },
  };
}
