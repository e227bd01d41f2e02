import { checkMedium, checkOptions, type FloatArray, type Medium } from '../src/index.js';
import type { Mode } from './elastic/records.js';
import type { Settings } from './method.js';
import { SOLVER_OPTIONS, type SolverOptions, solverSettings } from './settings.js';
import { checkSource, copyOf, FirstArrivalSolver, type Solution } from './solver.js';
import { planSource, type SourcePlan } from './sources/plan.js';
import { nodesRound } from './sources/point-start.js';
import { type LocatedPoint, locateSource, type Source } from './sources/timed-point.js';
import { AnisotropicField } from './table/anisotropic-field.js';
import { SolvedTable, type TraveltimeTable } from './table/table.js';
import { TimeField } from './table/time-field.js';

export interface FirstArrivalsOptions extends SolverOptions {
  /** A point, or several points with start times, which act as one source. */
  source: Source;
}

export function fieldOf(medium: Medium, values: FloatArray, plan: SourcePlan, mode: Mode): TimeField {
  return medium.kind === 'isotropic'
    ? new TimeField(medium, values, plan)
    : new AnisotropicField(medium, values, plan, mode);
}

export function tableOf(
  medium: Medium,
  points: readonly LocatedPoint[],
  settings: Settings,
  solution: Solution,
): TraveltimeTable {
  const plan = planSource(medium, points);
  const live = { ...plan, points: plan.points.filter((_, index) => !solution.overtaken.includes(index)) };
  return new SolvedTable(fieldOf(medium, solution.values, live, settings.mode), settings, solution);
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
  const points = checkSource(medium, settings, options.source);
  const solver = new FirstArrivalSolver(medium, settings);
  const table = tableOf(medium, points, settings, copyOf(solver.solve(points)));
  solver.release();
  return table;
}

/** A table from times that were stored, so that it answers for rays again. */
export function restoreTable(
  medium: Medium,
  source: Source,
  values: FloatArray,
  mode: SolverOptions['mode'],
): TraveltimeTable {
  const points = locateSource(medium, source);
  // A point was overtaken if the stored times round it include one before its start.
  const overtaken = planSource(medium, points).points.flatMap(({ at, time }, index) =>
    nodesRound(medium, at).some((node) => values[node] < time) ? [index] : [],
  );
  return tableOf(medium, points, solverSettings(medium, { mode, precision: 'float64' }), {
    values,
    overtaken,
  });
}
