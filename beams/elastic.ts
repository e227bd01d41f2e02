// P and S beams in an isotropic solid.
import {
  type AnisotropicMedium,
  badArgument,
  checkMedium,
  checkOptions,
  checkPoolOptions,
  type FloatArray,
  type Grid,
  modulusNamed,
  POOL_OPTIONS,
  type Point,
  type PoolOptions,
  type Property,
  RaybeamError,
  type Sampled,
  STIFFNESS_NAMES,
  show,
  valueAt,
} from '../src/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import {
  type Boundaries,
  checkArray,
  clockOf,
  combined,
  type Field,
  type Provenance,
  pacer,
  readerOf,
  sidesOf,
  snapshotSteps,
  spatialBandOf,
  spreadOf,
  type TimeOptions,
  usualStep,
  valuesOn,
} from '../waves/index.js';
import { Convoy } from './convoy.js';
import { Frame } from './frame.js';
import type { Material } from './motion/terrain.js';
import { driftNotes, energyNotes, thinNotes } from './notes.js';
import { roughnessNotes } from './roughness.js';
import { BEAM_OPTIONS, type BeamOptions, type BeamReport, beamSettingsOf, legEnds } from './settings.js';

export interface ElasticOptions extends TimeOptions, Omit<BeamOptions, 'correct'>, PoolOptions {
  /** At time 0, along x, y and z. */
  displacement?: readonly Property[];
  /** Its rate. */
  velocity?: readonly Property[];
  receivers?: readonly Point[];
  /** Default `'absorbing'`. A Dirichlet wall is clamped. There is no Neumann one. */
  boundary?: Boundaries;
  /** Times at which to keep the displacement. Each is rounded to a step. */
  snapshots?: readonly number[];
}

export interface ElasticSnapshot {
  readonly time: number;
  /** Along x, y and z. */
  readonly displacement: readonly FloatArray[];
}

export interface ElasticField extends ElasticSnapshot, Provenance {
  readonly grid: Grid;
  readonly timeStep: number;
  readonly steps: number;
  /** For each receiver, the displacement along each axis. Sample 0 is time 0. */
  readonly traces: readonly (readonly FloatArray[])[];
  readonly snapshots: readonly ElasticSnapshot[];
  readonly beams: BeamReport;
}

const AXES = [0, 1, 2];

/** Whether a stiffness is λ + 2μ, λ and μ where it should be, and else 0. */
function isIsotropic({ moduli, grid }: AnisotropicMedium): boolean {
  const [c33, c55] = ['c33', 'c55'].map((name) => modulusNamed(moduli, name));
  return STIFFNESS_NAMES.every((name, index) => {
    const [row, column] = [Number(name[1]), Number(name[2])];
    const [ofP, ofS] = column <= 3 ? [1, row === column ? 0 : -2] : [0, Number(row === column)];
    const nodes = [moduli[index], c33, c55].every((part) => typeof part === 'number') ? 1 : grid.size;
    for (let node = 0; node < nodes; node++)
      if (
        Math.abs(valueAt(moduli[index], node) - ofP * valueAt(c33, node) - ofS * valueAt(c55, node)) >
        1e-6 * valueAt(c33, node)
      )
        return false;
    return true;
  });
}

function solidOf(medium: AnisotropicMedium): Material {
  checkMedium('propagateElastic', medium);
  const fieldOf = (part: number | Sampled): Field => (typeof part === 'number' ? part : part.values);
  const speeds =
    medium.kind === 'anisotropic'
      ? ['c33', 'c55'].map((name) => combined([fieldOf(modulusNamed(medium.moduli, name))], Math.sqrt))
      : [0, 0];
  const faults: [unknown, string][] = [
    [spreadOf(speeds[1]).min === 0, 'is a fluid, in all or in part'],
    [medium.grid.dimensions !== 3, 'is 2-D'],
    [medium.topography, 'has a topography'],
    [medium.q ?? medium.qs, 'has a Q'],
    [medium.kind === 'anisotropic' && !isIsotropic(medium), 'is anisotropic'],
  ];
  const fault = faults.find(([isSo]) => isSo);
  if (fault)
    throw new RaybeamError(
      'unsupported',
      `Elastic beams need a 3-D isotropic solid without loss, as anisotropic({ grid, velocity, vs, density }) makes, and this medium ${fault[1]}.`,
    );
  return { speeds, density: fieldOf(medium.density ?? 1) };
}

function vectorOf(
  grid: Grid,
  name: string,
  given: readonly Property[] | undefined,
): FloatArray[] | undefined {
  if (given !== undefined && !(Array.isArray(given) && given.length === 3))
    throw badArgument(`${name} must list a property for each of the 3 axes, but is ${show(given)}.`);
  return given?.map((part) => valuesOn(grid, name, part));
}

