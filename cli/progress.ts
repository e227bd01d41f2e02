// Progress and cancellation of long work.
import type { PoolOptions, Progress } from '../src/node/index.js';

const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

function drawBar({ done, total }: Progress, started: number, noun: string): void {
  const filled = Math.round((BAR_WIDTH * done) / total);
  const left =
    done > 0 ? `, ${Math.ceil(((performance.now() - started) * (total - done)) / done / 1000)} s left` : '';
  process.stderr.write(
    `${CLEAR_LINE}${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total} ${noun}${left}`,
  );
}

/** Runs a job with a bar on a terminal's stderr. An interrupt cancels it, so that it can save its work or remove its drafts. */
export async function withProgress<Result>(
  job: (options: PoolOptions) => Promise<Result>,
  noun = 'sources',
): Promise<Result> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  const started = performance.now();
  const { isTTY } = process.stderr;
  for (const name of signals) process.once(name, cancel);
  try {
    return await job({
      signal: controller.signal,
      onProgress: isTTY ? (progress) => drawBar(progress, started, noun) : undefined,
    });
  } finally {
    for (const name of signals) process.off(name, cancel);
    if (isTTY) process.stderr.write(CLEAR_LINE);
  }
}

/** On stderr, above any bar. */
export function warn(note: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}note: ${note}\n`);
}
