// The grid of (x, θ) that is marched down a model, and how a field on it lies in memory.
import type { Grid } from '../../src/index.js';

/** The adjoint's outermost fluxes read this many columns beyond an edge. */
const GHOST_COLUMNS = 3;
/** Floats before a column's first angle. Twice as many follow its last group of four. */
export const MARGIN = 4;

/** A node on an edge. A corner has one for each of its edges. */
export interface Port {
  readonly column: number;
  readonly angle: number;
  /** The edge is one of x, not of θ. */
  readonly isSide: boolean;
  /** The outward normal: −1 or 1. */
  readonly normal: number;
  /** Its share of the edge, for the trapezoidal rule. */
  readonly length: number;
}

/** The trapezoidal rule's weight. */
export function endWeight(index: number, count: number): number {
  return index === 0 || index === count - 1 ? 0.5 : 1;
}

export class PhaseGrid {
  readonly grid: Grid;
  readonly columns: number;
  readonly rows: number;
  readonly angles: number;
  readonly aperture: number;
  readonly angleStep: number;
  /** Floats from a column to the next. */
  readonly stride: number;
  /** Floats in a field, and before its first node. */
  readonly fieldSize: number;
  readonly first: number;
  readonly ports: readonly Port[];

  constructor(grid: Grid, angles: number, aperture: number) {
    [this.columns, this.rows] = grid.shape;
    this.grid = grid;
    this.angles = angles;
    this.aperture = aperture;
    this.angleStep = (2 * aperture) / (angles - 1);
    this.stride = 4 * Math.ceil(angles / 4) + 3 * MARGIN;
    this.fieldSize = (this.columns + 2 * GHOST_COLUMNS) * this.stride;
    this.first = GHOST_COLUMNS * this.stride + MARGIN;
    this.ports = [-1, 1].flatMap((normal) => [
      ...Array.from({ length: angles }, (_, angle) => ({
        column: normal < 0 ? 0 : this.columns - 1,
        angle,
        isSide: true,
        normal,
        length: endWeight(angle, angles) * this.angleStep,
      })),
      ...Array.from({ length: this.columns }, (_, column) => ({
        column,
        angle: normal < 0 ? 0 : angles - 1,
        isSide: false,
        normal,
        length: endWeight(column, this.columns) * grid.spacing[0],
      })),
    ]);
  }

  /** The index of a node in a field. */
  nodeAt(column: number, angle: number): number {
    return this.first + column * this.stride + angle;
  }

  xAt(column: number): number {
    return this.grid.origin[0] + column * this.grid.spacing[0];
  }

  zAt(row: number): number {
    return this.grid.origin[1] + row * this.grid.spacing[1];
  }

  thetaAt(angle: number): number {
    return (angle - (this.angles - 1) / 2) * this.angleStep;
  }
}
