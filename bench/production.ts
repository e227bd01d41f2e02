// The command at the size of a survey: a large grid, many sources, and the compact store.
import { gradientCase, marmousiCase, marmousiSection } from './cases.js';
import { surveyOn } from './command.js';
import { printHead, printRow } from './tables.js';

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0);

export function benchProduction(folder: string): void {
  printHead('Model', 'Sources', 'Output', 'Seconds', 'Peak memory (MB)', 'File (MB)');
  for (const [bench, runs] of [
    [gradientCase(512, 3), [[1], [4], [4, 1e-4]]],
    [marmousiSection('smooth'), [[20], [200], [2000], [6000]]],
  ] as const) {
    const survey = surveyOn(bench, folder);
    for (const [sources, tolerance] of runs) {
      const { seconds, bytes, size } = survey(sources, { tolerance });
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
    const stores = [1e-3, 1e-4, 1e-5].map((tolerance) => survey(sources, { tolerance }));
    const ratios = stores.map(({ size }) => Number((plain.size / size).toPrecision(2)));
    printRow(bench.name, sources, ...ratios, (stores[1].seconds / plain.seconds).toFixed(1));
  }
}
