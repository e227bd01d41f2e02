// What the names and the positions of an array's axes say about its grid.
import { convertLength, lengthUnitNamed } from '../units.js';
import { badFile, type StoredArray } from './stored-array.js';
import { roleOf } from './text/columns.js';

export interface AxisCoordinates {
  readonly name: string;
  readonly positions?: ArrayLike<number>;
  readonly unit?: string;
  /** The positions are heights. */
  readonly up?: boolean;
}

interface AxisMeaning {
  readonly axis: 'x' | 'y' | 'z';
  readonly degrees?: boolean;
  readonly up?: boolean;
}

const MEANINGS: Record<string, AxisMeaning> = {
  x: { axis: 'x' },
  y: { axis: 'y' },
  z: { axis: 'z' },
  depth: { axis: 'z' },
  elevation: { axis: 'z', up: true },
  longitude: { axis: 'x', degrees: true },
  latitude: { axis: 'y', degrees: true },
};

/** Positions this share of a step from even are even: files round them. */
const UNEVEN = 0.01;

export function axisMeaning(name: string): AxisMeaning | undefined {
  return MEANINGS[roleOf(name) ?? ''];
}

/** Longitudes that jump at the date line, made to run on. */
function unwrapped(longitudes: readonly number[]): number[] {
  let turns = 0;
  return longitudes.map((longitude, index) => {
    if (index > 0) turns -= Math.round((longitude - longitudes[index - 1]) / 360);
    return longitude + 360 * turns;
  });
}

/** The even step of the positions, without the noise of float32. Undefined if they are uneven. */
export function evenStep(positions: readonly number[]): number | undefined {
  const last = positions.length - 1;
  const step = last > 0 ? (positions[last] - positions[0]) / last : 1;
  if (
    !positions.every(
      (position, index) => Math.abs(position - positions[0] - index * step) <= UNEVEN * Math.abs(step),
    )
  )
    return undefined;
  const noise = (2e-7 * Math.max(Math.abs(positions[0]), Math.abs(positions[last]))) / Math.max(last, 1);
  const rounded = [1, 2, 3, 4, 5].map((digits) => Number(step.toPrecision(digits)));
  const inFloat32 = positions.every(
    (position) => Math.fround(position) === position || Math.fround(position - 360) === position - 360,
  );
  return rounded.find((tidy) => Math.abs(tidy - step) <= (inFloat32 ? noise : 1e-6 * noise)) ?? step;
}

/** 0.1, where a float32 has made it 0.10000000149. */
function withoutFloat32Noise(position: number): number {
  const tidy = Number(position.toPrecision(7));
  return Math.fround(tidy) === position ? tidy : position;
}

/** The array with the axis order, geometry and units that its coordinates give. */
export function withCoordinates(array: StoredArray, axes: readonly AxisCoordinates[]): StoredArray {
  const meanings = axes.map(({ name }) => axisMeaning(name));
  const long = axes.map((_, axis) => axis).filter((axis) => array.sizes[axis] > 1);
  const letters = long.map((axis) => meanings[axis]?.axis ?? '?').join('');
  // The second axis of a 2-D model is its depth, even if the file calls it y.
  const order = { xy: 'xz', yx: 'zx', yz: 'xz', zy: 'zx' }[letters] ?? letters;
  const named = ['xz', 'xyz'].includes([...order].sort().join(''));
  const isAngle = axes.map(
    ({ unit }, axis) => meanings[axis]?.degrees === true || /^(°|deg)/i.test(unit ?? ''),
  );
  const geographic = long.some((axis) => isAngle[axis]);
  const isMap = long.filter((axis) => isAngle[axis]).length === 2 && long.length === 2;
  const units = axes.map(({ unit }, axis) => (isAngle[axis] ? undefined : lengthUnitNamed(unit ?? '')));
  const lengthUnit = long.map((axis) => units[axis]).find((unit) => unit !== undefined);
  const isFlat = long.some((axis) => units[axis] && meanings[axis]?.axis === 'x');
  const notes = [...array.notes];
  if (/^(xy|yx)$/.test(letters) && !isMap) notes.push("The file's y is taken as z, positive down.");
  if (units.some((unit) => unit && unit !== lengthUnit))
    notes.push(`The axes' units differ, and all lengths are now in ${lengthUnit}.`);
  const described = {
    ...array,
    axes: named ? order : undefined,
    notes,
    notAModel: isMap ? 'it is a map, with no axis of depth' : array.notAModel,
    metadata: { ...array.metadata, lengthUnit, geographic: geographic || (isFlat ? false : undefined) },
  };
  if (!long.every((axis) => axes[axis].positions)) return described;

  const positions = axes.map(({ name, positions: stored = [0], up }, axis) => {
    const unit = units[axis];
    const scale =
      (up || meanings[axis]?.up ? -1 : 1) * (unit && lengthUnit ? convertLength(1, unit, lengthUnit) : 1);
    const scaled = Array.from(stored, (position) => scale * position + 0);
    const list = meanings[axis]?.axis === 'x' && isAngle[axis] ? unwrapped(scaled) : scaled;
    const direction = Math.sign(list[list.length - 1] - list[0]);
    if (
      !list.every(
        (position, index) =>
          Number.isFinite(position) && (index === 0 || (position - list[index - 1]) * direction > 0),
      )
    ) {
      throw badFile(`The coordinates ${name} must rise or fall throughout, with no repeat.`);
    }
    return list;
  });
  const spacing = positions.map(evenStep);
  if (!spacing.every((step) => step !== undefined)) return { ...described, positions };
  return {
    ...described,
    centred: true,
    metadata: {
      ...described.metadata,
      spacing,
      origin: positions.map(([first]) => withoutFloat32Noise(first)),
    },
  };
}
