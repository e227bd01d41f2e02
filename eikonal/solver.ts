// Runs a method for each part of a source, and keeps the earliest of their times.
import { type Medium, RaybeamError, show, stepRange, surfaceOf } from '../src/index.js';
import { IsotropicMarching } from './marching/isotropic-marching.js';
import type { Method, MethodSolver, Settings, Times } from './method.js';
import { PeridynamicSolver } from './pddo/solver.js';
import { planSource, type SourcePlan } from './sources/plan.js';
import { nodesRound } from './sources/point-start.js';
import { type LocatedPoint, locateSource, type Source } from './sources/timed-point.js';
import { StiffnessMarcher } from './stiffness/marcher.js';
import { Sweeper } from './sweeping/sweeper.js';
import { checkLineSource, UpwindMarcher } from './upwind/marcher.js';
import { WenoSweeper } from './weno/sweeper.js';

const SOLVERS: Record<Method, new (medium: Medium, settings: Settings) => MethodSolver> = {
  marching: IsotropicMarching,
  sweeping: Sweeper,
  pddo: PeridynamicSolver,
  weno: WenoSweeper,
  upwind: UpwindMarcher,
};

/** What a solve finds, as plain data that can pass between threads. */
export interface Solution extends Times {
  /** Indices of the plan's single points that another wave passes before they start. */
  readonly overtaken: readonly number[];
}

/** Checks a source, which `label` names in messages. */
export function checkSource(
  medium: Medium,
  { method, precision }: Settings,
  source: Source,
  label = 'The source',
): LocatedPoint[] {
  const points = locateSource(medium, source, label);
  const first = points.reduce((least, { time }) => Math.min(least, time), Number.POSITIVE_INFINITY);
  const cellTime = stepRange(medium.grid).shortest / medium.maxVelocity;
  if (Math.abs(first) * 2 ** (precision === 'float32' ? -24 : -53) > 0.01 * cellTime) {
    throw new RaybeamError(
      'invalid-argument',
      `A start time of ${show(first)} s is so large that ${precision} would round away the traveltimes. ` +
        'Count the times from the first of them.',
    );
  }
  if (points.length === 1 || (method === 'marching' && medium.kind === 'isotropic')) return points;
  const { front } = planSource(medium, points);
  if (front && method === 'upwind') checkLineSource(medium.grid, front, label);
  else if (front)
    throw new RaybeamError(
      'unsupported',
      `${label} has neighbouring points, or very many, which start a front. Only 'marching' in an isotropic medium and 'upwind' take one. Give up to 64 points, three or more cells apart.`,
    );
  return points;
}

export function copyOf<Kind extends Times>(times: Kind): Kind {
  return { ...times, values: times.values.slice(), tStar: times.tStar?.slice() };
}

/** `kept` is overwritten. */
function earlierOf(kept: Times, other: Times): Times {
  const { values, tStar, pointTimes } = kept;
  for (let node = 0; node < values.length; node++) {
    if (other.values[node] >= values[node]) continue;
    values[node] = other.values[node];
    if (tStar && other.tStar) tStar[node] = other.tStar[node];
  }
  return {
    ...kept,
    pointTimes: pointTimes?.map((time, index) => Math.min(time, other.pointTimes?.[index] ?? time)),
    iterations:
      other.iterations === undefined ? kept.iterations : Math.max(other.iterations, kept.iterations ?? 0),
    notes: [...new Set([...(kept.notes ?? []), ...(other.notes ?? [])])],
  };
}

/** Solves for one source after another in one medium, in the same memory. */
export class FirstArrivalSolver {
  private readonly medium: Medium;
  private readonly solver: MethodSolver;

  constructor(medium: Medium, settings: Settings) {
    const isStiffness = settings.method === 'marching' && medium.kind === 'anisotropic';
    this.medium = medium;
    this.solver = new (isStiffness ? StiffnessMarcher : SOLVERS[settings.method])(medium, settings);
  }

  /** The arrays may be the method's own: valid until the next solve. */
  solve(points: readonly LocatedPoint[]): Solution {
    return this.solvePlan(planSource(this.medium, points));
  }

  solvePlan(plan: SourcePlan): Solution {
    const solution = this.earliestOf(plan);
    for (const values of [solution.values, solution.tStar])
      if (values) surfaceOf(this.medium)?.clearAir(values);
    return solution;
  }

  release(): void {
    this.solver.release?.();
  }

  private earliestOf(plan: SourcePlan): Solution {
    const { medium, solver } = this;
    const fromFront = plan.front && solver.fromFront?.(plan.front);
    if (plan.points.length === (fromFront ? 0 : 1))
      return { ...(fromFront ?? solver.fromPoint(plan.points[0])), overtaken: [] };

    let kept = fromFront && copyOf(fromFront);
    const ownTimes = plan.points.map((point) => {
      const times = solver.fromPoint(point);
      kept = kept ? earlierOf(kept, times) : copyOf(times);
      return nodesRound(medium, point.at).map((node) => ({ node, time: times.values[node] }));
    });
    const earliest = kept as Times;
    const overtaken = plan.points.flatMap((_, index) =>
      ownTimes[index].every(
        ({ node, time }) => earliest.values[node] < time || time === Number.POSITIVE_INFINITY,
      )
        ? [index]
        : [],
    );
    return { ...earliest, overtaken };
  }
}
