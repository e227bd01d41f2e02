// Where beams move: the user's grid, with a margin beyond each open side. For the transform that padded grid is
// made periodic, with a mirror image beyond each wall. Beams' positions are counted from its first node.
import { addBlock, allocateFloats, cutBlock, type FloatArray, Grid } from '../src/index.js';
import { quickLength } from '../src/numerics/fft/index.js';
import { mapAxes, type ScatteredBlend } from '../src/numerics/index.js';
import {
  type Boundary,
  Domain,
  type Field,
  outerOf,
  polynomialTaps,
  spreadOf,
  WALL_SIGNS,
} from '../waves/index.js';

/** One axis, as plain data. */
export interface Span {
  /** Nodes in the period. */
  readonly count: number;
  readonly period: number;
  /** The position of the padded grid's last node. */
  readonly extent: number;
  /** The positions of the user's first and last nodes. */
  readonly inner: readonly number[];
  readonly sides: readonly Boundary[];
}

export function wallSign({ sides }: Span, side: number): number {
  return WALL_SIGNS[sides[side]] ?? 0;
}

/** The position that one in the period mirrors. */
export function originalOf({ extent, sides }: Span, position: number): number {
  if (!sides.some((side) => side in WALL_SIGNS)) return position;
  return extent - Math.abs((position % (2 * extent)) - extent);
}

/** From 0 to 1 between those two, with two continuous derivatives. */
export function smoothStep(share: number): number {
  const held = Math.max(0, Math.min(share, 1));
  return held ** 3 * (10 + held * (6 * held - 15));
}

/** A field fades from 1 to 0 across each margin. The position may lie in a mirror image. */
export function fadingAt(span: Span, position: number): number {
  const { extent, inner, sides } = span;
  const mirrored = originalOf(span, position);
  const side = Number(mirrored > inner[0]);
  if (sides[side] !== 'absorbing') return 1;
  return smoothStep(side === 0 ? mirrored / inner[0] : (extent - mirrored) / (extent - inner[1]));
}

/** Nodes of the polynomial that gives a medium between its samples. */
const MEDIUM_TAPS = 6;

export class Frame {
  readonly grid: Grid;
  readonly padded: Grid;
  readonly sides: readonly (readonly Boundary[])[];
  /** The padded grid's indices of the user's first node. */
  readonly corner: readonly number[];
  readonly domain: Domain;
  readonly spans: readonly Span[];

  /** `margins` are the least, in cells. */
  constructor(grid: Grid, sides: readonly (readonly Boundary[])[], margins: readonly number[]) {
    const open = sides.map((pair) => pair.map((side) => side === 'absorbing'));
    const shape = grid.shape.map((count, axis) => {
      const [low, high] = open[axis];
      return low && high
        ? quickLength(count + 2 * margins[axis])
        : low || high
          ? quickLength(count - 1 + margins[axis]) + 1
          : count;
    });
    this.grid = grid;
    this.sides = sides;
    this.corner = open.map(([low, high], axis) =>
      low ? (shape[axis] - grid.shape[axis]) >> Number(high) : 0,
    );
    this.padded = new Grid({
      shape,
      spacing: grid.spacing,
      origin: grid.pointAt(this.corner.map((index) => -index)),
    });
    // Fields have faded at an open end, so it may be joined or mirrored as suits the other.
    const closed = sides.map((pair): [Boundary, Boundary] => {
      const other = pair.find((side) => side !== 'absorbing') ?? 'periodic';
      return [pair[0] === 'absorbing' ? other : pair[0], pair[1] === 'absorbing' ? other : pair[1]];
    });
    this.domain = new Domain(this.padded, closed, () => 0);
    this.spans = grid.spacing.map((spacing, axis) => ({
      count: this.domain.shape[axis],
      period: this.domain.shape[axis] * spacing,
      extent: this.padded.extent[axis],
      inner: [0, grid.shape[axis] - 1].map((node) => (this.corner[axis] + node) * spacing),
      sides: sides[axis],
    }));
  }

