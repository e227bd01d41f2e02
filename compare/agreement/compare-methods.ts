// Tables, rays, beams and the full wave on one model, and where they agree.
import { beamMediumOf } from '../../beams/index.js';
import { placeIn, sceneOf } from '../../rays/index.js';
import {
  badArgument,
  checkMedium,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  checkWhole,
  type Grid,
  type IsotropicMedium,
  type Medium,
  POOL_OPTIONS,
  type Point,
  type PoolOptions,
  RaybeamError,
  show,
  throwIfCancelled,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { showRounded } from '../../waves/index.js';
import { planWave, solveWave } from './full-wave.js';
import { type AgreementMaps, type AgreementShares, fieldGaps, localSizeOf, sharesOf } from './gaps.js';
import { type FieldRun, runBeams, runRays, runTable } from './geometrical.js';
import { type Trust, trustOf, verdictOf } from './verdict.js';

export interface AgreementOptions extends PoolOptions {
  source: Point;
  frequency: number;
  /** The gap from the full wave that still agrees, as a share of its local size. Default 0.2. */
  tolerance?: number;
  /** As for rays, in a medium with layers or a topography. */
  bounces?: number;
}

export interface Agreement {
  /** That of the maps and of the full wave. It spans the model, at a spacing that suits the frequency. */
  readonly grid: Grid;
  readonly tolerance: number;
  readonly maps: AgreementMaps;
  readonly shares: AgreementShares;
  readonly trust: Trust;
  /** The answer in a few sentences, with remedies. */
  readonly verdict: readonly string[];
  /** The full wave, unless it was skipped. */
  readonly wave?: { readonly method: string; readonly pressure: ComplexArray };
  readonly notes: readonly string[];
}

const DEFAULT_TOLERANCE = 0.2;
/** Nodes are judged from this many periods after the source on. Nearer, every field is all but singular. */
const NEAR_FIELD = 1;
/** The percentage of the work that is done as each stage starts, and at the end. */
const STAGES = { table: [0, 2], rays: [2, 20], wave: [20, 80], beams: [80, 100] } as const;

/** The methods' own remedies name flags of other commands. */
function withoutFlags(note: string): string {
  return note
    .split(/(?<=[.;]) (?=[A-Z]|--)/)
    .filter((sentence) => !/--(?!smooth)[a-z]/.test(sentence))
    .join(' ')
    .replace(/;$/, '.');
}

/** A method that cannot take the medium leaves a note, and no result. */
async function unlessSkipped<Result>(
  lead: string,
  notes: string[],
  work: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof RaybeamError && ['unsupported', 'not-converged'].includes(error.code)))
      throw error;
    notes.push(`${lead}: ${error.message}`);
    return undefined;
  }
}

/** The medium that every method gets: linear, and with an absorption as its Q and phase speed at this frequency. */
async function sharedMedium(medium: Medium, frequency: number, notes: string[]): Promise<Medium> {
  if (medium.kind !== 'isotropic' || (medium.absorption ?? medium.nonlinearity) === undefined) return medium;
  if (medium.nonlinearity !== undefined)
    notes.push('The nonlinearity is left out, so this holds for weak waves.');
  const linear = { ...medium, nonlinearity: undefined };
  const lossy = await unlessSkipped('The absorption is left out', notes, () =>
    linear.absorption ? beamMediumOf('compareMethods', linear, frequency, {}) : linear,
  );
  return lossy ?? { ...linear, absorption: undefined };
}

function checkAgreementOptions(medium: Medium, options: AgreementOptions): void {
  checkMedium('compareMethods', medium);
  checkOptions('compareMethods', options, ['source', 'frequency', 'tolerance', 'bounces', ...POOL_OPTIONS]);
  checkPoolOptions(options);
  checkPositive('frequency', options.frequency);
  checkRange('tolerance', options.tolerance ?? DEFAULT_TOLERANCE, 0.02, 1);
  medium.grid.locate(options.source, 'The source');
  if (options.bounces === undefined) return;
  checkWhole('bounces', options.bounces, 0, 1000);
  if (!(medium.kind === 'isotropic' && (medium.stack || medium.topography)))
    throw badArgument('bounces does nothing in a medium without a reflector. Leave it out.');
}

