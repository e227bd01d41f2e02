// A worker thread: loads the medium once, then solves one source for each task.
import { type Medium, type MediumData, mediumFromData, type Point } from '../../src/index.js';
import { type Outcome, outcomeOf, type Slot, sharedWithWorker, writeSamples } from '../../src/node/index.js';
import { FirstArrivalSolver, type Solution, type SolverOptions, tableOf } from '../first-arrivals.js';
import type { LocatedPoint } from '../sources/timed-point.js';

export interface SharedData {
  readonly medium: MediumData;
  readonly settings: Required<SolverOptions>;
  readonly receivers?: readonly Point[];
}

export interface Task {
  readonly points: readonly LocatedPoint[];
  /** Where to write the table. */
  readonly slot?: Slot;
  /** Send the table back. */
  readonly keep?: boolean;
}

export interface TaskResult {
  readonly solution?: Solution;
  readonly receiverTimes?: Float64Array;
}

const { settings, receivers, ...shared } = sharedWithWorker<SharedData>();
const medium = mediumFromData<Medium>(shared.medium);
let solver: FirstArrivalSolver | undefined;

export default function solveTask({ points, slot, keep }: Task): Outcome<TaskResult> {
  return outcomeOf(() => {
    solver ??= new FirstArrivalSolver(medium, settings);
    const solution = solver.solve(points);
    if (slot) writeSamples(slot, solution.values);
    const table = receivers && tableOf(medium, points, settings.order, solution);
    return {
      solution: keep ? { ...solution, values: solution.values.slice() } : undefined,
      receiverTimes: table && Float64Array.from(receivers, (receiver) => table.at(receiver)),
    };
  });
}
