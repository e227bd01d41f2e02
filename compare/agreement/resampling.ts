// A fluid on another grid. It is read as rays read it, so that all methods see one medium.
import { isInLayer, sceneOf } from '../../rays/index.js';
import {
  forEachIndex,
  type Grid,
  type IsotropicMedium,
  isotropic,
  samplesOf,
  stridesOf,
  valueAt,
} from '../../src/index.js';
import { type Field, readerOf } from '../../src/numerics/index.js';

/** Sets the speed, the density and 1/Q at a point. */
type Reader = (at: Float64Array, found: Float64Array) => void;

/** A spline may overshoot the samples by this share, but not down to no speed beside a jump. */
const OVERSHOOT = 0.1;
/** Points across a node's cell that place an interface in it. */
const POINTS_AT_INTERFACES = 8;

/** Cells are blocks to the full wave, though rays make a spline of them. */
function cellReader({ grid, velocity, density = 1, q = Number.POSITIVE_INFINITY }: IsotropicMedium): Reader {
  const { shape } = samplesOf(grid, 'cell');
  const strides = stridesOf(shape);
  return (at, found) => {
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++) {
      const index = Math.floor((at[axis] - grid.origin[axis]) / grid.spacing[axis]);
      cell += strides[axis] * Math.max(0, Math.min(index, shape[axis] - 1));
    }
    found[0] = velocity[cell];
    found[1] = valueAt(density, cell);
    found[2] = 1 / valueAt(q, cell);
  };
}

function sceneReader(medium: IsotropicMedium): Reader {
  const scene = sceneOf('compareMethods', medium);
  const speeds = scene.layers.map(({ waves }) => readerOf(waves[0].speed as Field));
  const least = medium.stack ? 0 : (1 - OVERSHOOT) * medium.minVelocity;
  return (at, found) => {
    let layer = 0;
    while (layer < speeds.length - 1 && !isInLayer(scene, layer, at)) layer++;
    const { density, waves } = scene.layers[layer];
    const { loss } = waves[0];
    found[0] = Math.max(speeds[layer](at), least);
    found[1] = density(at);
    found[2] = typeof loss === 'number' ? loss : loss(at);
  };
}

/** Where a node's cell is read, from the node: at every sample that it covers, and more finely across jumps. */
function offsetsOf({ grid: own, stack, sampling }: IsotropicMedium, grid: Grid): number[][] {
  const counts = grid.spacing.map((step, axis) => {
    const covered = Math.ceil(step / own.spacing[axis] - 1e-6);
    if (sampling === 'node') return covered;
    if (!stack) return 2 * covered;
    return axis === grid.dimensions - 1 ? Math.max(covered, POINTS_AT_INTERFACES) : covered;
  });
  const offsets: number[][] = [];
  forEachIndex(counts, (indices) => {
    offsets.push(counts.map((count, axis) => ((indices[axis] + 0.5) / count - 0.5) * grid.spacing[axis]));
  });
  return offsets;
}

/** Each node has its cell's mean compressibility, density and 1/Q, and beyond the medium those at its edge. Walls are left behind. */
export function resampledFluid(medium: IsotropicMedium, grid: Grid): IsotropicMedium {
  const read = medium.sampling === 'cell' && !medium.stack ? cellReader(medium) : sceneReader(medium);
  const offsets = offsetsOf(medium, grid);
  const [velocity, density, q] = [0, 1, 2].map(() => new Float64Array(grid.size));
  const [at, found] = [new Float64Array(grid.dimensions), new Float64Array(3)];
  const [{ origin, spacing }, { origin: start, end }] = [grid, medium.grid];
  forEachIndex(grid.shape, (indices, node) => {
    let [compressibility, mass, loss] = [0, 0, 0];
    for (const offset of offsets) {
      for (let axis = 0; axis < at.length; axis++) {
        const position = origin[axis] + indices[axis] * spacing[axis] + offset[axis];
        at[axis] = Math.max(start[axis], Math.min(position, end[axis]));
      }
      read(at, found);
      compressibility += 1 / (found[1] * found[0] ** 2);
      mass += found[1];
      loss += found[2];
    }
    velocity[node] = offsets.length / Math.sqrt(compressibility * mass);
    // Rounded, so that interpolation does not make a constant density vary.
    density[node] = Math.fround(mass / offsets.length);
    q[node] = offsets.length / loss;
  });
  return isotropic({ grid, velocity, density, q: q.some(Number.isFinite) ? q : undefined });
}
