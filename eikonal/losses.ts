// 1/Q on a medium's samples, which is what is interpolated, since Q may be infinite.
import { type Gridded, latticeOf, type Medium, Surface, valueAt } from '../src/index.js';
import { multilinear } from '../src/numerics/index.js';
import type { Mode } from './elastic/records.js';
import type { Settings } from './method.js';

function qualityOf(medium: Medium, mode: Mode): Gridded | undefined {
  return medium.kind === 'anisotropic' && mode !== 'qP' ? (medium.qs ?? medium.q) : medium.q;
}

export function givesTStar(medium: Medium, { method, mode }: Settings): boolean {
  return qualityOf(medium, mode) !== undefined && (method === 'marching' || method === 'weno');
}

export class Losses {
  readonly values: Float64Array;
  /** At fractional indices of the grid. */
  readonly at: (place: readonly number[]) => number;

  private constructor(medium: Medium, q: Gridded) {
    const lattice = latticeOf(medium.grid, medium.sampling);
    const nz = lattice.shape[lattice.shape.length - 1];
    const values = new Float64Array(medium.velocity.length);
    const surface = medium.topography && new Surface(medium.grid, medium.topography);
    const airCounts = surface?.airCounts(medium.sampling === 'cell');
    for (let sample = values.length - 1; sample >= 0; sample--) {
      const isOpen =
        medium.velocity[sample] > 0 && sample % nz >= (airCounts?.[Math.floor(sample / nz)] ?? 0);
      // Q was not checked in the air or in a void, so there the sample beneath stands in.
      values[sample] = isOpen ? 1 / valueAt(q, sample) : (values[sample + 1] ?? 0);
    }
    const read = multilinear(lattice, values);
    const byCell = medium.sampling === 'cell';
    this.values = values;
    this.at = (place) =>
      read(
        Float64Array.from(
          medium.grid.pointAt(byCell ? place.map((index) => Math.floor(index) + 0.5) : place),
        ),
      );
  }

  /** Undefined if the medium has no Q for this wave. */
  static of(medium: Medium, mode: Mode): Losses | undefined {
    const q = qualityOf(medium, mode);
    return q === undefined ? undefined : new Losses(medium, q);
  }
}
