// A worker thread's share of an Eulerian job: a part of what all sources share, or one source.
import type { ArrivalLists } from '../../rays/index.js';
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import type { Part } from '../multivalued/method.js';
import { ParaxialSolver, type TableData } from '../multivalued/solver.js';
import type { ParaxialShared, ParaxialTask } from './paraxial.js';

const { plan, parts } = sharedWithWorker<ParaxialShared>();
const solver = new ParaxialSolver(plan, parts);

export default function runTask({ job, index }: ParaxialTask): Outcome<Part | TableData | ArrivalLists> {
  return outcomeOf(() => (job === 'part' ? solver.method.buildPart(index) : solver[job](index)));
}
