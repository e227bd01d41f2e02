// One problem at two spacings, the second twice the first.
//
// The two must differ in nothing else. So an axis with an odd number of cells loses its last, and a source may be
// moved by a cell or so, in both. Then the fine one is no longer the caller's, and is solved anew.
import {
  cellsApart,
  distance,
  type FloatArray,
  forEachInBox,
  type Medium,
  RaybeamError,
  show,
  slownessAt,
  surfaceOf,
} from '../../src/index.js';
import type { Settings } from '../method.js';
import { FirstArrivalSolver } from '../solver.js';
import { Front } from '../sources/front.js';
import type { SourcePlan } from '../sources/plan.js';
import type { Emitter, LocatedPoint } from '../sources/timed-point.js';
import { mediumOn, timesOn } from './coarsen.js';
import { thinPoints } from './thin-points.js';

/** An axis of fewer cells keeps them all. */
export const LEAST_CELLS = 4;

/** A source, and its times if they are known. */
export interface Shot {
  readonly plan: SourcePlan;
  readonly values?: FloatArray;
}

/** The values may be a solver's own, and valid only until the next comparison. */
export interface Comparison {
  readonly pair: GridPair;
  readonly fine: Required<Shot>;
  readonly coarse: Required<Shot>;
  /** The fine times on the coarse nodes. */
  readonly shared: FloatArray;
}

function isOpen(medium: Medium, at: readonly number[]): boolean {
  return !surfaceOf(medium)?.isInAir(at) && Number.isFinite(slownessAt(medium, at));
}

function planOn(medium: Medium, points: readonly Emitter[], front: readonly Emitter[]): SourcePlan {
  return {
    points: points.map(({ at, time }): LocatedPoint => ({ at, time, position: medium.grid.pointAt(at) })),
    front: front.length > 0 ? new Front(medium, front) : undefined,
  };
}

export class GridPair {
  readonly fine: Medium;
  readonly coarse: Medium;
  readonly coarseSettings: Settings;
  /** Fine cells in a coarse one, along each axis. */
  readonly steps: readonly number[];
  private readonly settings: Settings;
  private readonly isCropped: boolean;
  private fineSolver?: FirstArrivalSolver;
  private coarseSolver?: FirstArrivalSolver;

  constructor(medium: Medium, settings: Settings) {
    const { points, angleCount } = settings;
    const { shape, size } = medium.grid;
    // Scattered points are thinned in place of the grid.
    const steps = shape.map((count) => (points || count <= LEAST_CELLS ? 1 : 2));
    const coarseShape = shape.map((count, axis) => Math.floor((count - 1) / steps[axis]) + 1);
    const fineShape = coarseShape.map((count, axis) => (count - 1) * steps[axis] + 1);
    this.isCropped = fineShape.reduce((a, b) => a * b) < size;
    this.fine = this.isCropped ? mediumOn(medium, fineShape, [1, 1, 1]) : medium;
    this.coarse = points ? medium : mediumOn(this.fine, coarseShape, steps);
    this.steps = steps;
    this.settings = settings;
    this.coarseSettings = {
      ...settings,
      points: points && thinPoints(points),
      angleCount: angleCount && 4 * Math.max(2, Math.round(angleCount / 8)),
    };
  }

  compare({ plan, values }: Shot): Comparison {
    const { fine, coarse } = this;
    const whole = plan.front?.emitters ?? [];
    const inside = whole.filter(({ at }) => at.every((index, axis) => index <= fine.grid.shape[axis] - 1));
    // A front that runs out of the last cell ends sooner. One that lies in it is moved.
    const given = [plan.points, 2 * inside.length > whole.length ? inside : whole];
    const [points, front] = given.map((list) =>
      list.flatMap(({ at, time }) => {
        const place = (list === plan.points && this.twinOf(at)) || this.placeFor(at);
        return place ? [{ at: place, time }] : [];
      }),
    );
    if (points.length + front.length === 0)
      throw new RaybeamError(
        'unsupported',
        `The source at ${show(fine.grid.pointAt(given.flat()[0].at))} lies in a gap that is too narrow for it.`,
      );
    const before = given.flat();
    const isSame =
      !this.isCropped &&
      before.length === points.length + front.length &&
      [...points, ...front].every(({ at }, index) => cellsApart(at, before[index].at) === 0);

    const finePlan = isSame ? plan : planOn(fine, points, front);
    const fineValues = (isSame && values) || this.solveFine(finePlan);
    const [coarsePoints, coarseFront] = [points, front].map((list) =>
      list.map(({ at, time }) => ({ at: this.onCoarse(at), time })),
    );
    const coarsePlan = planOn(coarse, coarsePoints, coarseFront);
    this.coarseSolver ??= new FirstArrivalSolver(coarse, this.coarseSettings);
    return {
      pair: this,
      fine: { plan: finePlan, values: fineValues },
      coarse: { plan: coarsePlan, values: this.coarseSolver.solvePlan(coarsePlan).values },
      shared: timesOn(fineValues, fine.grid, coarse.grid, this.steps),
    };
  }

  onCoarse(at: readonly number[]): number[] {
    return at.map((index, axis) => index / this.steps[axis]);
  }

  /** The fine indices of the place itself, or of one nearby, that is open on both grids. */
  placeFor(at: readonly number[]): number[] | undefined {
    const { coarse } = this;
    const last = coarse.grid.shape.map((count) => count - 1);
    const own = this.onCoarse(at).map((index, axis) => Math.min(index, last[axis]));
    let best = [own, surfaceOf(coarse)?.lowered(own) ?? own].find((place) => this.fits(place));
    if (best) return this.onFine(best);
    forEachInBox(
      own.map((index) => Math.max(0, Math.floor(index) - 1)),
      own.map((index, axis) => Math.min(last[axis], Math.ceil(index) + 1)),
      (node) => {
        if ((!best || distance(node, own) < distance(best, own)) && this.fits(node)) best = [...node];
      },
    );
    return best && this.onFine(best);
  }

  release(): void {
    this.fineSolver?.release();
    this.coarseSolver?.release();
  }

  /** The error depends on where in its cell a point source lies. This place lies alike in a coarse cell. */
  private twinOf(at: readonly number[]): number[] | undefined {
    const twin = this.onCoarse(at).map((index, axis) => {
      const fraction = at[axis] % 1;
      const lastCell = Math.floor(this.coarse.grid.shape[axis] - 1 - fraction);
      return Math.min(Math.max(Math.round(index - fraction), 0), lastCell) + fraction;
    });
    return this.fits(twin) ? this.onFine(twin) : undefined;
  }

  private onFine(place: readonly number[]): number[] {
    return place.map((index, axis) => index * this.steps[axis]);
  }

  private fits(place: readonly number[]): boolean {
    return isOpen(this.coarse, place) && isOpen(this.fine, this.onFine(place));
  }

  private solveFine(plan: SourcePlan): FloatArray {
    this.fineSolver ??= new FirstArrivalSolver(this.fine, this.settings);
    return this.fineSolver.solvePlan(plan).values;
  }
}
