// The command at the size of a survey: a large grid, many sources, and the compact store.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BenchCase, gradientCase, marmousiCase, marmousiSection } from './cases.js';
import { runCommand } from './command.js';
import { printHead, printRow } from './tables.js';

interface Cost {
  readonly seconds: number;
  readonly bytes: number;
  /** Of the output. */
  readonly size: number;
}

/** Writes the model, and returns what runs `raybeam table` on it with sources in a line at the surface. */
function surveyOn(bench: BenchCase, folder: string): (sources: number, tolerance?: number) => Cost {
  const { shape, spacing } = bench;
  const velocity = bench.velocity();
  if (!velocity) throw new Error(`${bench.name} needs Marmousi under RAYBEAM_DATA.`);
  writeFileSync(join(folder, 'model.bin'), velocity);
  return (sources, tolerance) => {
    const rows = Array.from({ length: sources }, (_, nth) =>
      [...shape.slice(0, -1).map((nodes) => ((nth + 0.5) / sources) * (nodes - 1) * spacing), 0].join(),
    );
    writeFileSync(join(folder, 'sources.csv'), rows.join('\n'));
    const out = tolerance ? 'tables.rbt' : 'tables.npy';
    const flags = `--shape ${shape} --spacing ${spacing} --sources sources.csv --threads 1 --out ${out}`;
    const packing = tolerance ? ['--store-tolerance', String(tolerance)] : [];
    const cost = runCommand(['table', 'model.bin', ...flags.split(' '), ...packing], folder);
    const { size } = statSync(join(folder, out));
    rmSync(join(folder, out));
    return { ...cost, size };
  };
}

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0);

export function benchProduction(folder: string): void {
  printHead('Model', 'Sources', 'Output', 'Seconds', 'Peak memory (MB)', 'File (MB)');
  for (const [bench, runs] of [
    [gradientCase(512, 3), [[1], [4], [4, 1e-4]]],
    [marmousiSection('smooth'), [[20], [200], [2000], [6000]]],
  ] as const) {
    const survey = surveyOn(bench, folder);
    for (const [sources, tolerance] of runs) {
      const { seconds, bytes, size } = survey(sources, tolerance);
      const output = tolerance ? `.rbt at ${1000 * tolerance} ms` : '.npy';
      printRow(bench.name, sources, output, seconds.toFixed(1), megabytes(bytes), megabytes(size));
    }
  }
}

export function benchStore(folder: string): void {
  printHead('Model', 'Sources', '1 ms', '0.1 ms', '0.01 ms', 'Time at 0.1 ms, over that of .npy');
  for (const [bench, sources] of [
    [marmousiSection('smooth'), 200],
    [marmousiSection('hard'), 200],
    [marmousiCase, 8],
    [gradientCase(201, 3), 4],
  ] as const) {
    const survey = surveyOn(bench, folder);
    const plain = survey(sources);
    const stores = [1e-3, 1e-4, 1e-5].map((tolerance) => survey(sources, tolerance));
    const ratios = stores.map(({ size }) => Number((plain.size / size).toPrecision(2)));
    printRow(bench.name, sources, ...ratios, (stores[1].seconds / plain.seconds).toFixed(1));
  }
}
