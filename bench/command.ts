// The command as a whole: threads, memory and start-up.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gradientCase } from './cases.js';

const COMMAND = resolve('dist/cli/main.js');
/** Makes a process print its peak memory in KiB as it ends. On Linux, maxRSS would include its parent's. */
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  const status = '/proc/self/status';
  const peak = () => existsSync(status) ? /VmHWM:\\s*(\\d+)/.exec(readFileSync(status, 'utf8'))[1] : process.resourceUsage().maxRSS;
  if (isMainThread) process.on('exit', () => console.error(String(peak())));
`)}`;

export function runNode(args: string[], folder: string): { seconds: number; stderr: string } {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - started) / 1000, stderr };
}

/** Runs Node, and measures its wall time and its peak resident memory. */
export function runMeasured(args: string[], folder: string): { seconds: number; bytes: number } {
  const { seconds, stderr } = runNode(['--import', REPORT_PEAK, ...args], folder);
  return { seconds, bytes: 1024 * Number(stderr) };
}

export function runCommand(args: string[], folder: string): { seconds: number; bytes: number } {
  return runMeasured([COMMAND, ...args], folder);
}

/** Writes case G's cube, and returns what runs `raybeam table` on it. */
function surveyOn(
  nodes: number,
  folder: string,
): (sources: number, threads: number) => ReturnType<typeof runCommand> {
  const bench = gradientCase(nodes, 3);
  const model = `cube${nodes}.bin`;
  writeFileSync(join(folder, model), bench.velocity() ?? '');
  return (sources, threads) => {
    // Replacing a large file takes time that is not the command's.
    rmSync(join(folder, 'tables.npy'), { force: true });
    const points = Array.from(
      { length: sources },
      (_, index) => `${250 + 500 * (index % 8)},${250 + 500 * (index >> 3)},0`,
    );
    const flags = ['--shape', bench.shape.join(), '--spacing', `${bench.spacing}`, '--threads', `${threads}`];
    return runCommand(['table', model, ...flags, '--source', ...points, '--out', 'tables.npy'], folder);
  };
}

export function benchMemory(folder: string): void {
  const [tiny, large] = [5, 201].map((nodes) => surveyOn(nodes, folder));
  console.log('\nPeak memory of `raybeam table` on G 201³, less that of the same command on 5³.\n');
  console.log('| Sources | Threads | Bytes a node for each worker |\n|---|---|---|');
  for (const [sources, threads] of [
    [1, 1],
    [16, 1],
    [64, 2],
  ]) {
    const bytes = large(sources, threads).bytes - tiny(sources, threads).bytes;
    console.log(`| ${sources} | ${threads} | ${(bytes / 201 ** 3 / threads).toFixed(1)} |`);
  }
}

export function benchThreads(folder: string): void {
  const survey = surveyOn(161, folder);
  const ratios = Array.from({ length: 5 }, () => survey(64, 1).seconds / survey(64, 2).seconds).sort(
    (a, b) => a - b,
  );
  const [least, , median, , most] = ratios.map((ratio) => ratio.toFixed(2));
  console.log(
    `\n64 sources on G 161³ are ${median} times as fast on two threads as on one (median of five pairs, ${least} to ${most}).`,
  );
}

export function benchStartUp(folder: string): void {
  const [bare, help] = [
    ['-e', ''],
    [COMMAND, '--help'],
  ].map((args) => Math.min(...Array.from({ length: 15 }, () => runNode(args, folder).seconds)));
  console.log(`\`raybeam --help\` takes ${(1000 * (help - bare)).toFixed(0)} ms more than bare Node.`);
}
