// A 1-D Earth as a scene: a section through its centre, with a shell between each two rows of the model.
// The coordinates are Cartesian, so that rays may pass through the centre. The source is on the negative z axis.
import type { EarthRow } from '../../src/datasets/index.js';
import { Field, type Order } from '../../src/numerics/index.js';
import { isotropicWave } from '../scene/build.js';
import { boxMeasures, type Layer, type Scene, type Wall } from '../scene/scene.js';

/** a + b|x|. */
class Radial extends Field {
  private readonly atCentre: number;
  private readonly slope: number;

  constructor(atCentre: number, slope: number) {
    super(2);
    this.atCentre = atCentre;
    this.slope = slope;
  }

  evaluate(at: Float64Array, _order: Order): void {
    const r = Math.sqrt(at[0] * at[0] + at[1] * at[1]) || Number.EPSILON;
    const x = at[0] / r;
    const z = at[1] / r;
    const bend = this.slope / r;
    this.value = this.atCentre + this.slope * r;
    this.gradient[0] = this.slope * x;
    this.gradient[1] = this.slope * z;
    this.hessian[0] = bend * z * z;
    this.hessian[1] = this.hessian[2] = -bend * x * z;
    this.hessian[3] = bend * x * x;
  }
}

export interface Shell {
  readonly upper: EarthRow;
  readonly lower: EarthRow;
}

/** A speed that is linear in the radius has a cusp at the centre, so a ball of this share of the radius is uniform. */
const UNIFORM_BALL = 1e-5;

export function shellsOf(rows: readonly EarthRow[], radius: number): Shell[] {
  const shells = rows
    .slice(1)
    .flatMap((lower, index) => (lower.depth > rows[index].depth ? [{ upper: rows[index], lower }] : []));
  const { upper, lower } = shells[shells.length - 1];
  if (lower.depth < radius) return shells;
  const share = Math.min((radius * UNIFORM_BALL) / (radius - upper.depth), 0.5);
  const [depth, P, S] = (['depth', 'P', 'S'] as const).map(
    (key) => lower[key] + share * (upper[key] - lower[key]),
  );
  const ball = { ...lower, depth, P, S };
  return [...shells.slice(0, -1), { upper, lower: ball }, { upper: ball, lower: { ...ball, depth: radius } }];
}

export function isFluid({ upper, lower }: Shell): boolean {
  return upper.S === 0 || lower.S === 0;
}

function layerOf(shell: Shell, radius: number): Layer {
  const { upper, lower } = shell;
  const fieldOf = (read: (row: EarthRow) => number): Radial => {
    const slope = (read(upper) - read(lower)) / (lower.depth - upper.depth);
    return new Radial(read(upper) - slope * (radius - upper.depth), slope);
  };
  const readerOf = (read: (row: EarthRow) => number): ((at: Float64Array) => number) => {
    const field = fieldOf(read);
    return (at) => {
      field.evaluate(at, 0);
      return field.value;
    };
  };
  const density = readerOf((row) => row.density ?? 1);
  const waves = (isFluid(shell) ? (['P'] as const) : (['P', 'S'] as const)).map((name) => {
    // Files write a Q of 0 where there is no such wave or no loss.
    const lossOf = (row: EarthRow): number =>
      1 / ((name === 'P' ? row.qp : row.qs) || Number.POSITIVE_INFINITY);
    const loss = lossOf(upper) === lossOf(lower) ? lossOf(upper) : readerOf(lossOf);
    return isotropicWave(
      name,
      fieldOf((row) => row[name]),
      loss,
      density,
      true,
    );
  });
  return { waves, density };
}

export function earthScene(shells: readonly Shell[], radius: number): Scene {
  const wallAt = (depth: number, more: Partial<Wall>): Wall => ({
    name: String(depth),
    shape: new Radial(radius - depth, -1),
    resolution: (radius - depth) / 2,
    steepness: 1,
    ...more,
  });
  const walls = shells.map(({ upper }, index) => {
    if (index === 0) return wallAt(upper.depth, { name: 'surface', beyond: 'vacuum' });
    const above = shells[index - 1];
    const isSeam =
      (['P', 'S', 'density'] as const).every((key) => above.lower[key] === upper[key]) &&
      isFluid(above) === isFluid(shells[index]);
    return wallAt(upper.depth, { isSeam });
  });
  const deepest = shells[shells.length - 1].lower.depth;
  const reach = 1.01 * (radius - shells[0].upper.depth);
  return {
    ...boxMeasures([-reach, -reach], [reach, reach]),
    dimensions: 2,
    scale: [1, 1],
    stride: [reach, reach],
    layers: shells.map((shell) => layerOf(shell, radius)),
    walls: [...walls, deepest < radius ? wallAt(deepest, { beyond: 'rigid' }) : undefined],
    isKinked: true,
    isGridded: false,
    isAxial: true,
    isSea: false,
    defaultBounces: 0,
    notes: [],
  };
}