/** The spectra of u/2 and, if there is a velocity, of u_t/(2|k|c) for the mean P speed. */
function firstSpectra(
  convoy: Convoy,
  frame: Frame,
  speed: Field,
  displacement: FloatArray[] | undefined,
  velocity: FloatArray[] | undefined,
): ComplexArray[] {
  const zeros = new Float32Array(frame.padded.size);
  const spectrumOf = (values: FloatArray | undefined): ComplexArray =>
    convoy.spectrumOf({ re: values ? frame.pad(values).map((value) => value / 2) : zeros, im: zeros });
  const { mean } = spreadOf(speed);
  const inverses = velocity && frame.domain.radial(false, (k) => k && 1 / (k * mean));
  const rates = (velocity ?? []).map(spectrumOf);
  for (const part of rates.flatMap(({ re, im }) => [re, im]))
    for (let bin = 0; inverses && bin < part.length; bin++) part[bin] *= inverses[bin];
  return [...AXES.map((axis) => spectrumOf(displacement?.[axis])), ...rates];
}

/** The displacement that an initial one leads to, by Qian and Song's multiscale Gaussian beams. */
export async function propagateElastic(
  medium: AnisotropicMedium,
  options: ElasticOptions,
): Promise<ElasticField> {
  const material = solidOf(medium);
  const beamOptions = BEAM_OPTIONS.filter((name) => name !== 'correct');
  checkOptions('propagateElastic', options, [
    'displacement',
    'velocity',
    'time',
    'steps',
    'timeStep',
    'receivers',
    'boundary',
    'snapshots',
    ...beamOptions,
    ...POOL_OPTIONS,
  ]);
  checkPoolOptions(options);
  const { grid } = medium;
  const [displacement, velocity] = (['displacement', 'velocity'] as const).map((name) =>
    vectorOf(grid, name, options[name]),
  );
  const given = displacement ?? velocity;
  if (!given) throw badArgument('Nothing would move. Give a displacement or a velocity.');
  const sides = sidesOf(options.boundary ?? 'absorbing', 3);
  if (sides.flat().includes('neumann'))
    throw new RaybeamError(
      'unsupported',
      'A solid\'s walls are clamped, which is "dirichlet". Elastic beams have no "neumann" wall.',
    );
  const receivers = checkArray('receivers', options.receivers);
  for (const [nth, receiver] of receivers.entries()) grid.locate(receiver, `Receiver ${nth}`);
  const clock = clockOf(options, usualStep(grid, medium.maxVelocity));
  const { timeStep, steps } = clock;
  const stops = [steps - 1, ...snapshotSteps(options.snapshots, clock)];
  const wavelength = Math.min(1 / spatialBandOf(grid, given).mean, Math.max(...grid.extent));
  const settings = beamSettingsOf(grid, sides, material, wavelength, clock, options);
  const frame = new Frame(grid, sides, settings.margins);
  const convoy = new Convoy(frame, material, settings, receivers, clock, options);

  const first = AXES.map((axis) => Float32Array.from(displacement?.[axis] ?? new Float32Array(grid.size)));
  const fields = new Map<number, FloatArray[]>([[0, first]]);
  for (const [nth, trace] of convoy.traces.entries())
    trace[0] = readerOf(grid, first[nth % 3])(receivers[Math.floor(nth / 3)]);
  const [ends, pace] = [legEnds([steps - 1], settings.interval / timeStep), pacer(options)];
  const keep = (step: number, wave: readonly ComplexArray[]): unknown =>
    fields.set(
      step,
      wave.map(({ re }) => frame.crop(re).map((value) => 2 * value)),
    );
  try {
    await pace(0, steps - 1);
    let wave: ComplexArray[] | undefined;
    for (const [leg, to] of ends.entries()) {
      const from = ends[leg - 1] ?? 0;
      const load = convoy.select(
        wave?.map((part) => convoy.spectrumOf(part)) ??
          firstSpectra(convoy, frame, material.speeds[0], displacement, velocity),
        1 / ends.length,
        from,
        to,
      );
      for (const step of new Set(stops))
        if (step > from && step < to) keep(step, await convoy.carry(load, step, false));
      wave = await convoy.carry(load, to, true);
      if (stops.includes(to)) keep(to, wave);
      await pace(to, steps - 1);
    }
  } finally {
    await convoy.team.close();
  }
  const [last, ...snapshots] = stops.map((step) => ({
    time: step * timeStep,
    displacement: fields.get(step) as FloatArray[],
  }));
  const { report } = convoy;
  const properties = { velocity: material.speeds[0], vs: material.speeds[1], density: material.density };
  return {
    ...{ grid, timeStep, steps, ...last, snapshots, beams: report, ...convoy.provenance },
    traces: receivers.map((_, nth) => convoy.traces.slice(3 * nth, 3 * nth + 3)),
    notes: [
      ...clock.notes,
      ...roughnessNotes(grid, properties, wavelength, 'or use shorter waves'),
      ...thinNotes(grid, sides, wavelength),
      ...driftNotes(velocity ?? [], 'Take the mean out of the velocity.'),
      ...energyNotes(report, 'Filter them out of the initial field.'),
    ],
  };
}
