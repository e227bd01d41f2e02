// A worker thread's ray jobs, all in one medium.
import { type MediumData, mediumFromData } from '../../src/index.js';
import { type Outcome, outcomeOf, sharedWithWorker } from '../../src/node/index.js';
import { allArrivals, multivaluedTable } from '../arrivals.js';
import { traceRays } from '../fan.js';
import type { RayMedium } from '../scene/build.js';
import type { RayJobs, RayTask } from './jobs.js';

const medium = mediumFromData(sharedWithWorker<MediumData<RayMedium>>());

export default function runTask(task: RayTask): Outcome<RayJobs[keyof RayJobs]['result']> {
  return outcomeOf(() => {
    if (task.job === 'fan') return traceRays(medium, task.options);
    if (task.job === 'lists') return allArrivals(medium, task.options);
    const { method, offsets, columns, notes } = multivaluedTable(medium, task.options);
    return { method, offsets, columns, notes };
  });
}
