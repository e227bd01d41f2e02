import {
  checkChoice,
  checkMedium,
  checkMetric,
  checkOptions,
  type FloatArray,
  type Medium,
  type Precision,
  RaybeamError,
  show,
  stepRange,
  surfaceOf,
} from '../src/index.js';
import { HeapMarcher } from './marching/heap-marcher.js';
import type { Marcher, Start } from './marching/scheme.js';
import { checkFitsKernel, SimdMarcher } from './marching/simd-marcher.js';
import { planSource } from './sources/plan.js';
import { pointStart } from './sources/point-start.js';
import { type LocatedPoint, locateSource, type Source } from './sources/timed-point.js';
import { MarchedTable, type TraveltimeTable } from './table/table.js';
import { TimeField } from './table/time-field.js';

export interface SolverOptions {
  /** Default `'marching'`. */
  method?: 'marching';
  /** The order of the differences. Default 2. */
  order?: 1 | 2;
  /** `'float32'`, the default, runs the SIMD kernel. `'float64'` runs a plain marcher, many times slower. */
  precision?: Precision;
}

export interface FirstArrivalsOptions extends SolverOptions {
  /** A point, or several points with start times, which act as one source. */
  source: Source;
}

export const SOLVER_OPTIONS = ['method', 'order', 'precision'];

/** Checks the options against the medium, and fills in the defaults. */
export function solverSettings(medium: Medium, options: SolverOptions): Required<SolverOptions> {
  const method = checkChoice('method', options.method ?? 'marching', ['marching']);
  const order = checkChoice('order', options.order ?? 2, [1, 2]);
  const precision = checkChoice('precision', options.precision ?? 'float32', ['float32', 'float64']);
  checkMetric(medium.grid);
  if (precision === 'float32') checkFitsKernel(medium);
  return { method, order, precision };
}

/** Checks a source, which `label` names in messages. */
export function checkSource(
  medium: Medium,
  precision: Precision,
  source: Source,
  label?: string,
): LocatedPoint[] {
  const points = locateSource(medium, source, label);
  const first = points.reduce((least, { time }) => Math.min(least, time), Number.POSITIVE_INFINITY);
  const cellTime = stepRange(medium.grid).shortest / medium.maxVelocity;
  if (Math.abs(first) * 2 ** (precision === 'float32' ? -24 : -53) > 0.01 * cellTime) {
    throw new RaybeamError(
      'invalid-argument',
      `A start time of ${show(first)} s is so large that ${precision} would round away the traveltimes. ` +
        'Count the times from the first of them.',
    );
  }
  return points;
}

/** Solves for one source after another in one medium, in the same memory. */
export class FirstArrivalSolver {
  private readonly medium: Medium;
  private readonly marcher: Marcher;

  constructor(medium: Medium, settings: Required<SolverOptions>) {
    this.medium = medium;
    this.marcher = new (settings.precision === 'float32' ? SimdMarcher : HeapMarcher)(medium, settings.order);
  }

  /** The times may be the marcher's own array: valid until the next solve. */
  solve(points: readonly LocatedPoint[]): Solution {
    const solution = this.earliestOf(points);
    surfaceOf(this.medium)?.clearAir(solution.values);
    return solution;
  }

  private earliestOf(points: readonly LocatedPoint[]): Solution {
    const plan = planSource(this.medium, points);
    const starts: Start[] = plan.points.map(({ at, time }) => pointStart(this.medium, at, time));
    if (plan.front) starts.push(plan.front.start());
    if (starts.length === 1) return { values: this.marcher.march(starts[0]), overtaken: [] };

    let values: FloatArray | undefined;
    const ownTimes = starts.map((start) => {
      const times = this.marcher.march(start);
      values ??= times.slice();
      for (let node = 0; node < times.length; node++) values[node] = Math.min(values[node], times[node]);
      return [...start.seeds.keys()].map((node) => ({ node, time: times[node] }));
    });
    const earliest = values as FloatArray;
    const overtaken = plan.points.flatMap((_, index) =>
      ownTimes[index].every(({ node, time }) => earliest[node] < time) ? [index] : [],
    );
    return { values: earliest, overtaken };
  }

  release(): void {
    this.marcher.release();
  }
}

/** What a solve finds, as plain data that can pass between threads. */
export interface Solution {
  readonly values: FloatArray;
  /** Indices of the plan's single points that another wave passes before they start. */
  readonly overtaken: readonly number[];
}

export function tableOf(
  medium: Medium,
  points: readonly LocatedPoint[],
  order: 1 | 2,
  solution: Solution,
): TraveltimeTable {
  const plan = planSource(medium, points);
  const live = plan.points.filter((_, index) => !solution.overtaken.includes(index));
  return new MarchedTable(new TimeField(medium, solution.values, { ...plan, points: live }), order);
}

/** First-arrival times from a source to every node of the medium's grid. */
export function firstArrivals(
  medium: Medium,
  options: FirstArrivalsOptions & { precision?: 'float32' },
): TraveltimeTable<Float32Array>;
export function firstArrivals(
  medium: Medium,
  options: FirstArrivalsOptions & { precision: 'float64' },
): TraveltimeTable<Float64Array>;
export function firstArrivals(medium: Medium, options: FirstArrivalsOptions): TraveltimeTable;
export function firstArrivals(medium: Medium, options: FirstArrivalsOptions): TraveltimeTable {
  checkMedium('firstArrivals', medium);
  checkOptions('firstArrivals', options, ['source', ...SOLVER_OPTIONS]);
  const settings = solverSettings(medium, options);
  const points = checkSource(medium, settings.precision, options.source);
  const solver = new FirstArrivalSolver(medium, settings);
  const { values, overtaken } = solver.solve(points);
  const table = tableOf(medium, points, settings.order, { values: values.slice(), overtaken });
  solver.release();
  return table;
}

/** A table from times that were stored, so that it answers for rays again. */
export function restoreTable(
  medium: Medium,
  source: Source,
  values: FloatArray,
  order: 1 | 2,
): TraveltimeTable {
  const points = locateSource(medium, source);
  // A point was overtaken if the stored times round it include one before its start.
  const overtaken = planSource(medium, points).points.flatMap(({ at, time }, index) =>
    [...pointStart(medium, at, time).seeds.keys()].some((node) => values[node] < time) ? [index] : [],
  );
  return tableOf(medium, points, order, { values, overtaken });
}
