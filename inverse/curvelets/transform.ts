// The real curvelet transform by wrapping, and its restriction to the wedges that waves can fill (Pan et al., section III).
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkWhole,
  countOf,
  isList,
  RaybeamError,
  show,
} from '../../src/index.js';
import { checkedVector, type LinearOperator } from '../linear/operator.js';
import { tilesOf } from './tiling.js';
import { type PlacedTile, Wrapping } from './wrapping.js';

export interface CurveletOptions {
  /** With the coarsest, which has no directions. Default: log₂ of the shortest axis, less 3, and at least 2. */
  scales?: number;
  /** Wedges in a full turn at the second scale: a multiple of 4, from 8. They double at every second scale. Default 16. */
  angles?: number;
  /**
   * For traces along the last axis: the sensor spacings that a wave travels in one sample, as one number or one for each other
   * axis. Only the wedges inside the bow-tie |k| < |ω|/c are then kept, and the others' coefficients are 0.
   */
  bowTie?: number | readonly number[];
}

export interface CurveletWedge {
  /** 0 is the coarsest. */
  readonly scale: number;
  /** Of the frequencies in its middle, in cycles per sample. The largest part is ±1, and all are 0 at the coarsest scale. */
  readonly direction: readonly number[];
  /** Its coefficients are an array of this shape, spread evenly over the whole input, from the index `first` on. */
  readonly shape: readonly number[];
  readonly first: number;
  /** False outside the bow-tie. */
  readonly kept: boolean;
}

export interface CurveletTransform extends LinearOperator {
  readonly shape: readonly number[];
  readonly scales: number;
  /** From coarse to fine. Of two opposite wedges, the first holds the even curvelets and the second the odd ones. */
  readonly wedges: readonly CurveletWedge[];
  /** From an array in C order to its coefficients. */
  forward(values: ArrayLike<number>): Float64Array;
  /** It is also the inverse, if all wedges are kept. */
  adjoint(coefficients: ArrayLike<number>): Float64Array;
  /** @internal The same with all wedges kept, which is itself if they are. */
  readonly whole: CurveletTransform;
}

const MOST_VALUES = 2 ** 25;
const MOST_WEDGES = 2 ** 17;

/** Coefficients are many, so they are not copied. One that is not finite spoils the whole result, and only then is it looked for. */
function synthesised(
  wrapping: Wrapping,
  given: ArrayLike<number>,
  count: number,
  tiles: readonly PlacedTile[],
): Float64Array {
  const checked = (): Float64Array => checkedVector('The coefficients', given, count);
  const values = wrapping.synthesise(
    given instanceof Float64Array && given.length === count ? given : checked(),
    tiles,
  );
  if (!Number.isFinite(values[0])) checked();
  return values;
}

function checkShape(given: readonly number[]): number[] {
  const shape = isList(given) ? Array.from(given) : [];
  if (![2, 3].includes(shape.length) || !shape.every((count) => Number.isInteger(count) && count > 0))
    throw badArgument(`Curvelets need a shape of 2 or 3 whole numbers above 0, but it is ${show(given)}.`);
  if (countOf(shape) > MOST_VALUES)
    throw new RaybeamError(
      'too-large',
      `An array of ${shape.join(' × ')} has ${countOf(shape)} values, and curvelets take ${MOST_VALUES} at most. Use a coarser grid.`,
    );
  return shape;
}

function checkTiling(shape: readonly number[], options: CurveletOptions): [scales: number, angles: number] {
  const usual = Math.max(2, Math.ceil(Math.log2(Math.min(...shape)) - 3));
  const most = Math.max(2, Math.floor(Math.log2(Math.max(...shape))));
  const scales = checkWhole('scales', options.scales ?? usual, 2, most);
  const angles = checkWhole('angles', options.angles ?? 16, 8, 4096);
  if (angles % 4 !== 0) throw badArgument(`angles must be a multiple of 4, but is ${angles}.`);
  const finest = 2 * shape.length * ((angles / 4) * 2 ** ((scales - 1) >> 1)) ** (shape.length - 1);
  if (finest > MOST_WEDGES)
    throw badArgument(
      `${angles} angles make ${finest} wedges at the finest of ${scales} scales. The limit is ${MOST_WEDGES}. Use fewer angles.`,
    );
  return [scales, angles];
}

/** Equations 8 and 11. In 3-D this is the cone itself, not the pyramid round it. */
function keeperOf(
  bowTie: CurveletOptions['bowTie'],
  axes: number,
): (direction: readonly number[]) => boolean {
  if (bowTie === undefined) return () => true;
  const given = isList(bowTie) ? Array.from(bowTie) : new Array<unknown>(axes).fill(bowTie);
  if (given.length !== axes)
    throw badArgument(`bowTie must be one number, or a list of ${axes}, but is ${show(bowTie)}.`);
  const speeds = given.map((speed) => checkPositive('bowTie', speed));
  return (direction) =>
    Math.hypot(...speeds.map((speed, axis) => speed * direction[axis])) <= Math.abs(direction[axes]);
}

/** A tight frame for real arrays of any size in 2-D or 3-D: it keeps norms, and its adjoint undoes it. */
export function curveletTransform(
  given: readonly number[],
  options: CurveletOptions = {},
): CurveletTransform {
  const shape = checkShape(given);
  checkOptions('curveletTransform', options, ['scales', 'angles', 'bowTie']);
  const [scales, angles] = checkTiling(shape, options);
  const isInside = keeperOf(options.bowTie, shape.length - 1);
  let rows = 0;
  const tiles = tilesOf(shape, scales, angles).map((tile): PlacedTile => {
    const first = rows;
    rows += (tile.scale === 0 ? 1 : 2) * countOf(tile.box);
    return { ...tile, first };
  });
  const [wrapping, columns] = [new Wrapping(shape, tiles), countOf(shape)];
  const keeping = (isKept: typeof isInside, whole?: CurveletTransform): CurveletTransform => {
    const kept = tiles.filter(({ direction }) => isKept(direction));
    const transform: CurveletTransform = {
      ...{ rows, columns, shape: [...shape], scales },
      wedges: tiles.flatMap(({ scale, direction, box, first }) =>
        (scale === 0 ? [1] : [1, -1]).map((sign, nth) => ({
          scale,
          direction: direction.map((part) => sign * part + 0),
          shape: [...box],
          first: first + nth * countOf(box),
          kept: isKept(direction),
        })),
      ),
      forward: (values) =>
        wrapping.analyse(checkedVector('The array', values, columns), kept, new Float64Array(rows)),
      adjoint: (coefficients) => synthesised(wrapping, coefficients, rows, kept),
      get whole() {
        return whole ?? transform;
      },
    };
    return transform;
  };
  const whole = keeping(() => true);
  return options.bowTie === undefined ? whole : keeping(isInside, whole);
}
