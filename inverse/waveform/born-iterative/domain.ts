// The equation for the whole field on the grid, Ap = p − GWp = the incident field, where Wp is what the contrasts radiate.
import { countOf, flatIndex, forEachIndex, norm } from '../../../src/index.js';
import { Convolution } from '../../../waves/index.js';
import type { Machine } from './machine.js';
import { greensOf, type Lattice } from './plan.js';

/** A solve that needs more has a contrast far beyond what the inversion can find. */
export const MOST_SOLVER_STEPS = 2000;

export interface Solve {
  readonly steps: number;
  readonly converged: boolean;
}

/** Its contrasts are those of the machine. Vectors have each real part beside its imaginary one. */
export class DomainOperator {
  private readonly machine: Machine;
  private readonly convolution: Convolution;
  private readonly places: Int32Array;
  private readonly scratch: Float64Array[];

  constructor(lattice: Lattice, machine: Machine) {
    const { shape, spacing } = lattice;
    this.machine = machine;
    this.convolution = new Convolution(greensOf(lattice), spacing, shape, 1, 'float32');
    this.places = new Int32Array(countOf(shape));
    forEachIndex(shape, (indices, node) => {
      this.places[node] = flatIndex(indices, this.convolution.strides);
    });
    this.scratch = Array.from({ length: 4 }, () => new Float64Array(2 * countOf(shape)));
  }

  /** Equation 12. */
  forward(frequency: number, field: Float64Array, out: Float64Array): Float64Array {
    const { places } = this;
    this.convolution.apply(this.machine.radiated(frequency, field), places, places, frequency, out);
    for (let at = 0; at < out.length; at++) out[at] = field[at] - out[at];
    return out;
  }

  /** Equation 13. G and W are symmetric, so this is y − conj(WG conj y). */
  adjoint(frequency: number, field: Float64Array, out: Float64Array): Float64Array {
    const { places } = this;
    for (let at = 0; at < out.length; at += 2) {
      out[at] = field[at];
      out[at + 1] = -field[at + 1];
    }
    const radiated = this.machine.radiated(
      frequency,
      this.convolution.apply(out, places, places, frequency, out),
    );
    for (let at = 0; at < out.length; at += 2) {
      out[at] = field[at] - radiated[at];
      out[at + 1] = field[at + 1] + radiated[at + 1];
    }
    return out;
  }

  /** Improves `field` by conjugate gradients on the normal equations. It is not async as the fit's are, since it runs within a task. */
  solve(frequency: number, incident: Float64Array, field: Float64Array, tolerance: number): Solve {
    const [residual, gradient, direction, image] = this.scratch;
    const goal = tolerance ** 2 * squareOf(incident);
    this.forward(frequency, field, residual);
    for (let at = 0; at < field.length; at++) residual[at] = incident[at] - residual[at];
    direction.fill(0);
    for (let steps = 0, last = 1; ; steps++) {
      const left = squareOf(residual);
      if (!(left > goal) || steps === MOST_SOLVER_STEPS) return { steps, converged: left <= goal };
      const square = squareOf(this.adjoint(frequency, residual, gradient));
      const beta = square / last;
      for (let at = 0; at < field.length; at++) direction[at] = gradient[at] + beta * direction[at];
      const alpha = square / squareOf(this.forward(frequency, direction, image));
      for (let at = 0; at < field.length; at++) {
        field[at] += alpha * direction[at];
        residual[at] -= alpha * image[at];
      }
      last = square;
    }
  }
}

function squareOf(values: Float64Array): number {
  return norm(values) ** 2;
}
