// Runs trials, each in a fresh process.
import { fork } from 'node:child_process';
import { checkPoolOptions, type PoolOptions, throwIfCancelled } from '../../src/index.js';
import type { Entry, Outcome, Result } from '../results.js';

export interface SuiteOptions extends PoolOptions {
  quick?: boolean;
}

/** A process that dies is a trial that failed. */
function runApart({ case: own, solver }: Entry, { quick, signal }: SuiteOptions): Promise<Outcome> {
  const child = fork(
    new URL('./child.js', import.meta.url),
    [`${own.name}/${solver.name}`, quick ? 'quick' : 'whole'],
    {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      signal,
    },
  );
  let [complaint, outcome]: [string, Outcome | undefined] = ['', undefined];
  child.stderr?.on('data', (text) => (complaint += text));
  child.on('error', ({ message }) => (complaint += message));
  child.on('message', (message) => (outcome = message as Outcome));
  return new Promise((resolve) =>
    child.on('close', (status, killer) => {
      const reason = /^\w*Error.*/m.exec(complaint)?.[0] ?? complaint.trim().slice(-200);
      resolve(
        outcome ?? {
          measurements: [],
          faults: [`Its process ended with ${killer ?? `the status ${status}`}. ${reason}`],
        },
      );
    }),
  );
}

/** `threads` trials run at once. The default is one, which keeps their times apart. */
export async function runSuite(entries: readonly Entry[], options: SuiteOptions): Promise<Result[]> {
  checkPoolOptions(options);
  const [results, waiting]: [Result[], number[]] = [[], [...entries.keys()]];
  const report = (): void =>
    options.onProgress?.({ done: results.filter(Boolean).length, total: entries.length });
  const work = async (): Promise<void> => {
    for (let nth = waiting.shift(); nth !== undefined; nth = waiting.shift()) {
      results[nth] = { ...entries[nth], ...(await runApart(entries[nth], options)) };
      throwIfCancelled(options.signal);
      report();
    }
  };
  report();
  await Promise.all(Array.from({ length: options.threads ?? 1 }, work));
  return results;
}