  /** From the user's grid to the padded one, with zeros in the margins. */
  pad(values: FloatArray): FloatArray {
    const padded = allocateFloats(this.padded.size, 'float32');
    addBlock(values, this.grid.shape, padded, this.padded.shape, this.corner);
    return padded;
  }

  crop(values: FloatArray): FloatArray {
    return cutBlock(values, this.padded.shape, this.corner, this.grid.shape);
  }

  /** Fades a field of the padded grid across the margins, in place. */
  fade(values: FloatArray): void {
    const { shape, spacing } = this.padded;
    const lines = this.spans.map((span, axis) =>
      new Float64Array(shape[axis]).map((_, node) => fadingAt(span, node * spacing[axis])),
    );
    const weights = outerOf(lines, (a, b) => a * b);
    for (let node = 0; node < weights.length; node++) values[node] *= weights[node];
  }

  /** From the padded grid to the periodic one. `component` is the axis of a particle velocity. */
  mirror(values: FloatArray, component?: number): FloatArray {
    const maps = this.domain.axes.map((axis, nth) =>
      axis.length === this.padded.shape[nth]
        ? undefined
        : Array.from({ length: axis.length }, (_, index) => ({
            first: axis.nodeOf(index),
            weights: [axis.factorOf(index, nth === component)],
          })),
    );
    return mapAxes(values, this.padded.shape, maps);
  }

  /** From the periodic grid to the padded one, adding up the images. */
  fold(values: FloatArray): FloatArray {
    const maps = this.domain.axes.map((axis, nth) =>
      axis.length === this.padded.shape[nth]
        ? undefined
        : Array.from({ length: this.padded.shape[nth] }, (_, node): ScatteredBlend => {
            const images = axis.imagesOf(node);
            return {
              indices: images.map(({ place }) => axis.indexOf(place)),
              weights: images.map(({ sign }) => sign),
            };
          }),
    );
    return mapAxes(values, this.domain.shape, maps);
  }

  /** The same without the images, for a field that has them already. */
  unmirror(values: FloatArray): FloatArray {
    return values.length === this.padded.size ? values : this.domain.crop(values);
  }

  /**
   * A positive property at fractional indices of the user's grid along each axis. Beyond an edge that is not periodic it
   * keeps its slope and then levels off, since a kink there would bend the parts of beams that are still inside.
   */
  sample(field: Field, indices: readonly (readonly number[])[]): Field {
    if (typeof field === 'number') return field;
    const maps = indices.map((line, axis) => line.map((index) => this.mediumBlend(axis, index)));
    const values = mapAxes(field, this.grid.shape, maps);
    const least = spreadOf(field).min;
    for (let node = 0; node < values.length; node++) if (values[node] < least / 2) values[node] = least / 2;
    return values;
  }

  /** That property on the padded grid. */
  extend(field: Field): Field {
    if (this.padded.size === this.grid.size) return field;
    return this.sample(
      field,
      this.padded.shape.map((count, axis) =>
        Array.from({ length: count }, (_, node) => node - this.corner[axis]),
      ),
    );
  }

  private mediumBlend(axis: number, index: number): ScatteredBlend {
    const count = this.grid.shape[axis];
    const isPeriodic = this.sides[axis][0] === 'periodic';
    const edge = Math.max(0, Math.min(index, count - 1));
    if (isPeriodic) {
      const turns = count * (1 + Math.ceil((MEDIUM_TAPS + Math.abs(index)) / count));
      const { first, weights } = polynomialTaps(index + turns, Number.POSITIVE_INFINITY, MEDIUM_TAPS);
      return { indices: Array.from(weights, (_, tap) => (first + tap) % count), weights: [...weights] };
    }
    const levelling = Math.min(count - 1, Math.max(8, this.corner[axis] / 2, count / 16));
    const { first, weights } = polynomialTaps(
      edge - (index === edge ? 0 : levelling * Math.tanh((index - edge) / levelling)),
      count,
      MEDIUM_TAPS,
    );
    const indices = Array.from(weights, (_, tap) => first + tap);
    return index === edge
      ? { indices, weights: [...weights] }
      : { indices: [edge, ...indices], weights: [2, ...weights.map((weight) => -weight)] };
  }
}
