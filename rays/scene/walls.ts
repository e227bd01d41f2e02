// The shapes of walls, as fields that are zero on them.
import { type Boundary, columnLattice, isOutline, outlineCurve } from '../../src/index.js';
import { ConstantField, type Curve, Field, type Order, PIECE_SIZE } from '../../src/numerics/index.js';
import type { FieldMaker } from './fields.js';
import type { Wall } from './scene.js';

/** z − f(x, y). */
class DepthBeneath extends Field {
  private readonly depth: Field;

  constructor(depth: Field) {
    super(depth.variables + 1);
    this.depth = depth;
    this.gradient[depth.variables] = 1;
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.depth.confine(at, low, high);
  }

  evaluate(at: Float64Array, order: Order): void {
    const { depth } = this;
    const z = depth.variables;
    depth.evaluate(at, order);
    this.value = at[z] - depth.value;
    for (let row = 0; row < z; row++) {
      this.gradient[row] = -depth.gradient[row];
      for (let column = 0; column < z; column++)
        this.hessian[row * (z + 1) + column] = -depth.hessian[row * z + column];
    }
  }
}

/** A number for each piece of a polyline, which changes only at a true corner. */
function facetsOf({ cubics }: Curve): Int32Array {
  const facets = new Int32Array(cubics.length / PIECE_SIZE);
  const slopeOf = (piece: number): number => cubics[PIECE_SIZE * piece + 2];
  for (let piece = 1; piece < facets.length; piece++)
    facets[piece] = facets[piece - 1] + Number(Math.abs(slopeOf(piece) - slopeOf(piece - 1)) > 1e-12);
  return facets;
}

export function wallOf({ name, depth, beyond }: Boundary, fields: FieldMaker): Wall {
  const { shape, spacing } = columnLattice(fields.nodes);
  const variables = shape.length;
  const plain = { name, beyond, resolution: Number.POSITIVE_INFINITY, steepness: 1 };
  if (isOutline(depth)) {
    const curve = outlineCurve(depth, variables);
    const facets = depth.interpolation === 'linear' ? facetsOf(curve) : undefined;
    // A step stays within one piece, so it needs no other limit.
    return {
      ...plain,
      shape: new DepthBeneath(curve),
      facet: facets && (() => facets[curve.pieces.current]),
    };
  }
  const field = fields.surface(`depth of ${name}`, depth);
  if (typeof depth === 'number' || field instanceof ConstantField)
    return { ...plain, shape: new DepthBeneath(field), level: field.value };
  let slope = 0;
  shape.forEach((count, axis) => {
    const stride = axis < variables - 1 ? shape[1] : 1;
    for (let column = 0; column < depth.values.length; column++) {
      if (Math.floor(column / stride) % count > 0)
        slope = Math.max(
          slope,
          Math.abs(depth.values[column] - depth.values[column - stride]) / spacing[axis],
        );
    }
  });
  const resolution = Math.min(...spacing.map((step, axis) => step * Math.min(1, (shape[axis] - 1) / 32)));
  return { ...plain, shape: new DepthBeneath(field), resolution, steepness: 1 + 2 * slope };
}
