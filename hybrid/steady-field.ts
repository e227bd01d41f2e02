// `steadyField` with all its methods.
import {
  beamMediumOf,
  coordinatesOf,
  mediumAt,
  nearFieldNotes,
  provenanceOf,
  type Radiated,
  Radiation,
  scaleNotes,
} from '../beams/index.js';
import { placeIn, sceneOf } from '../rays/index.js';
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkWhole,
  type IsotropicMedium,
  POOL_OPTIONS,
  type Point,
  type PoolOptions,
  RaybeamError,
} from '../src/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import { type Complex, complex } from '../src/numerics/index.js';
import {
  checkArray,
  checkLinear,
  checkResolved,
  emitterOf,
  fluidOf,
  type SteadyField,
  type SteadyOptions,
  spreadOf,
  steadyField as steadyOnGrid,
} from '../waves/index.js';
import { backgroundOf, boundsOf, type ScattererBox } from './box.js';
import { backgroundNotes } from './plan.js';
import { SteadyBox } from './steady-box.js';

export interface BeamSteadyOptions
  extends Pick<SteadyOptions, 'frequency' | 'referenceFrequency' | 'tolerance' | 'maxIterations'>,
    PoolOptions {
  method: 'beams' | 'hybrid';
  sources: readonly { position: Point; amplitude?: number | Complex }[];
  /** Points at which to keep the field too. That is far quicker than `at` for each. */
  receivers?: readonly Point[];
  /** For the hybrid, which needs it: the Born series runs round this. `tolerance` and `maxIterations` are its. */
  box?: ScattererBox;
  /** Beams from each source. Default: as many as are needed. */
  count?: number;
}

export interface BeamSteadyField extends Omit<SteadyField, 'method'> {
  readonly method: 'beams' | 'hybrid';
  readonly atReceivers: ComplexArray;
}

const SHARED_OPTIONS = [
  'method',
  'frequency',
  'sources',
  'receivers',
  'count',
  'referenceFrequency',
  ...POOL_OPTIONS,
];

function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  for (let [nth, at] = [0, 0]; nth < parts.length; at += parts[nth++].length) all.set(parts[nth], at);
  return all;
}

function addScaled(total: ComplexArray, { re, im }: ComplexArray, factor: Complex): void {
  for (let at = 0; at < re.length; at++) {
    total.re[at] += factor.re * re[at] - factor.im * im[at];
    total.im[at] += factor.re * im[at] + factor.im * re[at];
  }
}

function partOf({ re, im }: ComplexArray, from: number, to?: number): ComplexArray {
  return { re: re.subarray(from, to), im: im.subarray(from, to) };
}

/** The medium of the beams, with the box if there is one. */
function settingOf(
  medium: IsotropicMedium,
  options: BeamSteadyOptions,
): { background: IsotropicMedium; box?: SteadyBox; notes: string[] } {
  const { frequency, referenceFrequency, tolerance, maxIterations, threads, signal } = options;
  const whole = beamMediumOf('steadyField', medium, frequency, options);
  if (options.method === 'beams') return { background: whole, notes: scaleNotes(whole, frequency) };
  if (options.box === undefined)
    throw badArgument(
      'At one frequency the hybrid needs a box round the scatterer. Without one, use the method "beams".',
    );
  const fluid = fluidOf('steadyField', medium);
  checkLinear(fluid);
  if (fluid.walls)
    throw new RaybeamError(
      'unsupported',
      'At one frequency the hybrid takes no top or bottom. In time it does.',
    );
  const bounds = boundsOf(options.box, fluid.grid);
  const [smooth, speeds] = [backgroundOf(fluid, bounds), spreadOf(fluid.speed)];
  const notes = [
    ...fluid.notes,
    ...checkResolved('The frequency is', frequency, fluid.grid, speeds.min),
    ...backgroundNotes(smooth, bounds, speeds.mean / frequency),
  ];
  const background = mediumAt(smooth, frequency, options);
  return {
    background,
    notes,
    box: new SteadyBox(fluid, smooth, background, bounds, {
      frequency,
      referenceFrequency,
      tolerance,
      maxIterations,
      threads,
      signal,
    }),
  };
}