function judgedNodes(times: ArrayLike<number>, frequency: number): Uint8Array {
  const judged = Uint8Array.from(times, (time) =>
    Number(Number.isFinite(time) && time * frequency >= NEAR_FIELD),
  );
  if (judged.includes(1)) return judged;
  const latest = Array.from(times).reduce(
    (most, time) => (Number.isFinite(time) ? Math.max(most, time) : most),
    0,
  );
  throw badArgument(
    `At the frequency ${show(frequency)} all of the model is within a wavelength of the source, where rays do not hold. ` +
      `They need a frequency well above ${showRounded(NEAR_FIELD / latest)}. Check the units of the model too.`,
  );
}

/** Runs tables, rays, beams and the full wave from one source at one frequency, and maps where they agree. */
export async function compareMethods(given: Medium, options: AgreementOptions): Promise<Agreement> {
  checkAgreementOptions(given, options);
  const { source, frequency, bounces, tolerance = DEFAULT_TOLERANCE, threads, signal, onProgress } = options;
  const notes: string[] = [];
  const stage = (name: keyof typeof STAGES): PoolOptions => {
    const [from, to] = STAGES[name];
    const tell = (share: number): void =>
      onProgress?.({ done: Math.floor(from + share * (to - from)), total: 100 });
    throwIfCancelled(signal);
    tell(0);
    return { threads, signal, onProgress: ({ done, total }) => tell(done / total) };
  };
  const medium = await sharedMedium(given, frequency, notes);
  const plan = await unlessSkipped('The full wave is skipped, and with it the beams', notes, () =>
    planWave(medium as IsotropicMedium, source, frequency),
  );
  placeIn(medium, sceneOf('compareMethods', medium), source, 'The source');
  const grid = plan?.grid ?? medium.grid;
  const setting = { grid, source, frequency, bounces };

  stage('table');
  const { times, notes: tableNotes } = runTable(medium, setting);
  const judged = judgedNodes(times, frequency);
  stage('rays');
  const rays = await unlessSkipped('Rays are skipped', notes, () => runRays(medium, setting));
  const wave =
    plan &&
    (await unlessSkipped('The full wave is skipped, and with it the beams', notes, () =>
      solveWave(plan, stage('wave')),
    ));
  const beams =
    wave &&
    (await unlessSkipped('Beams are skipped', notes, () => runBeams(plan.medium, setting, stage('beams'))));
  if (!rays && !beams)
    throw new RaybeamError('unsupported', `No two methods can be compared. ${notes.join(' ')}`);
  throwIfCancelled(signal);

  const sizes = wave && localSizeOf(grid, wave.pressure, plan.wavelength, judged);
  const gapsOf = (run: FieldRun | undefined): Float32Array | undefined =>
    run && sizes && fieldGaps(run.pressure, wave.pressure, sizes);
  const maps = {
    rays: gapsOf(rays),
    beams: gapsOf(beams),
    table: rays?.counts.map((count, node) =>
      judged[node] && count > 0 ? (times[node] - rays.earliest[node]) * frequency : Number.NaN,
    ),
    arrivals: rays?.counts.map((count, node) => (judged[node] ? count : Number.NaN)),
  };
  const shares = sharesOf(maps, tolerance);
  const ofMethods = [tableNotes, rays?.notes, beams?.notes, wave?.notes].flatMap((own) => own ?? []);
  onProgress?.({ done: 100, total: 100 });
  return {
    grid,
    tolerance,
    maps,
    shares,
    trust: trustOf(shares),
    verdict: verdictOf(shares, { frequency, tolerance, wavelength: plan?.wavelength ?? 0 }),
    wave: wave && { method: wave.method, pressure: wave.pressure },
    notes: [...new Set([...notes, ...ofMethods].map(withoutFlags))].filter((note) => note !== ''),
  };
}
