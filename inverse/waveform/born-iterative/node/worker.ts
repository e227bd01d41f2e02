// A worker thread's share of the fields and of the data operator.
import { type Outcome, outcomeOf, sharedWithWorker } from '../../../../src/node/index.js';
import type { Plan } from '../plan.js';
import { type Answer, Solver, type Task } from '../solver.js';

const solver = new Solver(sharedWithWorker<Plan>());

export default function runTask(task: Task | null): Outcome<Answer> {
  return outcomeOf(() => task && solver.work(task));
}
