// The enclosure in 3-D: a box along the axes, with rows and columns of sensors on each face.
import { axisNames, forEachIndex, type Grid, type Point, RaybeamError, show } from '../../../src/index.js';
import {
  boundsOf,
  type Enclosure,
  HOLE,
  intervalOf,
  medianOf,
  SAME_PLACE,
  type Shares,
  sharesAmong,
  sharesOfSensors,
  WIDEST_HOLE,
} from './enclosure.js';

const RIM_POINTS = 9;

interface Face {
  readonly axis: number;
  readonly level: number;
  /** The other two axes, and the sensors' coordinates along each. */
  readonly across: readonly number[];
  readonly knots: readonly (readonly number[])[];
  /** The sensors at each pair of knots. */
  readonly sensors: readonly (readonly number[])[];
}

function refusal(fault: string): RaybeamError {
  return new RaybeamError(
    'unsupported',
    'In 3-D the Neumann series needs sensors that enclose a box along the axes, in rows and columns on all six faces, ' +
      `but ${fault}. For other arrays, use time reversal or least squares.`,
  );
}

export class Box implements Enclosure {
  readonly notes: readonly string[] = [];
  private readonly low: Point;
  private readonly high: Point;
  private readonly slack: readonly number[];
  private readonly faces: readonly Face[];

  constructor(grid: Grid, sensors: readonly Point[]) {
    [this.low, this.high] = boundsOf(sensors);
    this.slack = grid.spacing.map((step) => SAME_PLACE * step);
    const flat = [0, 1, 2].find((axis) => this.high[axis] - this.low[axis] <= this.slack[axis]);
    if (flat !== undefined)
      throw refusal(`all are in the plane ${axisNames(3)[flat]} = ${show(this.low[flat])}`);
    const stray = sensors.findIndex((sensor) => this.facesHolding(sensor) === 0);
    if (stray >= 0) throw refusal(`sensor ${stray} at ${show(sensors[stray])} is on no face`);
    this.faces = [0, 1, 2].flatMap((axis) =>
      [this.low[axis], this.high[axis]].map((level) => {
        const own = [...sensors.keys()].filter(
          (nth) => Math.abs(sensors[nth][axis] - level) <= this.slack[axis],
        );
        // The sensors on an edge may be in line with the rows of the next face only.
        const inner = own.filter((nth) => this.facesHolding(sensors[nth]) === 1);
        const face = this.faceOf(axis, level, sensors, own) ?? this.faceOf(axis, level, sensors, inner);
        if (face) return face;
        throw refusal(
          `the ${own.length} on the face ${axisNames(3)[axis]} = ${show(level)} do not cover it so`,
        );
      }),
    );
  }

  contains(point: ArrayLike<number>): boolean {
    return this.low.every((low, axis) => point[axis] > low && point[axis] < this.high[axis]);
  }

  crossings(axis: number, point: Point): number[] {
    const ends = [this.low[axis], this.high[axis]];
    return this.contains(point.with(axis, (ends[0] + ends[1]) / 2)) ? ends : [];
  }

  sharesAt(point: Point): Shares {
    const gapTo = ({ axis, level }: Face): number => Math.abs(point[axis] - level);
    const { across, knots, sensors } = this.faces.reduce((best, face) =>
      gapTo(face) < gapTo(best) ? face : best,
    );
    const [rows, columns] = across.map((axis, nth) => sharesAmong(knots[nth], point[axis]));
    const shares = rows.flatMap(([row, first]) =>
      columns.map(([column, second]) => [row * knots[1].length + column, first * second] as const),
    );
    return sharesOfSensors(shares, (place) => sensors[place]);
  }

  rim(): Point[] {
    const points: Point[] = [];
    forEachIndex([RIM_POINTS, RIM_POINTS, RIM_POINTS], (indices) => {
      if (indices.some((index) => index % (RIM_POINTS - 1) === 0))
        points.push(
          this.low.map((low, axis) => low + ((this.high[axis] - low) * indices[axis]) / (RIM_POINTS - 1)),
        );
    });
    return points;
  }

  private facesHolding(point: Point): number {
    return point.filter(
      (part, axis) => Math.min(part - this.low[axis], this.high[axis] - part) <= this.slack[axis],
    ).length;
  }

  /** Undefined unless the chosen sensors fill rows and columns that span the face. */
  private faceOf(
    axis: number,
    level: number,
    all: readonly Point[],
    chosen: readonly number[],
  ): Face | undefined {
    const across = [0, 1, 2].filter((other) => other !== axis);
    const knots = across.map((other) =>
      chosen
        .map((nth) => all[nth][other])
        .sort((a, b) => a - b)
        .filter((place, nth, sorted) => nth === 0 || place - sorted[nth - 1] > this.slack[other]),
    );
    if (knots[0].length * knots[1].length > chosen.length) return undefined;
    if (!across.every((other, nth) => this.spans(other, knots[nth]))) return undefined;
    const sensors = Array.from({ length: knots[0].length * knots[1].length }, (): number[] => []);
    for (const nth of chosen) {
      const [row, column] = across.map((other, own) => intervalOf(knots[own], all[nth][other]));
      sensors[row * knots[1].length + column].push(nth);
    }
    return sensors.every(({ length }) => length > 0) ? { axis, level, across, knots, sensors } : undefined;
  }

  private spans(axis: number, knots: readonly number[]): boolean {
    if (knots.length < 3) return false;
    const spacings = knots.slice(1).map((knot, nth) => knot - knots[nth]);
    const margins = [knots[0] - this.low[axis], this.high[axis] - knots[knots.length - 1]];
    const limit = Math.max(HOLE * medianOf(spacings), WIDEST_HOLE * (this.high[axis] - this.low[axis]));
    return [...spacings, ...margins].every((gap) => gap <= limit);
  }
}
