// What the cases with a list of arrivals at each receiver share.
import { allArrivals, type ParaxialOptions } from '../../../eikonal/index.js';
import type { AllArrivalsOptions, Arrival } from '../../../rays/index.js';
import { type IsotropicMedium, isotropic, type Point } from '../../../src/index.js';
import type { Case, Score, Solver } from '../../case.js';
import { type Details, type Limits, levelsFrom } from '../tables/table-case.js';
import type { KnownArrival } from './folded-fronts.js';

export interface ArrivalProblem {
  readonly medium: IsotropicMedium;
  readonly source: Point;
  readonly receivers: readonly Point[];
}

/** For each receiver, earliest first. */
export type ArrivalAnswer = readonly (readonly Pick<Arrival, 'time' | 'amplitude' | 'caustics'>[])[];

export type ArrivalCase = Case<ArrivalProblem, ArrivalAnswer>;

type MethodOptions = Omit<AllArrivalsOptions, 'source' | 'receivers'> | ParaxialOptions;

/** The options may depend on the cells along x. */
export function arrivalSolver(
  name: string,
  options: MethodOptions | ((cells: number) => MethodOptions),
  limits: Limits,
  details: Details = {},
): Solver<ArrivalProblem, ArrivalAnswer> {
  return {
    name,
    levels: levelsFrom(limits),
    ...details,
    solve: ({ medium, source, receivers }) =>
      allArrivals(medium, {
        source,
        receivers,
        ...(typeof options === 'function' ? options(medium.grid.shape[0] - 1) : options),
      }).arrivals,
  };
}

/** Rays would use a formula as it is, so every method gets only the samples. */
export const samplesOnly = ({ grid, velocity }: IsotropicMedium): IsotropicMedium =>
  isotropic({ grid, velocity });

export const TIME_MEASURE = 'largest error of any arrival (ms)';

/** An arrival too many or too few, or a wrong count of caustics, is an infinite error. */
export function scoreTimes(truth: readonly (readonly KnownArrival[])[], answer: ArrivalAnswer): Score {
  if (answer.length !== truth.length || truth.some(({ length }, at) => answer[at].length !== length))
    return { error: Number.POSITIVE_INFINITY };
  const errors = truth.flatMap((list, at) =>
    list.map(([time, caustics], rank) => {
      const own = answer[at][rank];
      return own.caustics === (caustics ?? own.caustics)
        ? Math.abs(own.time - time)
        : Number.POSITIVE_INFINITY;
    }),
  );
  return { error: 1000 * Math.max(...errors) };
}
