// Chung, Qian, Uhlmann and Zhao (2011), "An adaptive phase space method with application to reflection traveltime
// tomography".
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkPositive,
  checkRange,
  checkWhole,
  type IsotropicMedium,
  isotropic,
  median,
  type Point,
  type PoolOptions,
} from '../../src/index.js';
import { descend } from './descent.js';
import { checkSmoothPlane, Frame } from './frame.js';
import { checkedRecords, ownRecords, type RayRecord, usualSpeed } from './records.js';
import { type ClosedCurve, mirrorsOf } from './shapes.js';
import { verdictOn } from './verdict.js';

export interface PhaseSpaceOptions extends Omit<PoolOptions, 'threads'> {
  rays: readonly RayRecord[];
  /** Known mirrors. */
  obstacles?: readonly ClosedCurve[];
  /** There may be unknown ones too: return their hulls, and do not expect to match the rays that they block. */
  findObstacles?: boolean;
  /** Default true: each iteration uses only the rays that the model predicts well. */
  adaptive?: boolean;
  /** Default true: first correct the start smoothly, to the speeds that the slownesses at the rays' ends give. */
  matchEnds?: boolean;
  /** The mismatch within which a ray is matched. Default 0.01. Make it about twice the data's noise. */
  tolerance?: number;
  /** The weight of each step's squared gradient, over the misfit that the step sets out from. Default 2. */
  smoothing?: number;
  /** The most. Default 100. */
  iterations?: number;
}

export interface PhaseSpaceModel {
  /** On the start's grid. */
  readonly medium: IsotropicMedium;
  /** The iteration has settled, nine rays in ten are matched or blocked by a hull, and each hole in them has a hull. If not, `notes` say why. */
  readonly converged: boolean;
  /** For each ray: how far from its exit state the model ends it, over its whole change of state. Infinity if it is trapped. */
  readonly mismatches: Float64Array;
  /** The indices of the rays that the model rests on. */
  readonly accepted: readonly number[];
  /** For each node, the accepted rays that pass within half a cell. Where it is 0, the speed is only a smooth continuation. */
  readonly coverage: Int32Array;
  /** With `findObstacles`: a polygon round each, in order of the rays that they block, the most first. */
  readonly hulls: readonly Point[][];
  /** For each iteration: how many rays it used, and the root mean square of their mismatches before its step. */
  readonly history: readonly { readonly rays: number; readonly mismatch: number }[];
  readonly notes: readonly string[];
}

const OPTIONS = [
  'rays',
  'obstacles',
  'findObstacles',
  'adaptive',
  'matchEnds',
  'tolerance',
  'smoothing',
  'iterations',
  'signal',
  'onProgress',
];
/** Along a side. Beyond it the dense cosine transforms and the rays' rows take too long. */
const MOST_NODES = 256;

/** Finds a smooth 2-D speed from rays whose entries, exits and times are known. */
export async function invertPhaseSpace(
  start: IsotropicMedium,
  options: PhaseSpaceOptions,
): Promise<PhaseSpaceModel> {
  checkSmoothPlane('invertPhaseSpace', start, MOST_NODES);
  checkOptions('invertPhaseSpace', options, OPTIONS);
  checkPoolOptions(options);
  const findsObstacles = checkChoice('findObstacles', options.findObstacles ?? false, [true, false]);
  const isAdaptive = checkChoice('adaptive', options.adaptive ?? true, [true, false]);
  if (findsObstacles && !isAdaptive)
    throw badArgument('findObstacles needs adaptive, since it works from the rays that are rejected.');
  const tolerance = checkRange('tolerance', options.tolerance ?? 0.01, 1e-6, 1);
  const settings = {
    adaptive: isAdaptive,
    findObstacles: findsObstacles,
    matchEnds: checkChoice('matchEnds', options.matchEnds ?? true, [true, false]),
    smoothing: checkPositive('smoothing', options.smoothing ?? 2),
    iterations: checkWhole('iterations', options.iterations ?? 100, 1, 1e6),
    tolerance,
    signal: options.signal,
    onProgress: options.onProgress,
  };
  const { grid } = start;
  const records = checkedRecords(options.rays, grid);
  const frame = new Frame(grid, usualSpeed(records, median(start.velocity)));
  const mirrors = mirrorsOf(options.obstacles, frame);
  const problem = { lattice: frame.lattice, mirrors, rays: ownRecords(records, frame, mirrors) };

  const descent = await descend(
    problem,
    Float64Array.from(start.velocity, (speed) => speed / frame.speed),
    settings,
  );
  const { trial, chosen, history } = descent;
  return {
    medium: isotropic({ grid, velocity: trial.values.map((speed) => speed * frame.speed) }),
    mismatches: trial.mismatches,
    accepted: chosen,
    history,
    ...verdictOn(descent, frame, tolerance, findsObstacles),
  };
}
