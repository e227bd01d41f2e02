// Marching in 3-D anisotropic media beside HamiltonFastMarching, and how its cost grows with the grid.
import { type FirstArrivalsOptions, firstArrivals, type Medium, type TraveltimeTable } from 'raybeam';
import {
  conformalCrystal,
  conformalPlane,
  conformalTime,
  conformalTransverse,
  errorsOf,
  HUANG,
  hexagonal,
  OLIVINE,
  thomsenModuli,
} from '../test/support/solids.js';
import { runSeismic3 } from './hfm.js';

const NODES = 61;
const ROUNDS = 2;
const SHALE = { velocity: 3, vs: 1.5, epsilon: 0.2, delta: 0.1, gamma: 0.1 };

/** The best of several whole calls. */
export function timed(
  medium: Medium,
  options: FirstArrivalsOptions,
  calls = 3,
): { table: TraveltimeTable; seconds: number } {
  const runs = Array.from({ length: calls }, () => {
    const started = performance.now();
    return { table: firstArrivals(medium, options), seconds: (performance.now() - started) / 1000 };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[0];
}

function compare(folder: string, name: string, crystal: number[][], ownMedium?: Medium): void {
  const { grid, stiffness, medium: general } = conformalCrystal(crystal, NODES);
  const exact = new Map<string, number>();
  const exactAt = (point: number[]): number => {
    if (!exact.has(point.join())) exact.set(point.join(), conformalTime(crystal, point));
    return exact.get(point.join()) ?? 0;
  };
  for (const order of [2, 3] as const) {
    const rounds = Array.from({ length: ROUNDS }, () => ({
      ours: timed(ownMedium ?? general, { source: [0, 0, 0], order }),
      peer: runSeismic3(folder, grid, stiffness, order),
    }));
    const [{ ours, peer }] = rounds;
    const [ownSeconds, peerSeconds] = (['ours', 'peer'] as const).map((side) =>
      Math.min(...rounds.map((round) => round[side]?.seconds ?? 0)),
    );
    const [ownError, peerError] = [ours.table.values, peer?.times].map(
      (values) => values && errorsOf(ours.table, exactAt, { every: 11, values }).rms,
    );
    const cell = (seconds: number, error = 0): string =>
      `${((1e6 * seconds) / grid.size).toFixed(2)}, ${error.toExponential(1)}`;
    // Where our error is the larger, we would need a finer grid. Where it is the smaller, we take no credit.
    const handicap = ownError && peerError ? Math.max(1, ownError / peerError) ** (3 / order) : 1;
    const peerCells = peer
      ? [cell(peerSeconds, peerError), (peerSeconds / ownSeconds / handicap).toFixed(1)]
      : ['absent', '-'];
    console.log(`| ${[name, order, cell(ownSeconds, ownError), ...peerCells].join(' | ')} |`);
  }
}

function growth(
  name: string,
  sizes: readonly number[],
  mediumOf: (nodes: number) => Medium,
  options: Partial<FirstArrivalsOptions>,
): void {
  const cells = sizes.map((nodes) => {
    const medium = mediumOf(nodes);
    const { seconds } = timed(medium, { source: medium.grid.shape.map(() => 0), ...options }, 2);
    return `${medium.grid.size}: ${((1e6 * seconds) / medium.grid.size).toFixed(2)}`;
  });
  console.log(`| ${[name, ...cells].join(' | ')} |`);
}

export function benchAnisotropic(folder: string): void {
  console.log(`On ${NODES}³ nodes. Cells give µs per node, then the RMS error in s.\n`);
  console.log(
    '| Medium | Order | raybeam | Seismic3 | Times Seismic3, at equal error |\n|---|---|---|---|---|',
  );
  compare(folder, 'Olivine, 21 stiffnesses', OLIVINE);
  compare(folder, 'TTI', hexagonal(thomsenModuli(SHALE)), conformalTransverse(SHALE, NODES));
  console.log(
    '\nCells give nodes, then µs per node.\n\n| Method | Small | Ten times the nodes |\n|---|---|---|',
  );
  growth('marching, 21 stiffnesses', [47, 101], (nodes) => conformalCrystal(OLIVINE, nodes).medium, {});
  growth('marching, 3-D TTI', [47, 101], (nodes) => conformalTransverse(SHALE, nodes), {});
  growth('sweeping, 2-D TTI', [317, 1001], (nodes) => conformalPlane(HUANG, nodes).medium, {
    method: 'sweeping',
  });
  console.log();
}
