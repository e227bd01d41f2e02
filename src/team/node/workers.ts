// What `#workers` is in Node.
import type { Workers } from '../workers.js';

export { setImmediate as breathe } from 'node:timers/promises';
export { coreCount } from '../../node/cores.js';

/** The module's default export takes a task and returns an Outcome. It is called once with null, as it starts. */
export async function startWorkers<Task, Result>(
  module: URL,
  shared: unknown,
  count: number,
): Promise<Workers<Task, Result>> {
  // Loaded on demand, since most programs that import the library start no worker.
  const { openPool, resultOf } = await import('../../node/pool.js');
  const pool = openPool(module, shared, count, 2);
  const workers = {
    areReady: false,
    run: async (task: Task): Promise<Result> => resultOf(await pool.run(task)),
    close: (): Promise<void> => pool.destroy(),
  };
  // Workers that cannot start are never given work.
  pool.run(null).then(
    () => {
      workers.areReady = true;
    },
    () => {},
  );
  return workers;
}
