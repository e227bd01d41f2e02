// The regularised solve, equation 15: the change g at the nodes that minimises |Kg − d|² + β∫|∇g|².
// The unknowns are g's cosine amplitudes times their wavenumbers. The penalty is then their plain norm, and where no ray
// goes, g is a smooth continuation from the solver's first step on.
import { type Blend, type Lattice, mapAxes, Spline } from '../../src/numerics/index.js';
import { leastSquares } from '../linear/least-squares.js';
import type { LinearOperator } from '../linear/operator.js';

/** A solve ends after so many steps, or at this share of its first gradient. Rougher solves cost more iterations. */
const MOST_STEPS = 200;
const GRADIENT_SHARE = 1e-4;

/** The map whose matrix has these rows. */
function mapOf(rows: readonly ArrayLike<number>[]): Blend[] {
  return rows.map((row) => ({ first: 0, weights: Array.from(row) }));
}

function transposed(rows: readonly ArrayLike<number>[]): number[][] {
  return Array.from(rows[0], (_, column) => rows.map((row) => row[column]));
}

function mapped(maps: readonly Blend[][], values: Float64Array): Float64Array {
  const shape = maps.map(([{ weights }]) => weights.length);
  return mapAxes(values, shape, maps) as Float64Array;
}

/** At the nodes. Each has a unit integral of its square. */
function cosines(count: number, side: number): number[][] {
  return Array.from({ length: count }, (_, mode) =>
    Array.from(
      { length: count },
      (_, node) => Math.sqrt((mode ? 2 : 1) / side) * Math.cos((Math.PI * mode * node) / (count - 1)),
    ),
  );
}

export class SmoothUpdates {
  private readonly toNodes: Blend[][];
  private readonly toCoefficients: Blend[][];
  private readonly fromCoefficients: Blend[][];
  private readonly wavenumbers: Float64Array;
  /** Each mode's amplitude for a unit of its unknown. */
  private readonly scales: Float64Array;

  constructor({ shape, spacing }: Lattice) {
    const sides = shape.map((count, axis) => (count - 1) * spacing[axis]);
    const atNodes = shape.map((count, axis) => cosines(count, sides[axis]));
    const coefficients = atNodes.map((modes) =>
      modes.map((mode) => new Spline({ shape: [mode.length], origin: [0], spacing: [1] }, mode).coefficients),
    );
    this.toNodes = atNodes.map(transposed).map(mapOf);
    this.toCoefficients = coefficients.map(transposed).map(mapOf);
    this.fromCoefficients = coefficients.map(mapOf);
    this.wavenumbers = Float64Array.from(
      { length: shape[0] * shape[1] },
      (_, mode) => Math.PI * Math.hypot(Math.floor(mode / shape[1]) / sides[0], (mode % shape[1]) / sides[1]),
    );
    // The constant has no penalty, and is scaled like the longest wave.
    this.scales = this.wavenumbers.map((wavenumber) => 1 / Math.max(wavenumber, Math.PI));
  }

  /** K, which acts on the spline's coefficients, above the penalty's rows. */
  stacked(operator: LinearOperator, beta: number): LinearOperator {
    const { rows } = operator;
    const columns = this.scales.length;
    const weights = this.scaled(this.wavenumbers).map((weight) => weight * Math.sqrt(beta));
    return {
      rows: rows + columns,
      columns,
      forward: async (unknowns) => {
        const data = new Float64Array(rows + columns);
        data.set(await operator.forward(mapped(this.toCoefficients, this.scaled(unknowns))));
        for (let mode = 0; mode < columns; mode++) data[rows + mode] = weights[mode] * unknowns[mode];
        return data;
      },
      adjoint: async (data) => {
        const back = new Float64Array(await operator.adjoint(data.subarray(0, rows)));
        const unknowns = this.scaled(mapped(this.fromCoefficients, back));
        for (let mode = 0; mode < columns; mode++) unknowns[mode] += weights[mode] * data[rows + mode];
        return unknowns;
      },
    };
  }

  async solve(
    operator: LinearOperator,
    data: ArrayLike<number>,
    beta: number,
    signal?: AbortSignal,
  ): Promise<Float64Array> {
    const stacked = this.stacked(operator, beta);
    const padded = new Float64Array(stacked.rows);
    padded.set(data);
    // What an unfinished solve leaves is taken up by the next linearisation.
    const { model } = await leastSquares(stacked, padded, {
      method: 'conjugate-gradients',
      iterations: MOST_STEPS,
      tolerance: GRADIENT_SHARE,
      signal,
    });
    return mapped(this.toNodes, this.scaled(model));
  }

  private scaled(unknowns: Float64Array): Float64Array {
    return unknowns.map((value, mode) => value * this.scales[mode]);
  }
}
