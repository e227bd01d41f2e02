// Sparse data: picked arrivals, placed in phase space as in (37) to (39) of Leung and Qian (2007).
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkRange,
  type IsotropicMedium,
  show,
  slownessAt,
  within,
} from '../../src/index.js';
import type { Observations, Reading } from './observations.js';
import type { PhaseGrid } from './phase-grid.js';
import { smoothedDelta } from './smoothed-delta.js';

/** One arrival, from a source on the model's first row at a receiver on its last. */
export interface ArrivalPick {
  /** The x of each. */
  readonly source: number;
  readonly receiver: number;
  readonly time: number;
  /** The direction of travel at the receiver, from +z towards +x. By default it comes from the slope of the pick's branch. */
  readonly angle?: number;
  /** A label that is shared by a source's picks on one smooth curve of time against receiver. Default 0. */
  readonly branch?: number | string;
  /** Default 1. */
  readonly weight?: number;
}

const KEYS = ['source', 'receiver', 'time', 'angle', 'branch', 'weight'];

function checkPick(pick: ArrivalPick, { grid, aperture }: PhaseGrid): void {
  checkOptions('A pick', pick, KEYS);
  grid.locate([pick.source, grid.origin[1]], 'The source');
  grid.locate([pick.receiver, grid.end[1]], 'The receiver');
  checkPositive('time', pick.time);
  checkRange('weight', pick.weight ?? 1, 0, Number.MAX_VALUE);
  checkRange('angle, which the aperture limits,', pick.angle ?? 0, -aperture, aperture);
  if (!['number', 'string'].includes(typeof (pick.branch ?? 0)))
    throw badArgument(`branch must be a number or a string, but is ${show(pick.branch)}.`);
}

/** The picks of each branch, in the order of their receivers. */
function branchesOf(picks: readonly ArrivalPick[]): Map<ArrivalPick, ArrivalPick[]> {
  const byLabel = new Map<string, ArrivalPick[]>();
  const byPick = new Map<ArrivalPick, ArrivalPick[]>();
  for (const pick of picks.toSorted((a, b) => a.receiver - b.receiver)) {
    const label = `${pick.source} ${pick.branch ?? 0}`;
    const branch = byLabel.get(label) ?? [];
    branch.push(pick);
    byLabel.set(label, branch);
    byPick.set(pick, branch);
  }
  return byPick;
}

/** ∂T/∂x of the parabola through a pick and its neighbours. */
function slopeAt(pick: ArrivalPick, branch: readonly ArrivalPick[]): number {
  if (branch.length < 3)
    throw badArgument(
      `It has no angle, and its branch has ${branch.length} of the 3 picks that a slope needs. Give its angle.`,
    );
  const twin = branch.find(({ receiver }, nth) => receiver === branch[nth + 1]?.receiver);
  if (twin)
    throw badArgument(
      `Its branch has two picks at the receiver ${show(twin.receiver)}. Give each curve of arrivals its own branch, or give the angles.`,
    );
  const [a, b, c] = branch.slice(Math.max(0, Math.min(branch.indexOf(pick) - 1, branch.length - 3)));
  const left = (b.time - a.time) / (b.receiver - a.receiver);
  const right = (c.time - b.time) / (c.receiver - b.receiver);
  return left + ((right - left) * (2 * pick.receiver - a.receiver - b.receiver)) / (c.receiver - a.receiver);
}

function angleFromSine(sine: number, aperture: number): number {
  if (Math.abs(sine) <= Math.sin(aperture)) return Math.asin(sine);
  throw badArgument(
    `The slope of its branch gives sin θ = ${sine.toPrecision(3)}, and the aperture allows ${Math.sin(aperture).toPrecision(3)}. ` +
      'Check its branch and the speed at its receiver, or widen the aperture.',
  );
}

function readingOf(pick: ArrivalPick, column: number, angle: number, phase: PhaseGrid): Reading {
  const across = smoothedDelta(column, phase.columns);
  const round = smoothedDelta((angle + phase.aperture) / phase.angleStep, phase.angles);
  return {
    nodes: across.weights.flatMap((_, i) =>
      round.weights.map((_, j) => phase.nodeAt(across.first + i, round.first + j)),
    ),
    shares: across.weights.flatMap((share) => round.weights.map((other) => share * other)),
    values: [pick.source - pick.receiver, pick.time],
    weight: pick.weight ?? 1,
  };
}

/** The medium gives the speed at the receivers. */
export function observedPicks(
  picks: readonly ArrivalPick[],
  medium: IsotropicMedium,
  phase: PhaseGrid,
): Observations {
  if (!Array.isArray(picks) || picks.length === 0)
    throw badArgument(`picks must be a list of { source, receiver, time }, but is ${show(picks)}.`);
  for (const [nth, pick] of picks.entries()) within(`Pick ${nth}`, () => checkPick(pick, phase));
  const branches = branchesOf(picks);
  const readings = picks.map((pick: ArrivalPick, nth) =>
    within(`Pick ${nth}`, () => {
      const at = phase.grid.locate([pick.receiver, phase.grid.end[1]]);
      const angle =
        pick.angle ??
        angleFromSine(slopeAt(pick, branches.get(pick) ?? []) / slownessAt(medium, at), phase.aperture);
      return readingOf(pick, at[0], angle, phase);
    }),
  );
  return { readings };
}
