/** The result, and the seconds on the wall. */
export async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, number]> {
  const started = performance.now();
  return [await work(), (performance.now() - started) / 1000];
}

export async function secondsOf(work: () => unknown): Promise<number> {
  return (await timed(work))[1];
}

/** The result, and the seconds of the processor, those of the compiler's and the collector's threads included. */
export async function cpuTimed<Result>(work: () => Result | Promise<Result>): Promise<[Result, number]> {
  const started = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(started);
  return [result, (user + system) / 1e6];
}
