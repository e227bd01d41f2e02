// Waveform inversion in time: what a gradient costs, and the ring of Pérez-Liva and others at its full size.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { IsotropicMedium } from 'raybeam';
import { invertWaveforms, type WaveformSurvey, waveformProblem, waveformStart } from 'raybeam/inverse';
import {
  biasesOf,
  CELL,
  centredGrid,
  edgeWidthOf,
  FULL_RING,
  fineShot,
  phantomOn,
  ringOf,
  ringPulse,
  ringSurvey,
  TIME_STEP,
  waterOn,
} from '../test/support/ring-surveys.js';
import { secondsOf } from './clock.js';
import { percent, printHead, printRow } from './tables.js';

const grid = centredGrid(FULL_RING.nodes, CELL);
/** With it the solver's grid has 288² nodes. */
const LAYER = 16;
/** The data take half an hour, so they are kept. */
const SHOTS = 'out/ring';

/** The cost does not depend on the data, so each trace is the pulse, at its very end. */
function surveyOf(shots: number): WaveformSurvey {
  const [receivers, pulse, { steps }] = [ringOf(FULL_RING), ringPulse(), FULL_RING];
  const data = new Float32Array(shots * receivers.length * steps).map(
    (_, at) => pulse.values[(at % steps) - steps + 125] ?? 0,
  );
  return { sources: receivers.slice(0, shots), receivers, pulse, timeStep: TIME_STEP, steps, data };
}

export async function benchWaveformGradient(): Promise<void> {
  const medium = phantomOn(grid, FULL_RING);
  printHead('Budget (MB)', 'A run (s)', 'A gradient (s)', 'In runs', "The process's peak (MB)");
  for (const megabytes of [30, 100, 800]) {
    const problem = waveformProblem(medium, surveyOf(1), {
      layer: LAYER,
      threads: 1,
      megabytes,
    });
    const [forward, gradient]: number[][] = [[], []];
    for (let round = 0; round < 3; round++) {
      forward.push(await secondsOf(() => problem.traces(medium)));
      gradient.push(await secondsOf(() => problem.misfit(medium, 'velocity')));
    }
    await problem.close();
    const [run, both] = [Math.min(...forward), Math.min(...gradient)];
    printRow(
      megabytes,
      run.toFixed(2),
      both.toFixed(2),
      (both / run).toFixed(2),
      Math.round(process.resourceUsage().maxRSS / 1024),
    );
  }
}

export async function benchWaveformThreads(): Promise<void> {
  const medium = phantomOn(grid, FULL_RING);
  const problems = [1, 2].map((threads) => waveformProblem(medium, surveyOf(2), { layer: LAYER, threads }));
  const seconds: number[][] = [[], []];
  // The first round starts the worker, and the second fills its memory.
  for (let round = 0; round < 3; round++)
    for (const [nth, problem] of problems.entries())
      seconds[nth].push(await secondsOf(() => problem.misfit(medium, 'velocity')));
  for (const problem of problems) await problem.close();
  const [one, two] = seconds.map((own) => Math.min(...own));
  console.log(
    `\nTwo gradients take ${one.toFixed(1)} s on one thread and ${two.toFixed(1)} s on two: ${(one / two).toFixed(2)} times.`,
  );
}

async function storedShot(source: number): Promise<Float32Array> {
  const path = `${SHOTS}/shot-${source}.bin`;
  if (!existsSync(path)) {
    mkdirSync(SHOTS, { recursive: true });
    writeFileSync(`${path}.part`, await fineShot(FULL_RING, source));
    renameSync(`${path}.part`, path);
  }
  return new Float32Array(new Uint8Array(readFileSync(path)).buffer);
}

export async function benchRing(): Promise<void> {
  const survey = await ringSurvey(FULL_RING, storedShot);
  const print = (stage: string, medium: IsotropicMedium, misfit?: number): void => {
    const biases: { velocity: number; absorption: number }[] = biasesOf(medium, FULL_RING, 0.002);
    const [speeds, losses] = (['velocity', 'absorption'] as const).map((name) =>
      biases.map((bias) => percent(bias[name])).join(', '),
    );
    const edge = (1000 * edgeWidthOf(medium, FULL_RING)).toFixed(1);
    printRow(stage, speeds, losses, edge, misfit ? percent(misfit) : '');
  };
  printHead('Stage', 'Bias of the speed', 'Of the absorption', 'Edge (mm)', 'Misfit');
  const start = await waveformStart(waterOn(grid), survey, { method: 'back-projection' });
  print('Back-projection', start.medium);
  // Two sweeps for each property. The first is in halves, since each property is fitted better once the other is near.
  let { medium } = start;
  for (const [nth, halves] of [2, 1].entries()) {
    const fit = await invertWaveforms(medium, survey, {
      layer: LAYER,
      properties: Array(halves).fill(['velocity', 'absorption']).flat(),
      sweeps: 1 / halves,
    });
    medium = fit.medium;
    print(`Sweep ${nth + 1}`, medium, fit.misfits.at(-1));
  }
}
