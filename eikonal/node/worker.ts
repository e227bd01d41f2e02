// A worker thread: loads the medium once, then solves one source for each task.
import { type Medium, type MediumData, mediumFromData, type Point, RaybeamError } from '../../src/index.js';
import {
  type JobSlot,
  type Outcome,
  outcomeOf,
  type Placed,
  sharedWithWorker,
} from '../../src/node/index.js';
import { type ErrorEstimate, ErrorEstimator } from '../estimate/estimator.js';
import { tableOf } from '../first-arrivals.js';
import type { Facts, Settings } from '../method.js';
import { copyOf, FirstArrivalSolver, type Solution } from '../solver.js';
import type { LocatedPoint } from '../sources/timed-point.js';
import { packerFor, type Reduction, writeKept } from './smaller-tables.js';

export interface SharedData {
  readonly medium: MediumData;
  readonly settings: Settings;
  readonly receivers?: readonly Point[];
  readonly estimatesError?: boolean;
  readonly reduction?: Reduction;
}

export interface Task {
  /** Its place in the survey. */
  readonly source: number;
  readonly points: readonly LocatedPoint[];
  /** Where to write the table, and its t*. */
  readonly slot?: JobSlot;
  readonly tStarSlot?: JobSlot;
  /** Send the table back. */
  readonly keep?: boolean;
}

export interface TaskResult {
  readonly source: number;
  /** What filling the slots returned. */
  readonly placed: readonly Placed[];
  readonly solution?: Solution;
  /** For a compact store: the record of the times, and that of t* if there is one. */
  readonly records?: readonly Uint8Array[];
  readonly receiverTimes?: Float64Array;
  readonly receiverTStars?: Float64Array;
  readonly facts: Facts;
  /** If there is none though one was wanted, a note says why. */
  readonly estimate?: ErrorEstimate;
}

const { settings, receivers, estimatesError, reduction, ...shared } = sharedWithWorker<SharedData>();
const medium = mediumFromData<Medium>(shared.medium);
const pack = packerFor(medium, settings, reduction);
let solver: FirstArrivalSolver | undefined;
const estimator = estimatesError ? new ErrorEstimator(medium, settings, receivers) : undefined;

/** A method that fails only on the coarser grid must not cost the survey its tables. */
function estimateOf(
  points: readonly LocatedPoint[],
  { values }: Solution,
): { estimate?: ErrorEstimate; notes: readonly string[] } {
  try {
    const estimate = estimator?.estimate(points, values);
    return { estimate, notes: estimate?.notes ?? [] };
  } catch (error) {
    if (!(error instanceof RaybeamError)) throw error;
    return { notes: [`There is no error estimate. ${error.message}`] };
  }
}

export default function solveTask({ source, points, slot, tStarSlot, keep }: Task): Outcome<TaskResult> {
  return outcomeOf(() => {
    solver ??= new FirstArrivalSolver(medium, settings);
    const solution = solver.solve(points);
    const placed = [
      ...(slot ? writeKept(slot, solution.values, reduction) : []),
      ...(tStarSlot && solution.tStar ? writeKept(tStarSlot, solution.tStar, reduction) : []),
    ];
    const table = receivers && tableOf(medium, points, settings, solution);
    const { iterations, factor, distortion } = solution;
    const { estimate, notes } = estimateOf(points, solution);
    return {
      source,
      placed,
      solution: keep ? copyOf(solution) : undefined,
      records: pack?.(points, solution),
      receiverTimes: table && Float64Array.from(receivers, (receiver) => table.at(receiver)),
      receiverTStars:
        table?.tStar && Float64Array.from(receivers ?? [], (receiver) => table.tStarAt(receiver)),
      facts: { iterations, factor, distortion, notes: [...(solution.notes ?? []), ...notes] },
      estimate,
    };
  });
}
