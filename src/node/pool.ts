// Runs tasks on worker threads, and hands back their results in order.
import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { type ErrorCode, RaybeamError } from '../errors.js';
import { type PoolOptions, throwIfCancelled } from '../jobs.js';

/** An error loses its class between threads, so a worker returns ours as data. */
export type Outcome<Result> = { result: Result } | { failure: { code: ErrorCode; message: string } };

export function outcomeOf<Result>(task: () => Result): Outcome<Result> {
  try {
    return { result: task() };
  } catch (error) {
    return failureOf(error);
  }
}

export function awaitedOutcomeOf<Result>(task: Promise<Result>): Promise<Outcome<Result>> {
  return task.then((result) => ({ result }), failureOf);
}

function failureOf(error: unknown): Outcome<never> {
  if (error instanceof RaybeamError) return { failure: { code: error.code, message: error.message } };
  throw error;
}

export function resultOf<Result>(outcome: Outcome<Result>): Result {
  if ('failure' in outcome) throw new RaybeamError(outcome.failure.code, outcome.failure.message);
  return outcome.result;
}

export function threadCount({ threads = availableParallelism() }: PoolOptions, taskCount: number): number {
  return Math.min(threads, taskCount);
}

export interface PoolJob<Task> {
  /** A module whose default export takes a task and returns an Outcome. */
  readonly worker: URL;
  /** Given to each worker once. */
  readonly shared: unknown;
  readonly tasks: readonly Task[];
  /** How many tasks for each thread may be under way or waiting to be taken. This bounds the memory. */
  readonly lookahead: number;
}

/** In a worker: its job's `shared`. */
export function sharedWithWorker<Shared>(): Shared {
  return Tinypool.workerData;
}

/** @internal Its type would need those of Node in every program that imports ours. */
export function openPool(worker: URL, shared: unknown, threads: number, tasksEach: number): Tinypool {
  // The parent's flags, such as --input-type or a loader, are not for the workers.
  return new Tinypool({
    filename: worker.href,
    workerData: shared,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: tasksEach,
    execArgv: [],
  });
}

export async function* runOnPool<Task, Result>(
  job: PoolJob<Task>,
  options: PoolOptions,
): AsyncGenerator<Result> {
  const { tasks } = job;
  const { signal, onProgress } = options;
  const threads = threadCount(options, tasks.length);
  const pool = openPool(job.worker, job.shared, threads, 1);
  const running: Promise<Outcome<Result>>[] = [];
  let wake = (): void => {};
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  try {
    onProgress?.({ done: 0, total: tasks.length });
    for (let done = 0, started = 0; done < tasks.length; ) {
      throwIfCancelled(signal);
      for (; started < tasks.length && running.length < job.lookahead * threads; started++) {
        const outcome = pool.run(tasks[started]);
        // A failure is met in its turn below. Until then it must not count as unhandled.
        outcome.catch(() => {});
        running.push(outcome);
      }
      const outcome = await new Promise<Outcome<Result> | undefined>((resolve, reject) => {
        wake = () => resolve(undefined);
        running.shift()?.then(resolve, reject);
      });
      if (!outcome) continue;
      const result = resultOf(outcome);
      done++;
      onProgress?.({ done, total: tasks.length });
      yield result;
    }
    throwIfCancelled(signal);
  } finally {
    signal?.removeEventListener('abort', onAbort);
    await pool.destroy();
  }
}
