// Prints the tables of docs/all-arrival-tomography.md.

import { type IsotropicMedium, isotropic } from 'raybeam';
import { type AllArrivalData, type ArrivalPick, allArrivalGradient } from 'raybeam/inverse';
import {
  byFirstArrivals,
  byLiouville,
  CASES,
  evenly,
  gentle,
  startOn,
  WIDE_APERTURE,
  waveguidePicks,
  wideGrid,
} from './all-arrival-cases.js';
import { errorsOf, mediumOf, WAVEGUIDE, withoutAngles } from './paraxial-rays.js';
import { percent, printHead, printRow } from './tables.js';

const ITERATIONS = 50;

export async function benchAllArrivals(): Promise<void> {
  printHead('Case', 'Start, RMS', 'RMS at 33³', 'RMS at 65³', 'Largest at 65³', 'Misfit left', 'Stop');
  for (const [name, { speed, data, reach }] of Object.entries(CASES)) {
    const starts = [33, 65].map((nodes) => startOn(mediumOf(nodes, () => 1).grid, speed));
    const coarse = await byLiouville(starts[0], data(), ITERATIONS);
    const { medium, misfit, history, stop } = await byLiouville(starts[1], data(), ITERATIONS);
    const errors = [starts[1], coarse.medium, medium].map((model) => errorsOf(model, speed, reach));
    const shares = [...errors.map(({ rms }) => rms), errors[2].most].map(percent);
    printRow(name, ...shares, (misfit / history[0]).toExponential(0), `${stop} at ${history.length - 1}`);
  }
}

function scoresOf(medium: IsotropicMedium): string[] {
  const [whole, core] = [1, 0.3].map((reach) => errorsOf(medium, WAVEGUIDE, reach));
  return [whole.rms, whole.most, core.rms].map(percent);
}

export async function benchAllAgainstFirst(): Promise<void> {
  const truth = isotropic({ grid: wideGrid(32), velocity: (x, z) => WAVEGUIDE(x, z)[0] });
  const start = startOn(truth.grid, WAVEGUIDE);
  const wide = (picks: ArrivalPick[]): AllArrivalData => ({ picks, aperture: WIDE_APERTURE, angles: 129 });
  for (const [sources, receivers] of [
    [evenly(7, 0.6), evenly(25, 0.6)],
    [evenly(1, 0), evenly(5, 0.2)],
  ]) {
    const { all, first } = waveguidePicks(sources, receivers);
    const { timeRms } = allArrivalGradient(truth, wide(all));
    console.log(`\nIn the true model, the RMS error of Liouville's times is ${timeRms.toPrecision(2)}.`);
    printHead(
      `${sources.length} × ${receivers.length} stations`,
      'Picks',
      'RMS',
      'Largest',
      'Core',
      'Strays',
      'Stop',
    );
    printRow('The start', '', ...scoresOf(start), '', '');
    const baseline = await byFirstArrivals(start, first, ITERATIONS);
    const longer = [await byFirstArrivals(start, first, 100), await byFirstArrivals(start, first, 500)];
    for (const { medium, stop, history } of [baseline, ...longer])
      printRow(
        'First-arrival tomography',
        first.length,
        ...scoresOf(medium),
        '',
        `${stop} at ${history.length - 1}`,
      );
    const runs: [string, IsotropicMedium, AllArrivalData][] = [
      ['All arrivals', start, wide(all)],
      ['All arrivals, from the first-arrival model', baseline.medium, wide(all)],
      ['The same, with angles from slopes', baseline.medium, wide(withoutAngles(all))],
      ['First arrivals with angles, from that model', baseline.medium, wide(first)],
      ['Only arrivals within the default aperture', start, { picks: gentle(all, WAVEGUIDE) }],
    ];
    for (const [name, from, data] of runs) {
      const { medium, strayShare, stop, history } = await byLiouville(from, data, ITERATIONS);
      const count = data.picks?.length ?? 0;
      printRow(name, count, ...scoresOf(medium), percent(strayShare), `${stop} at ${history.length - 1}`);
    }
  }
}
