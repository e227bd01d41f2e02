// The benchmark's models. Each source is on a node, since eikonalfm takes no other.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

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
  const spacing = 4000 / (nodes - 1);
  const sourceNode = [...Array<number>(dimensions - 1).fill((nodes - 1) / 2), (nodes - 1) / 4];
  const speedAt = (node: number): number => 2000 + 0.5 * spacing * (node % nodes);
  return {
    name: `G ${nodes}${dimensions === 2 ? '²' : '³'}`,
    shape: Array<number>(dimensions).fill(nodes),
    spacing,
    sourceNode,
    velocity: () => new Float32Array(nodes ** dimensions).map((_, node) => speedAt(node)),
    exact(node) {
      let cells2 = 0;
      for (let axis = dimensions - 1, rest = node; axis >= 0; axis--, rest = Math.floor(rest / nodes)) {
        cells2 += ((rest % nodes) - sourceNode[axis]) ** 2;
      }
      return 4 * Math.asinh((spacing * Math.sqrt(cells2)) / (4 * Math.sqrt(2500 * speedAt(node))));
    },
  };
}

/** Marmousi, sheared into 3-D: slice y = j holds its columns j to j + 199. */
export const marmousiCase: BenchCase = {
  name: 'M',
  shape: [200, 100, 122],
  spacing: 24,
  sourceNode: [100, 50, 0],
  velocity() {
    const path = join(process.env.RAYBEAM_DATA ?? '../shared/data', 'marmousi/marmhard.dat');
    if (!existsSync(path)) return undefined;
    const section = readFileSync(path, 'utf8').trim().split(/\s+/).map(Number);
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
