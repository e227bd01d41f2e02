// All arrivals by any method: the two Eulerian ones here, and the others by rays.
import * as rays from '../../rays/index.js';
import { checkChoice, type Point } from '../../src/index.js';
import { isParaxial, PARAXIAL_METHODS, type ParaxialOptions, planOf } from './plan.js';
import { ParaxialSolver } from './solver.js';

export interface ParaxialTableOptions extends ParaxialOptions {
  source: Point;
}

export interface ParaxialArrivalsOptions extends ParaxialTableOptions {
  receivers: readonly Point[];
}

/** Says which kind of options these are, and names every method if theirs is none. */
function wantsParaxial<Own extends ParaxialOptions>(
  options: Own | { method?: string },
  others: readonly string[],
): options is Own {
  return isParaxial(checkChoice('method', options?.method ?? others[0], [...others, ...PARAXIAL_METHODS]));
}

/** Finds every arrival at each receiver. Two rays with equal times are two arrivals. */
export function allArrivals(
  medium: rays.RayMedium,
  options: rays.AllArrivalsOptions & { method?: 'rays' },
): rays.ArrivalLists<rays.Ray>;
export function allArrivals(
  medium: rays.RayMedium,
  options: rays.AllArrivalsOptions | ParaxialArrivalsOptions,
): rays.ArrivalLists;
export function allArrivals(
  medium: rays.RayMedium,
  options: rays.AllArrivalsOptions | ParaxialArrivalsOptions,
): rays.ArrivalLists {
  if (!wantsParaxial<ParaxialArrivalsOptions>(options, ['rays', 'wavefront']))
    return rays.allArrivals(medium, options);
  const { source, receivers = [] } = options;
  return new ParaxialSolver(
    planOf(medium, options, {
      caller: 'allArrivals',
      sources: [source],
      receivers,
      known: ['source', 'receivers'],
    }),
  ).lists(0);
}

/** Finds every arrival at each node of the medium's grid. */
export function multivaluedTable(
  medium: rays.RayMedium,
  options: rays.MultivaluedTableOptions | ParaxialTableOptions,
): rays.MultivaluedTable {
  if (!wantsParaxial<ParaxialTableOptions>(options, ['wavefront']))
    return rays.multivaluedTable(medium, options);
  const plan = planOf(medium, options, {
    caller: 'multivaluedTable',
    sources: [options.source],
    known: ['source'],
  });
  return rays.tableOf({ grid: medium.grid, ...new ParaxialSolver(plan).table(0) });
}
