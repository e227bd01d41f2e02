// What the threads share: the survey, and tables with a row of complex values on the nodes for each transducer and frequency.
import { type Grid, type Point, RaybeamError } from '../../../src/index.js';
import { MOST_WORKSPACE_BYTES, Workspace } from '../../../src/numerics/fft/index.js';
import { Green, showRounded } from '../../../waves/index.js';
import type { CheckedSteadySurvey } from '../steady-survey.js';

export interface Lattice {
  readonly shape: readonly number[];
  readonly spacing: number;
  /** The background's, at each frequency. */
  readonly wavenumbers: readonly number[];
}

export interface SolverSettings {
  readonly tolerance: number;
  readonly earlierSources: number;
}

export interface Plan
  extends Lattice,
    SolverSettings,
    Pick<CheckedSteadySurvey, 'sources' | 'planeWaves' | 'receivers' | 'shots'> {
  readonly origin: Point;
  /** Each is shaped [frequency, transducer, `pitchOf(size)`]. Point sources and receivers have k²g times a cell's volume. */
  readonly hearing: Float32Array;
  readonly incident: Float32Array;
  readonly total: Float32Array;
  /** Then `incident` is `hearing`. */
  readonly areTransceivers: boolean;
}

/** Numbers in a row: an odd count of cache lines, which keeps rows out of each other's sets. */
export function pitchOf(size: number): number {
  return 16 * (Math.ceil(size / 8) | 1);
}

export function greensOf({ wavenumbers, spacing, shape }: Lattice): Green[] {
  return wavenumbers.map((wavenumber) => new Green(wavenumber, spacing, shape.length));
}

export function planOf(
  grid: Grid,
  speed: number,
  survey: CheckedSteadySurvey,
  { tolerance, earlierSources }: SolverSettings,
): Plan {
  const { frequencies, sources, planeWaves, receivers, shots } = survey;
  const areTransceivers = `${sources}` === `${receivers}`;
  const lengths = [receivers.length, shots, areTransceivers ? 0 : shots].map(
    (count) => frequencies.length * count * pitchOf(grid.size),
  );
  const bytes = 4 * lengths.reduce((sum, length) => sum + length);
  if (bytes > 0.99 * MOST_WORKSPACE_BYTES)
    throw new RaybeamError(
      'too-large',
      `The fields of all transducers at all frequencies would take ${showRounded(bytes / 1e9)} GB, and the limit is 4.2. Use fewer frequencies, sources or receivers, or a smaller grid.`,
    );
  const workspace = new Workspace();
  const [hearing, total, incident] = lengths.map(
    (length) => workspace.floats(workspace.reserve(4 * length), length, 'float32') as Float32Array,
  );
  return {
    ...{ shape: grid.shape, spacing: grid.spacing[0], origin: grid.origin },
    wavenumbers: frequencies.map((frequency) => (2 * Math.PI * frequency) / speed),
    ...{ sources, planeWaves, receivers, shots, tolerance, earlierSources },
    ...{ hearing, total, incident: areTransceivers ? hearing : incident, areTransceivers },
  };
}
