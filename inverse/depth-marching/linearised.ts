// The change of the times with the slowness, by the first-order upwind scheme (3.2) of Sei and Symes (1994), and its transpose (3.3).
import type { Grid } from '../../src/index.js';
import type { Marched } from './march.js';

export class Linearised {
  private readonly rows: number;
  /** At each node: a Δz/Δx with a = τx/τz, and the time that a unit of slowness adds on the way to the next row. */
  private readonly courant: Float64Array;
  private readonly length: Float64Array;

  constructor({ shape, spacing: [dx, dz] }: Grid, slowness: Float64Array, { slopeX, slopeZ }: Marched) {
    this.rows = shape[1];
    this.courant = slopeX.map((slope, node) => (slope * dz) / (slopeZ[node] * dx));
    this.length = slowness.map((value, node) => (value * dz) / slopeZ[node]);
  }

  /** δτ from δs. */
  descend(change: Float64Array): Float64Array {
    const { rows, courant, length } = this;
    const delay = new Float64Array(change.length);
    for (let row = 0; row < rows - 1; row++) {
      for (let node = row; node < delay.length; node += rows) {
        const share = Math.abs(courant[node]);
        delay[node + 1] =
          (1 - share) * delay[node] + share * delay[this.upwindOf(node)] + length[node] * change[node];
      }
    }
    return delay;
  }

  /** The transpose. The adjoint state starts from the last row's own residuals, where the paper prints 0. */
  ascend(residuals: Float64Array): Float64Array {
    const { rows, courant, length } = this;
    const [state, result] = [residuals.slice(), new Float64Array(residuals.length)];
    for (let row = rows - 2; row >= 0; row--) {
      for (let node = row; node < state.length; node += rows) {
        const share = Math.abs(courant[node]);
        state[node] += (1 - share) * state[node + 1];
        state[this.upwindOf(node)] += share * state[node + 1];
        result[node] = length[node] * state[node + 1];
      }
    }
    return result;
  }

  /** It is on the grid, since no ray comes in by a side. */
  private upwindOf(node: number): number {
    return node - Math.sign(this.courant[node]) * this.rows;
  }
}
