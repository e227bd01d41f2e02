// Phase-space tomography on the examples of Chung, Qian, Uhlmann and Zhao (2011).

import { readFileSync } from 'node:fs';
import type { PhaseSpaceModel, PhaseSpaceOptions, RayRecord } from 'raybeam/inverse';
import { dataFile } from '../test/support/outside.js';
import {
  EXAMPLES,
  exactRays,
  hullErrors,
  invertExample,
  modelError,
  withNoise,
} from '../test/support/phase-space.js';
import { percent, printHead, printRow } from './tables.js';

type Options = Partial<PhaseSpaceOptions>;
type Example = (typeof EXAMPLES)[keyof typeof EXAMPLES];

const UNSELECTED: Options = { adaptive: false };
const COLUMNS = ['Case', 'Error', 'Where rays pass', 'Accepted', 'Converged', 'Iterations', 'Seconds'];

async function printCase(
  name: string,
  example: Example,
  nodes: number,
  rays: readonly RayRecord[],
  options: Options = {},
  furtherCells: (model: PhaseSpaceModel) => string[] = () => [],
): Promise<void> {
  const started = process.cpuUsage();
  const model: PhaseSpaceModel = await invertExample(example, nodes, rays, options);
  const seconds = process.cpuUsage(started).user / 1e6;
  printRow(
    name,
    percent(modelError(example, model.medium)),
    percent(modelError(example, model.medium, (node) => model.coverage[node] > 0)),
    `${model.accepted.length} of ${rays.length}`,
    model.converged ? 'yes' : 'no',
    model.history.length,
    seconds.toFixed(0),
    ...furtherCells(model),
  );
}

/** Examples 1 to 5. */
export async function benchPhaseSpace(): Promise<void> {
  const { checkerboard, mirror, disc, kite } = EXAMPLES;
  printHead(...COLUMNS);
  const fromOneSide = exactRays(checkerboard, 20, 200);
  await printCase('1', checkerboard, 20, fromOneSide);
  await printCase('1, unselected', checkerboard, 20, fromOneSide, UNSELECTED);

  const pastMirror = exactRays(mirror, 76, 100);
  await printCase('2', mirror, 20, pastMirror);
  await printCase('2, 5% noise', mirror, 20, withNoise(pastMirror, 0.05), { tolerance: 0.1 });

  const inDisc: RayRecord[] = exactRays(disc, 30, 101);
  await printCase('3', disc, 40, inDisc);
  await printCase('3, without matchEnds', disc, 40, inDisc, { matchEnds: false });
  const fromHalf = inDisc.filter(({ entry }) => entry[1] < 0.5);
  const parts: [string, RayRecord[]][] = [
    ['sources on a half', fromHalf],
    ['sources on a quarter', fromHalf.filter(({ entry }) => entry[0] >= 0.5)],
    ['received on the same half', fromHalf.filter(({ exit }) => exit[1] < 0.5)],
    ['received on the other half', fromHalf.filter(({ exit }) => exit[1] >= 0.5)],
  ];
  for (const [name, rays] of parts) await printCase(`4, ${name}`, disc, 40, rays);

  const pastKite = exactRays(kite, 116, 30);
  await printCase('5', kite, 30, pastKite);
  await printCase('5, unselected', kite, 30, pastKite, UNSELECTED);
}

/** Example 6, whose sizes the paper does not give. Distances are shares of the grid's side. */
export async function benchHiddenObstacles(): Promise<void> {
  const { hiddenKite, hiddenKites, hiddenEllipse, hiddenFlower } = EXAMPLES;
  printHead(...COLUMNS, 'From the convex hull', 'Into it');
  for (const [name, example, noise] of [
    ['Kite', hiddenKite, 0],
    ['Two kites', hiddenKites, 0],
    ['Ellipse', hiddenEllipse, 0],
    ['Ellipse, 5% noise', hiddenEllipse, 0.05],
    ['Flower', hiddenFlower, 0],
  ] as const) {
    const rays = withNoise(exactRays(example, 76, 100), noise);
    await printCase(name, example, 20, rays, noise ? { tolerance: 2 * noise } : {}, ({ hulls }) => {
      const errors = hullErrors(example, hulls);
      return ['gap', 'cut'].map((kind) =>
        percent(Math.max(0, ...errors.map((error) => error[kind])) / example.side),
      );
    });
  }
}

/** A square of smooth Marmousi, 122 nodes a side, in km. Its values weigh cubic B-splines, which smooths it a little more. */
function marmousiSquare(): Example {
  const [count, spacing, firstColumn] = [122, 0.024, 131];
  const values = readFileSync(dataFile('marmousi/marmsmooth.dat'), 'utf8').trim().split(/\s+/).map(Number);
  const bell = (offset: number): number =>
    (Math.max(0, 2 - Math.abs(offset)) ** 3 - 4 * Math.max(0, 1 - Math.abs(offset)) ** 3) / 6;
  const within = (index: number): number => Math.min(Math.max(index, 0), count - 1);
  const speed = (x: number, z: number): number => {
    const [column, row] = [x / spacing, z / spacing];
    let sum = 0;
    for (let i = Math.floor(column) - 1; i <= column + 2; i++)
      for (let k = Math.floor(row) - 1; k <= row + 2; k++)
        sum += bell(column - i) * bell(row - k) * values[(firstColumn + within(i)) * count + within(k)];
    return sum / 1000;
  };
  return { low: 0, side: (count - 1) * spacing, start: 1.5, sides: 4, speed, accuracy: 1e-7 };
}

/** Example 7, but on 25² nodes for its 41², and with a fifth of its rays. The paper does not say which square it took. */
export async function benchPhaseSpaceMarmousi(): Promise<void> {
  const example = marmousiSquare();
  printHead(...COLUMNS);
  await printCase('7', example, 25, exactRays(example, 64, 25));
}