async function steadyByBeams(medium: IsotropicMedium, options: BeamSteadyOptions): Promise<BeamSteadyField> {
  const { method, count } = options;
  checkOptions(`steadyField with the method "${method}"`, options, [
    ...SHARED_OPTIONS,
    ...(method === 'hybrid' ? ['box', 'tolerance', 'maxIterations'] : []),
  ]);
  checkPoolOptions(options);
  const frequency = checkPositive('frequency', options.frequency);
  if (count !== undefined) checkWhole('count', count, 1, 1e7);
  const { background, box, notes } = settingOf(medium, options);
  const { grid } = medium;
  const sources = checkArray('sources', options.sources).map((source, nth) => {
    const { amplitude, position } = emitterOf(source, nth, grid);
    if (!position)
      throw badArgument(
        `Source ${nth} is a distribution, and beams leave only from points. Use the method "born".`,
      );
    return {
      amplitude,
      source: placeIn(background, sceneOf('steadyField', background), position, `Source ${nth}`),
    };
  });
  if (sources.length === 0) throw badArgument('Nothing would move. Give a source.');
  const receivers = coordinatesOf(grid, checkArray('receivers', options.receivers));
  const wanted = joined([coordinatesOf(grid), receivers]);
  const size = wanted.length / grid.dimensions;
  const direct = (source: Point, points: Float64Array): Radiation =>
    new Radiation(background, { source, frequency, isCoherent: true, points }, { count });

  const points = joined([wanted, box?.nodes ?? new Float64Array(0)]);
  const total = {
    re: new Float64Array(points.length / grid.dimensions),
    im: new Float64Array(points.length / grid.dimensions),
  };
  const sums: Omit<Radiated, 'pressure'>[] = [];
  for (const [nth, { source, amplitude }] of sources.entries()) {
    const { pressure, ...rest } = await direct(source, points).sumOnThreads(options);
    addScaled(total, pressure, amplitude);
    sums.push(rest);
    notes.push(
      ...nearFieldNotes(background, source, frequency, points).map((note) => `Source ${nth}: ${note}`),
    );
  }
  const near = await box?.scatter(partOf(total, size));
  const scattered = await box?.radiationAt(wanted)?.sumOnThreads(options);
  if (scattered) {
    box?.mendNear(wanted, scattered.pressure);
    addScaled(total, scattered.pressure, complex(1));
  }
  const at = (point: Point): Complex => {
    const [one, value] = [coordinatesOf(grid, [point]), { re: new Float64Array(1), im: new Float64Array(1) }];
    const own = box?.radiationAt(one)?.sum().pressure;
    if (own) box?.mendNear(one, own);
    for (const { source, amplitude } of sources)
      addScaled(value, direct(source, one).sum().pressure, amplitude);
    return complex(value.re[0] + (own?.re[0] ?? 0), value.im[0] + (own?.im[0] ?? 0));
  };
  // The roughness of a hybrid's background has a note of its own.
  const ofRays = [...sums, scattered]
    .flatMap((sum) => sum?.notes ?? [])
    .filter((note) => !(box && note.includes('too rough for rays')));
  return {
    ...{ method, grid, frequency, at, ...provenanceOf(sums[0].threads) },
    pressure: partOf(total, 0, grid.size),
    atReceivers: partOf(total, grid.size, size),
    iterations: near?.iterations ?? 0,
    notes: [...new Set([...notes, ...ofRays])],
  };
}

/** Solves Helmholtz's equation. */
export function steadyField(medium: IsotropicMedium, options: SteadyOptions): Promise<SteadyField>;
export function steadyField(medium: IsotropicMedium, options: BeamSteadyOptions): Promise<BeamSteadyField>;
export function steadyField(
  medium: IsotropicMedium,
  options: SteadyOptions | BeamSteadyOptions,
): Promise<SteadyField | BeamSteadyField>;
export async function steadyField(
  medium: IsotropicMedium,
  options: SteadyOptions | BeamSteadyOptions,
): Promise<SteadyField | BeamSteadyField> {
  const method = checkChoice('method', options?.method ?? 'born', [
    'born',
    'homotopy',
    'gmres',
    'pstd',
    'beams',
    'hybrid',
  ]);
  return method === 'beams' || method === 'hybrid'
    ? steadyByBeams(medium, options as BeamSteadyOptions)
    : steadyOnGrid(medium, options as SteadyOptions);
}
