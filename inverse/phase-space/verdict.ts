// What the rays say of the last model: where obstacles are, and whether it can be trusted.
import { median, type Point, show } from '../../src/index.js';
import type { Descent } from './descent.js';
import { STATE_SIZE } from './flow.js';
import type { Frame } from './frame.js';
import { findHulls, forEachNodeOn, type Hull, type Path } from './hulls.js';

export interface Verdict {
  readonly converged: boolean;
  readonly coverage: Int32Array;
  /** In the caller's units. */
  readonly hulls: Point[][];
  readonly notes: string[];
}

/** So many may be bad picks, or rays whose reflections the smallest error changes. */
const MOST_UNMATCHED_SHARE = 0.1;

function coverageOf(paths: readonly Path[], { grid, lattice }: Frame): Int32Array {
  const coverage = new Int32Array(grid.size);
  for (const path of paths) {
    const nodes = new Set<number>();
    forEachNodeOn(path, lattice, (node) => nodes.add(node));
    for (const node of nodes) coverage[node]++;
  }
  return coverage;
}

/** Here `blocked` has the rays' own indices. */
function holesOf({ trial, chosen }: Descent, paths: readonly Path[], frame: Frame): Hull[] {
  const isChosen = new Set(chosen);
  const rejected = [...trial.mismatches.keys()].filter((ray) => !isChosen.has(ray));
  const rejectedPaths = rejected.map((ray) => trial.pathOf(ray));
  return findHulls(paths, rejectedPaths, frame.extent).map(({ outline, blocked }) => ({
    outline: outline.map((point) => frame.callersPoint(point)),
    blocked: blocked.map((nth) => rejected[nth]),
  }));
}

function noMirrorNote({ outline, blocked }: Hull): string {
  const middle = [0, 1].map((axis) => Number(median(outline.map((point) => point[axis])).toPrecision(4)));
  return (
    `No accepted ray crosses the region round ${show(middle)}, and most of the ${blocked.length} that enter it are not ` +
    'single reflections. So it has no hull, and its speed is unknown. It may change too sharply for the grid.'
  );
}

export function verdictOn(
  descent: Descent,
  frame: Frame,
  tolerance: number,
  findsObstacles: boolean,
): Verdict {
  const { trial, chosen, history, isSettled } = descent;
  const paths = chosen.map((ray) => trial.pathOf(ray));
  const holes = findsObstacles ? holesOf(descent, paths, frame) : [];
  const hulls = holes.filter(
    ({ blocked }) => median(blocked.map((ray) => trial.echoMismatchOf(ray))) <= tolerance,
  );
  const blocked = new Set(hulls.flatMap((hull) => hull.blocked));
  const expected = trial.mismatches.filter((_, ray) => !blocked.has(ray));
  const unmatched = expected.filter((mismatch) => mismatch > tolerance).length;
  const misses = `${unmatched} of ${expected.length} rays miss by more than the tolerance, ${tolerance}`;
  const isFit = unmatched <= MOST_UNMATCHED_SHARE * expected.length;
  const coverage = coverageOf(paths, frame);
  const covered = coverage.filter((count) => count > 0).length;

  const notes: string[] = [];
  if (!isSettled) notes.push(`It stopped after ${history.length} iterations, before the model had settled.`);
  notes.push(...holes.filter((hole) => !hulls.includes(hole)).map(noMirrorNote));
  if (!isFit)
    notes.push(
      `The model does not fit: ${misses}, and the median mismatch is ${median(expected).toPrecision(2)}. ` +
        'The data may be noisier than that, the grid too coarse or the start too far off, or an obstacle may be missing.',
    );
  const converged = notes.length === 0;
  if (isFit && unmatched > 0)
    notes.push(`${misses}. They may be bad picks, or have met something small that the model lacks.`);
  if (STATE_SIZE * chosen.length < covered)
    notes.push(
      `${chosen.length} rays are too few to settle the ${covered} nodes that they pass. Other models fit them as well.`,
    );
  return { converged, coverage, hulls: hulls.map(({ outline }) => outline), notes };
}
