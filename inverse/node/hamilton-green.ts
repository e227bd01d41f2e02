// A worker thread's share of the sensors.
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import type { Plan } from '../photoacoustic/hamilton-green/plan.js';
import { type Answer, type Batch, Solver } from '../photoacoustic/hamilton-green/solver.js';

const solver = new Solver(sharedWithWorker<Plan>());

export default function runTask(batch: Batch | null): Outcome<Answer | null> {
  return outcomeOf(() => batch && solver.solve(batch));
}
