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
  type Point,
  type PoolOptions,
} from '../../src/index.js';
import type { Lattice } from '../../src/numerics/index.js';
import { type Descent, descend } from './descent.js';
import { checkSmoothPlane, Frame } from './frame.js';
import { findHulls, forEachNodeOn, type Path } from './hulls.js';
import { checkedRecords, median, ownRecords, type RayRecord, usualSpeed } from './records.js';
import { AdaptiveSelection, EVERY_RAY } from './selection.js';
import { type ClosedCurve, mirrorsOf } from './shapes.js';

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
  /** The mismatch within which a ray is matched. Default 0.01. It must be above the data's noise. */
  tolerance?: number;
  /** The weight of each step's squared gradient, over the misfit that the step sets out from. Default 1. */
  smoothing?: number;
  /** The most. Default 100. */
  iterations?: number;
}

export interface PhaseSpaceModel {
  /** On the start's grid. */
  readonly medium: IsotropicMedium;
  /** The iteration has settled, and nine rays in ten are matched or are blocked by a hull. If not, `notes` say why. */
  readonly converged: boolean;
  /** For each ray: how far from its exit state the model ends it, over its whole change of state. Infinity if it is trapped. */
  readonly mismatches: Float64Array;
  /** The indices of the rays that the model rests on. */
  readonly accepted: readonly number[];
  /** For each node, the accepted rays that pass within half a cell. Where it is 0, the speed is only a smooth continuation. */
  readonly coverage: Int32Array;
  /** With `findObstacles`: a polygon round each. */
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
const MOST_UNMATCHED_SHARE = 0.1;
/** Along a side. Beyond it the dense cosine transforms and the rays' rows take too long. */
const MOST_NODES = 256;

function coverageOf(paths: readonly Path[], lattice: Lattice): Int32Array {
  const coverage = new Int32Array(lattice.shape[0] * lattice.shape[1]);
  for (const path of paths) {
    const nodes = new Set<number>();
    forEachNodeOn(path, lattice, (node) => nodes.add(node));
    for (const node of nodes) coverage[node]++;
  }
  return coverage;
}

function faultsOf({ trial, history, isSettled }: Descent, blocked: Set<number>, tolerance: number): string[] {
  const expected = trial.mismatches.filter((_, ray) => !blocked.has(ray));
  const unmatched = expected.filter((mismatch) => mismatch > tolerance).length;
  return [
    ...(isSettled ? [] : [`It stopped after ${history.length} iterations, before the model had settled.`]),
    ...(unmatched <= MOST_UNMATCHED_SHARE * expected.length
      ? []
      : [
          `The model does not fit: ${unmatched} of ${expected.length} rays miss by more than the tolerance, ${tolerance}, ` +
            `and the median mismatch is ${median(expected).toPrecision(2)}. The data may be noisier than that, ` +
            'the grid too coarse or the start too far off, or an obstacle may be missing.',
        ]),
  ];
}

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
    selection: isAdaptive ? new AdaptiveSelection(findsObstacles ? tolerance / 5 : tolerance) : EVERY_RAY,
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
  const paths = chosen.map((ray) => trial.pathOf(ray));
  const isChosen = new Set(chosen);
  const rejected = [...records.keys()].filter((ray) => !isChosen.has(ray));
  const hulls = findsObstacles
    ? findHulls(
        paths,
        rejected.map((ray) => trial.pathOf(ray)),
        frame.extent,
      )
    : [];
  const blocked = new Set(hulls.flatMap((hull) => hull.blocked.map((nth) => rejected[nth])));
  const notes = faultsOf(descent, blocked, tolerance);
  return {
    medium: isotropic({ grid, velocity: trial.values.map((speed) => speed * frame.speed) }),
    converged: notes.length === 0,
    mismatches: trial.mismatches,
    accepted: chosen,
    coverage: coverageOf(paths, frame.lattice),
    hulls: hulls.map(({ outline }) => outline.map((point) => frame.callersPoint(point))),
    history,
    notes,
  };
}
