// The benchmark's models. Each source is on a node, since eikonalfm takes no other.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { caseG, cube, sourceIn } from '../dist/compare/cases/tables/smooth-media.js';

export interface BenchCase {
  readonly name: string;
  readonly shape: number[];
  readonly spacing: number;
  readonly sourceNode: number[];
  /** Undefined if the model's file is not at hand. */
  velocity(): Float32Array | undefined;
  /** The exact time at a node, where there is a closed form. */
  exact?(node: number): number;
}

/** v = 2000 + 0.5 z in a square or cube of 4000 m. */
export function gradientCase(nodes: number, dimensions: number): BenchCase {
  const grid = cube(nodes, dimensions);
  const [[spacing], source] = [grid.spacing, sourceIn(grid)];
  const sourceNode = [...Array<number>(dimensions - 1).fill((nodes - 1) / 2), (nodes - 1) / 4];
  const column = Array.from({ length: nodes }, (_, k) => caseG.velocity(0, k * spacing));
  return {
    name: `G ${nodes}${dimensions === 2 ? '²' : '³'}`,
    shape: Array<number>(dimensions).fill(nodes),
    spacing,
    sourceNode,
    velocity: () => new Float32Array(nodes ** dimensions).map((_, node) => column[node % nodes]),
    exact: (node) => caseG.time(source, grid.position(node)),
  };
}

function marmousiSpeeds(kind: 'smooth' | 'hard'): Float32Array | undefined {
  const path = join(process.env.RAYBEAM_DATA ?? '../shared/data', `marmousi/marm${kind}.dat`);
  return existsSync(path)
    ? Float32Array.from(readFileSync(path, 'utf8').trim().split(/\s+/), Number)
    : undefined;
}

export function marmousiSection(kind: 'smooth' | 'hard'): BenchCase {
  const name = kind === 'smooth' ? 'Smooth Marmousi' : 'Marmousi';
  return { name, shape: [384, 122], spacing: 24, sourceNode: [192, 0], velocity: () => marmousiSpeeds(kind) };
}

/** Marmousi, sheared into 3-D: slice y = j holds its columns j to j + 199. */
export const marmousiCase: BenchCase = {
  name: 'M',
  shape: [200, 100, 122],
  spacing: 24,
  sourceNode: [100, 50, 0],
  velocity() {
    const section = marmousiSpeeds('hard');
    if (!section) return undefined;
    const column = (node: number): number => Math.floor(node / 12200) + (Math.floor(node / 122) % 100);
    return new Float32Array(200 * 100 * 122).map((_, node) => section[122 * column(node) + (node % 122)]);
  },
};

export const CASES = [
  gradientCase(201, 2),
  gradientCase(2001, 2),
  gradientCase(101, 3),
  gradientCase(201, 3),
  marmousiCase,
];
