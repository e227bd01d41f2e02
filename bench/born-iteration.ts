// The Born iteration: the paper's Tables I and II, and an image of the size of its first example.
import { isotropic } from 'raybeam';
import { invertByBornIteration } from 'raybeam/inverse';
import { DomainOperator } from '../dist/inverse/waveform/born-iterative/domain.js';
import { Machine } from '../dist/inverse/waveform/born-iterative/machine.js';
import {
  DISC,
  marchingSteps,
  meanContrasts,
  ring,
  square,
  surveyOf,
} from '../test/support/born-iteration.js';
import { percent, printHead, printRow } from './tables.js';

function secondsSince(started: NodeJS.CpuUsage): number {
  return process.cpuUsage(started).user / 1e6;
}

/** One product with the integral operator, with density. The last column is 1 throughout if its cost grows as n log n. */
export function benchBornProduct(): void {
  printHead('Cells', 'Milliseconds', 'Over n log n, against 100²');
  let unit = 0;
  for (const side of [100, 200, 400, 700, 1000]) {
    const [lattice, cells] = [{ shape: [side, side], spacing: 0.1, wavenumbers: [2 * Math.PI] }, side * side];
    const machine = new Machine(lattice, 1, 1);
    const domain = new DomainOperator(lattice, machine);
    const [field, out] = [
      new Float64Array(2 * cells).map((_, at) => Math.sin(at)),
      new Float64Array(2 * cells),
    ];
    machine.setContrasts(new Float64Array(3 * cells).fill(0.1));
    const repeats = Math.ceil(2e6 / cells);
    const timed = (): number => {
      const started = process.cpuUsage();
      for (let nth = 0; nth < repeats; nth++) domain.forward(0, field, out);
      return secondsSince(started) / repeats;
    };
    const seconds = Math.min(timed(), timed(), timed(), timed());
    const cost = seconds / (cells * Math.log(cells));
    unit ||= cost;
    printRow(`${side}²`, Number((1000 * seconds).toPrecision(3)), (cost / unit).toFixed(2));
  }
}

/** Conjugate-gradient steps for the 7th to the 20th of 400 sources, on 150² cells. */
export async function benchBornGuesses(): Promise<void> {
  printHead('Tolerance', 'Earlier sources', 'Fewest steps', 'Most', 'Share of the steps without');
  for (const tolerance of [1e-3, 1e-4]) {
    let unit = 0;
    for (const earlierSources of [0, 2, 4, 6]) {
      const steps = (await marchingSteps(1, { earlierSources, tolerance })).steps.slice(6);
      const total = steps.reduce((sum: number, count: number) => sum + count);
      unit ||= total;
      printRow(tolerance, earlierSources, Math.min(...steps), Math.max(...steps), percent(total / unit));
    }
  }
}

/** One disc in the paper's first example: 80² cells, 100 transceivers and 3% noise, in its band and in a wide one. */
export async function benchBornImage(): Promise<void> {
  const [start, points] = [isotropic({ grid: square(80, 0.1), velocity: 1 }), ring(100, 7)];
  printHead('kHz', 'Iterations', 'Misfit', 'Re χ₁ (0.15)', 'Im χ₁ (0.08)', 'χ₂ (0.1)', 'Seconds');
  for (const band of [
    [250, 260, 270],
    [70, 150, 270],
  ]) {
    const frequencies = band.map((kilohertz) => kilohertz / 270);
    const survey = surveyOf(DISC, { frequencies, sources: points, receivers: points }, 0.03);
    const started = process.cpuUsage();
    const fit = await invertByBornIteration(start, survey, { threads: 1 });
    const contrasts = meanContrasts(fit, 0.7).map((value: number) => value.toFixed(3));
    printRow(
      band.join(', '),
      fit.misfits.length - 1,
      percent(fit.misfits.at(-1) ?? 1),
      ...contrasts,
      secondsSince(started).toFixed(0),
    );
  }
}
