// The operator P: the interior's state of rest for given boundary values. It is harmonic where the density is uniform.
import { dot, RaybeamError } from '../../../src/index.js';
import { type Interior, wholeForce } from './interior.js';

/** Jacobi's scaling of the unknowns, added to that of ever larger groups of them, which carry the smooth errors. */
class Preconditioner {
  private readonly groupings: readonly Int32Array[];
  private readonly diagonals: Float64Array[] = [];
  private readonly levels: Float64Array[];

  constructor({ diagonal, ties, groupings }: Interior) {
    let [inner, outer]: Float64Array[] = [diagonal, new Float64Array(diagonal.length)];
    for (const [at, unknown] of ties.unknowns.entries()) outer[unknown] += ties.stiffness[at];
    for (let level = 0; ; level++) {
      this.diagonals.push(inner.map((own, at) => own + outer[at]));
      if (level === groupings.length) break;
      const count = groupings[level].reduce((most, group) => Math.max(most, group + 1), 0);
      // Half of the links of a group's members are between them.
      inner = gathered(inner, groupings[level], new Float64Array(count)).map((sum) => sum / 2);
      outer = gathered(outer, groupings[level], new Float64Array(count));
    }
    [this.groupings, this.levels] = [groupings, this.diagonals.map(({ length }) => new Float64Array(length))];
  }

  /** The result is valid until the next call. */
  apply(residual: Float64Array): Float64Array {
    const { groupings, diagonals, levels } = this;
    levels[0].set(residual);
    for (const [level, groups] of groupings.entries()) gathered(levels[level], groups, levels[level + 1]);
    for (let level = groupings.length; level >= 0; level--) {
      const [own, diagonal, groups, coarse] = [
        levels[level],
        diagonals[level],
        groupings.at(level),
        levels.at(level + 1),
      ];
      for (let at = 0; at < own.length; at++) own[at] /= diagonal[at];
      if (groups && coarse) for (let at = 0; at < own.length; at++) own[at] += coarse[groups[at]];
    }
    return levels[0];
  }
}

function gathered(values: Float64Array, groups: Int32Array, sums: Float64Array): Float64Array {
  sums.fill(0);
  for (let at = 0; at < values.length; at++) sums[groups[at]] += values[at];
  return sums;
}

/** By conjugate gradients, until the residual has fallen by `tolerance`. */
export async function harmonicExtension(
  interior: Interior,
  boundary: Float64Array,
  tolerance: number,
  breathe?: () => Promise<void>,
): Promise<Float64Array> {
  const { length } = interior.mass;
  const [u, residual, direction, product] = [0, 1, 2, 3].map(() => new Float64Array(length));
  const [none, preconditioner] = [new Float64Array(boundary.length), new Preconditioner(interior)];
  wholeForce(interior, u, boundary, residual);
  let [first, before] = [0, Number.POSITIVE_INFINITY];
  for (let iteration = 0; iteration < 1000 + 4 * length; iteration++) {
    const scaled = preconditioner.apply(residual);
    const size = dot(residual, scaled);
    first ||= size;
    if (size <= tolerance ** 2 * first) return u;
    combine(direction, size / before, scaled, 1);
    wholeForce(interior, direction, none, product);
    const reach = -size / dot(direction, product);
    combine(u, 1, direction, reach);
    combine(residual, 1, product, reach);
    before = size;
    await breathe?.();
  }
  throw new RaybeamError(
    'not-converged',
    'The harmonic extension did not converge. Check the density for extreme values.',
  );
}

function combine(target: Float64Array, own: number, other: Float64Array, share: number): void {
  for (let at = 0; at < target.length; at++) target[at] = own * target[at] + share * other[at];
}
