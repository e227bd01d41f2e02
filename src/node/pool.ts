// Runs tasks on worker threads, and hands back their results in order, or as they come.
import { Tinypool } from 'tinypool';
import { type ErrorCode, RaybeamError } from '../errors.js';
import { type PoolOptions, throwIfCancelled } from '../jobs.js';
import { coreCount } from './cores.js';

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

export function threadCount({ threads = coreCount() }: PoolOptions, taskCount: number): number {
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
  /** Hand back each result as soon as it is ready. */
  readonly inAnyOrder?: boolean;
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
  /** By their turn, which is that of the task or of its ending. */
  const ended = new Map<number, Promise<Outcome<Result>>>();
  let endings = 0;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  try {
    onProgress?.({ done: 0, total: tasks.length });
    for (let done = 0, started = 0; done < tasks.length; ) {
      throwIfCancelled(signal);
      for (; started < tasks.length && started - done < job.lookahead * threads; started++) {
        const [nth, outcome] = [started, pool.run(tasks[started])];
        // A failure is met in its turn below.
        const end = (): void => {
          ended.set(job.inAnyOrder ? endings++ : nth, outcome);
          wake();
        };
        outcome.then(end, end);
      }
      const outcome = ended.get(done);
      if (!outcome) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        continue;
      }
      ended.delete(done);
      const result = resultOf(await outcome);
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
