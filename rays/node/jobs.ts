import { mediumToData } from '../../src/index.js';
import { type PoolOptions, runOnPool } from '../../src/node/index.js';
import type { AllArrivalsOptions, ArrivalLists, MultivaluedTableOptions } from '../arrivals.js';
import type { FanOptions, RayFan } from '../fan.js';
import type { MultivaluedTable } from '../fronts/table.js';
import type { RayMedium } from '../scene/build.js';

export interface RayJobs {
  fan: { options: FanOptions; result: RayFan };
  lists: { options: AllArrivalsOptions; result: ArrivalLists };
  table: {
    options: MultivaluedTableOptions;
    result: Pick<MultivaluedTable, 'method' | 'offsets' | 'columns' | 'notes'>;
  };
}

export type RayTask = {
  [Job in keyof RayJobs]: { job: Job; options: RayJobs[Job]['options'] };
}[keyof RayJobs];

/** Runs a job once for each set of options, on worker threads, and yields the results in order. The medium must hold no function. */
export function runRayJobs<Job extends keyof RayJobs>(
  medium: RayMedium,
  job: Job,
  optionSets: readonly RayJobs[Job]['options'][],
  pool: PoolOptions,
): AsyncGenerator<RayJobs[Job]['result']> {
  const tasks = optionSets.map((options) => ({ job, options }));
  return runOnPool(
    { worker: new URL('./worker.js', import.meta.url), shared: mediumToData(medium), tasks, lookahead: 2 },
    pool,
  );
}
