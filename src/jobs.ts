// What every long job takes: threads, a signal and a listener.
import { show } from './checks.js';
import { RaybeamError } from './errors.js';

export interface Progress {
  readonly done: number;
  readonly total: number;
}

export interface PoolOptions {
  /** Worker threads. Default: one for each core that the process may use, also under Slurm. Results do not depend on it. */
  threads?: number;
  /** Stops the work at once. The job then fails with the code `'cancelled'`, and leaves no file. */
  signal?: AbortSignal;
  /** Called at the start, and as each source or batch of steps is finished. */
  onProgress?: (progress: Progress) => void;
}

export const POOL_OPTIONS = ['threads', 'signal', 'onProgress'];
const MOST_THREADS = 1024;

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted)
    throw new RaybeamError('cancelled', 'The work was cancelled.', { cause: signal.reason });
}

export function checkPoolOptions({ threads, signal, onProgress }: PoolOptions): void {
  const refuse = (name: string, kind: string, value: unknown): RaybeamError =>
    new RaybeamError('invalid-argument', `${name} must be ${kind}, but is ${show(value)}.`);
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw refuse('threads', `a whole number from 1 to ${MOST_THREADS}`, threads);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw refuse('signal', 'an AbortSignal', signal);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw refuse('onProgress', 'a function', onProgress);
  throwIfCancelled(signal);
}
