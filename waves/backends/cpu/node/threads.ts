// What `#threads` is in Node.
import { Worker } from 'node:worker_threads';
import type { Schedule } from '../crew.js';

/** Starts all threads but the first, and returns what stops them. */
export function startHelpers(schedule: Schedule): () => Promise<void> {
  const workers = schedule.scratches.slice(1).map((_, nth) => {
    const worker = new Worker(new URL('./helper.js', import.meta.url), {
      workerData: { schedule, thread: nth + 1 },
      execArgv: [],
    });
    // One that cannot start claims no work, and one that fails later says so in the control block.
    worker.on('error', () => {});
    worker.unref();
    return worker;
  });
  return async () => {
    await Promise.all(workers.map((worker) => worker.terminate()));
  };
}
