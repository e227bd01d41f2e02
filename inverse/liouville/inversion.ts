// All-arrival tomography: Leung and Qian (2007), "Transmission traveltime tomography based on paraxial Liouville
// equations and level set formulations", with L-BFGS for its fixed steps.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkWhole,
  type IsotropicMedium,
  isotropic,
  type Progress,
} from '../../src/index.js';
import { STALLED_NOTE } from '../first-arrival/invert.js';
import { type Minimum, minimise } from '../optimise/lbfgs.js';
import { screenedExtension, sobolevSmoother } from '../optimise/sobolev.js';
import { checkSection } from '../section.js';
import { type AllArrivalData, type AllArrivalFit, DATA_OPTIONS, fitOf, misfitOf } from './problem.js';

export interface AllArrivalOptions extends AllArrivalData {
  /** `'medium'` (default) starts from the medium. `'edges'` takes only its outermost nodes, and solves (I − νΔ)c = 0 within. */
  start?: 'medium' | 'edges';
  /** The length √ν over which gradients are smoothed. Default: half the grid's longest side. */
  smoothing?: number;
  /** The most. Default 50. */
  iterations?: number;
  signal?: AbortSignal;
  /** Called at the start and after each iteration. */
  onProgress?: (progress: Progress) => void;
}

export interface AllArrivalInversion extends AllArrivalFit {
  /** The best model that was found. Its outermost nodes are the given ones. */
  readonly medium: IsotropicMedium;
  /** The misfit at the start and after each iteration. */
  readonly history: readonly number[];
  readonly stop: Minimum['stop'];
}

const OPTIONS = [...DATA_OPTIONS, 'start', 'smoothing', 'iterations', 'signal', 'onProgress'];
/** Speeds stay within this factor of the medium's range, which bounds the cost of a wild trial. */
const SPEED_FACTOR = 10;
/** Of log c. */
const FIRST_STEP = 0.05;
/** Five iterations that gain less than this share of the misfit end the run. */
const TOLERANCE = 1e-3;

function speedsFromEdges({ grid, velocity, minVelocity }: IsotropicMedium, nu: number): Float64Array {
  const speeds = screenedExtension(grid, nu, velocity);
  if (speeds.every((speed) => speed > minVelocity / SPEED_FACTOR)) return speeds;
  throw badArgument(
    `With so little smoothing, the start from the edges sags to under 1/${SPEED_FACTOR} of the least speed. Smooth more, or start from the medium.`,
  );
}

function notesOn({ model, stop, history }: Minimum, lower: number, upper: number): string[] {
  const count = history.length - 1;
  const notes = [
    stop === 'stalled' && STALLED_NOTE,
    stop === 'iterations' && count > 0 && `The misfit was still falling at the limit of ${count} iterations.`,
    model.some((logSpeed) => logSpeed <= lower || logSpeed >= upper) &&
      `Some speeds are held at ${SPEED_FACTOR} times beyond the medium's range. Check the data's units.`,
  ];
  return notes.filter((note) => note !== false);
}

/** Fits a model to arrivals that cross it from its first row to its last, however many join a source to a receiver. */
export async function invertAllArrivals(
  medium: IsotropicMedium,
  options: AllArrivalOptions,
): Promise<AllArrivalInversion> {
  checkSection('invertAllArrivals', medium);
  checkOptions('invertAllArrivals', options, OPTIONS);
  const { grid } = medium;
  const { signal, onProgress } = options;
  checkPoolOptions({ signal, onProgress });
  const nu = checkPositive('smoothing', options.smoothing ?? Math.max(...grid.extent) / 2) ** 2;
  const iterations = checkWhole('iterations', options.iterations ?? 50, 0, 1e6);
  const start = checkChoice('start', options.start ?? 'medium', ['medium', 'edges']);
  const speeds = start === 'edges' ? speedsFromEdges(medium, nu) : medium.velocity;
  const misfit = misfitOf(medium, options);
  const [lower, upper] = [medium.minVelocity / SPEED_FACTOR, medium.maxVelocity * SPEED_FACTOR].map(Math.log);

  onProgress?.({ done: 0, total: iterations });
  const minimum = await minimise((model) => misfit.evaluate(model), Float64Array.from(speeds, Math.log), {
    lower,
    upper,
    iterations,
    signal,
    precondition: sobolevSmoother(grid, nu, 'zero'),
    firstStep: FIRST_STEP,
    tolerance: TOLERANCE,
    onIteration({ iteration }) {
      onProgress?.({ done: iteration, total: iterations });
      // Lets a timer or an event abort the signal.
      return new Promise((resolve) => setTimeout(resolve));
    },
  });
  const { gradient: _, notes, ...fit } = fitOf(misfit, minimum.model);
  return {
    ...fit,
    medium: isotropic({ grid, velocity: minimum.model.map(Math.exp) }),
    history: minimum.history,
    stop: minimum.stop,
    notes: [...notes, ...notesOn(minimum, lower, upper)],
  };
}
