// The units that the method works in. Its norms add positions to slownesses, so both must be free of the caller's units.
import {
  checkFlatGrid,
  checkMedium,
  type Grid,
  type IsotropicMedium,
  RaybeamError,
} from '../../src/index.js';
import type { Lattice } from '../../src/numerics/index.js';

const LEAST_NODES = 4;

/** Refuses a medium that is not one smooth speed on the nodes of a plane. */
export function checkSmoothPlane(caller: string, medium: IsotropicMedium, mostNodes: number): void {
  checkMedium(caller, medium);
  const { grid } = medium;
  checkFlatGrid(caller, grid);
  const faults: [boolean, string][] = [
    [grid.dimensions !== 2, 'is 3-D'],
    [medium.kind !== 'isotropic', 'is anisotropic'],
    [medium.stack !== undefined, 'has layers'],
    [medium.sampling !== 'node', 'is sampled by cell'],
    [medium.hasVoid || medium.topography !== undefined, 'has a mask or a topography'],
    [
      grid.shape.some((count) => count < LEAST_NODES || count > mostNodes),
      `has ${grid.shape.join(' × ')} nodes`,
    ],
  ];
  const fault = faults.find(([isSo]) => isSo);
  if (fault)
    throw new RaybeamError(
      'unsupported',
      `${caller} takes a smooth isotropic speed on a 2-D grid of ${LEAST_NODES} to ${mostNodes} nodes a side, ` +
        `with any mirrors given as obstacles. This medium ${fault[1]}.`,
    );
}

/** The grid starts at 0, its longer side is 1, and so is a usual speed. */
export class Frame {
  readonly grid: Grid;
  readonly length: number;
  readonly speed: number;
  readonly lattice: Lattice;
  readonly extent: readonly number[];

  constructor(grid: Grid, speed: number) {
    this.grid = grid;
    this.length = Math.max(...grid.extent);
    this.speed = speed;
    this.extent = grid.extent.map((side) => side / this.length);
    this.lattice = {
      shape: grid.shape,
      origin: [0, 0],
      spacing: grid.spacing.map((step) => step / this.length),
    };
  }

  get time(): number {
    return this.length / this.speed;
  }

  ownPoint(point: ArrayLike<number>): number[] {
    return this.grid.origin.map((start, axis) => (point[axis] - start) / this.length);
  }

  callersPoint(point: ArrayLike<number>): number[] {
    return this.grid.origin.map((start, axis) => start + point[axis] * this.length);
  }

  ownState(state: ArrayLike<number>): number[] {
    return [...this.ownPoint(state), state[2] * this.speed, state[3] * this.speed];
  }

  callersState(state: ArrayLike<number>): number[] {
    return [...this.callersPoint(state), state[2] / this.speed, state[3] / this.speed];
  }
}
