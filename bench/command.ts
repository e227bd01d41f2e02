// The command as a whole: threads, memory and start-up.
import { spawnSync } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BenchCase, gradientCase } from './cases.js';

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

/** Runs `raybeam table` with sources in a line at the surface. `size` is that of the output. */
type Survey = (
  sources: number,
  options?: { threads?: number; tolerance?: number },
) => { seconds: number; bytes: number; size: number };

/** Writes the model, for any number of runs. */
export function surveyOn(bench: BenchCase, folder: string): Survey {
  const { shape, spacing } = bench;
  const velocity = bench.velocity();
  if (!velocity) throw new Error(`${bench.name} needs Marmousi under RAYBEAM_DATA.`);
  const model = `model-${shape.join('-')}.bin`;
  writeFileSync(join(folder, model), velocity);
  return (sources, { threads = 1, tolerance } = {}) => {
    const rows = Array.from({ length: sources }, (_, nth) =>
      [...shape.slice(0, -1).map((nodes) => ((nth + 0.5) / sources) * (nodes - 1) * spacing), 0].join(),
    );
    writeFileSync(join(folder, 'sources.csv'), rows.join('\n'));
    const out = tolerance ? 'tables.rbt' : 'tables.npy';
    const flags = `--shape ${shape} --spacing ${spacing} --sources sources.csv --threads ${threads} --out ${out}`;
    const packing = tolerance ? ['--store-tolerance', String(tolerance)] : [];
    const cost = runCommand(['table', model, ...flags.split(' '), ...packing], folder);
    const { size } = statSync(join(folder, out));
    // Replacing a large file would take time that is not the next command's.
    rmSync(join(folder, out));
    return { ...cost, size };
  };
}

export function benchMemory(folder: string): void {
  const [tiny, large] = [5, 201].map((nodes) => surveyOn(gradientCase(nodes, 3), folder));
  console.log('\nPeak memory of `raybeam table` on G 201³, less that of the same command on 5³.\n');
  console.log('| Sources | Threads | Bytes a node for each worker |\n|---|---|---|');
  for (const [sources, threads] of [
    [1, 1],
    [16, 1],
    [64, 2],
  ]) {
    const bytes = large(sources, { threads }).bytes - tiny(sources, { threads }).bytes;
    console.log(`| ${sources} | ${threads} | ${(bytes / 201 ** 3 / threads).toFixed(1)} |`);
  }
}

export function benchThreads(folder: string): void {
  const survey = surveyOn(gradientCase(161, 3), folder);
  const ratios = Array.from(
    { length: 5 },
    () => survey(64).seconds / survey(64, { threads: 2 }).seconds,
  ).sort((a, b) => a - b);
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
