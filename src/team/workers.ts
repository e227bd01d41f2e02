// What `#workers` is outside Node, where a team is the calling thread alone.
import { RaybeamError } from '../errors.js';

export interface Workers<Task, Result> {
  /** False while they start. */
  readonly areReady: boolean;
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

export function coreCount(): number {
  return 1;
}

export function breathe(): Promise<void> {
  return Promise.resolve();
}

export function startWorkers<Task, Result>(
  _module: URL,
  _shared: unknown,
  _count: number,
): Promise<Workers<Task, Result>> {
  throw new RaybeamError('unsupported', 'In a browser this work has one thread. Leave out threads.');
}
