// The calling thread and some workers, which share round after round of tasks. The caller works too, so
// that short jobs do not wait for workers to start.
import { breathe, coreCount, startWorkers } from '#workers';
import { type PoolOptions, throwIfCancelled } from '../jobs.js';
import type { Workers } from './workers.js';

/** Tasks that a worker holds, so that it is not idle while the caller is busy. */
const HELD = 2;
/** For each thread: results that may wait for an earlier one. This bounds the memory. */
const LOOKAHEAD = 4;

export interface TeamJob<Task, Result> {
  /** See node/workers.ts. It is asked for only in Node, since a bundle may have no URL of its own. */
  readonly worker: () => URL;
  /** Given to each worker once. */
  readonly shared: unknown;
  /** Does a task on this thread. */
  readonly work: (task: Task) => Result | Promise<Result>;
  /** The most tasks in a round, if each takes longer than a worker needs to start. Even two are then worth sharing. */
  readonly heavyTasks?: number;
}

export class Team<Task, Result> {
  readonly threads: number;
  private readonly job: TeamJob<Task, Result>;
  private readonly signal?: AbortSignal;
  private workers?: Workers<Task, Result>;

  constructor(job: TeamJob<Task, Result>, { threads = coreCount(), signal }: PoolOptions) {
    this.job = job;
    this.threads = Math.min(threads, job.heavyTasks ?? threads);
    this.signal = signal;
  }

  /** Hands over the results in the order of the tasks, whichever thread did them. */
  async run(
    tasks: readonly Task[],
    take: (result: Result, nth: number) => void | Promise<void>,
  ): Promise<void> {
    const { job, threads } = this;
    if (threads > 1 && tasks.length > (job.heavyTasks ? 1 : threads))
      this.workers ??= await startWorkers(job.worker(), job.shared, threads - 1);
    const { workers } = this;
    const [finished, away] = [new Map<number, Result>(), new Map<number, Promise<void>>()];
    for (let started = 0, taken = 0; taken < tasks.length; ) {
      throwIfCancelled(this.signal);
      const end = Math.min(tasks.length, taken + LOOKAHEAD * threads);
      while (workers?.areReady && away.size < HELD * (threads - 1) && started < end - 1) {
        const nth = started++;
        const errand = workers.run(tasks[nth]).then((result) => {
          finished.set(nth, result);
          away.delete(nth);
        });
        // A failure is met in its turn below. Until then it must not count as unhandled.
        errand.catch(() => {});
        away.set(nth, errand);
      }
      if (started < end) finished.set(started, await job.work(tasks[started++]));
      else await away.get(taken);
      await breathe();
      for (; finished.has(taken); finished.delete(taken++)) await take(finished.get(taken) as Result, taken);
    }
  }

  async close(): Promise<void> {
    await this.workers?.close();
  }
}
