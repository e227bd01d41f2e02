// Drives the WebAssembly kernel: loads a medium once, then marches from any number of starts.
import {
  distanceBetween,
  type Grid,
  indicesOf,
  type Medium,
  RADIANS_PER_DEGREE,
  RaybeamError,
  sampleShape,
  show,
  stepRange,
} from '../../src/index.js';
import type { Times } from '../method.js';
import { giveBackKernel, type Kernel, takeKernel } from './kernel-instance.js';
import {
  CENTRED_TOLERANCE,
  EVEN_TOLERANCE,
  FACTOR_CAP,
  HEAD_WAVE_SHARE,
  type Marcher,
  RISE_SLACK,
  type Seeds,
  type Start,
  seedMargin,
} from './scheme.js';
import type { Recording, Tape } from './tape.js';

/** Beyond these, squares of times leave the range of float32. */
const MAX_CONTRAST = 1e7;
const MAX_SPACING_RATIO = 1e4;
const MAX_SECONDS = 1e25;
/** The kernel's allocator takes no array of 1 GiB. Only very thin grids, being mostly walls, get there. */
const MAX_LATTICE_NODES = 2 ** 28 - 1024;

/** The q of a node that was looked at, but that no wave reached, is above this. */
const LEAST_PENDING = 1e38;

/** The kernel always has three axes; a 2-D grid has one node along y. */
function withY(values: readonly number[], y: number): readonly number[] {
  return values.length === 3 ? values : [values[0], y, values[1]];
}

/** Strides of the kernel's lattice, in which each row and plane ends in a wall. */
function latticeStrides(grid: Grid): [number, number] {
  const [, ny, nz] = withY(grid.shape, 0);
  return [(ny + 1) * (nz + 1), nz + 1];
}

/** Refuses a medium that float32 cannot hold. Only isotropic marching has a float64 form to fall back on. */
export function checkFitsKernel({ grid, minVelocity, maxVelocity }: Medium, hasFallback: boolean): void {
  const { shortest, longest } = stepRange(grid);
  const remedy = hasFallback ? "Check the model, or ask for precision 'float64'." : 'Check the model.';
  if (maxVelocity / minVelocity > MAX_CONTRAST) {
    throw new RaybeamError(
      'invalid-medium',
      `Speeds run from ${show(minVelocity)} to ${show(maxVelocity)}, but float32 takes a contrast of ` +
        `${MAX_CONTRAST} at most. ${remedy}`,
    );
  }
  if (longest / shortest > MAX_SPACING_RATIO) {
    throw new RaybeamError(
      'invalid-grid',
      `Steps of ${show(shortest)} and ${show(longest)} differ by more than the ${MAX_SPACING_RATIO} times that float32 takes. ${remedy}`,
    );
  }
  if (Math.max(...grid.extent) / minVelocity > MAX_SECONDS || shortest / maxVelocity < 1 / MAX_SECONDS) {
    throw new RaybeamError(
      'invalid-medium',
      `Speeds of ${show(minVelocity)} to ${show(maxVelocity)} over ${show(grid.extent)} give times beyond the range of float32. ${remedy}`,
    );
  }
  if ((grid.shape[0] + 4) * latticeStrides(grid)[0] > MAX_LATTICE_NODES) {
    throw new RaybeamError(
      'too-large',
      `A grid of ${grid.shape.join(' × ')} is too thin for its size: with its margins it has more than ` +
        `${MAX_LATTICE_NODES} nodes. Use a coarser spacing.`,
    );
  }
}

function layoutOf(medium: Medium): string {
  return `${medium.grid.shape} ${medium.sampling}`;
}

export class SimdMarcher implements Marcher {
  private readonly kernel: Kernel;
  private readonly medium: Medium;
  /** The kernel's unit of length. Its unit of speed is the medium's greatest. */
  private readonly unitLength: number;
  private readonly isLossy: boolean;

  constructor(medium: Medium, order: 1 | 2, losses: Float64Array | undefined) {
    const kernel = takeKernel(layoutOf(medium), withY(medium.grid.shape, 1));
    const byCell = medium.sampling === 'cell';
    this.kernel = kernel;
    this.medium = medium;
    const { shortest, longest } = stepRange(medium.grid);
    this.unitLength = shortest;
    kernel.setScheme(
      byCell,
      order,
      FACTOR_CAP,
      CENTRED_TOLERANCE,
      EVEN_TOLERANCE,
      RISE_SLACK,
      HEAD_WAVE_SHARE,
    );
    kernel.setLossy(losses !== undefined);
    this.isLossy = losses !== undefined;
    if (losses) this.loadLosses(losses);
    kernel.setRunTime(longest / shortest);
    this.loadSlowness();
    kernel.openPassableNodes(byCell);
    if (byCell) kernel.findInterfaces();
  }

  march(start: Start, seedLosses: Seeds): Times {
    const { kernel, medium } = this;
    const unitTime = this.unitLength / medium.maxVelocity;
    kernel.setRecording(false);
    this.begin(start, seedLosses);
    while (kernel.advance());
    const address = kernel.packTimes(start.time, unitTime, start.kind === 'point' ? 0 : 1) >>> 0;
    const values = new Float32Array(kernel.memory.buffer, address, medium.grid.size);
    return { values, tStar: this.isLossy ? this.unloadAttenuation(values, unitTime) : undefined };
  }

  record(start: Start, tape: Tape): Recording {
    const { kernel } = this;
    const { grid, maxVelocity } = this.medium;
    kernel.setRecording(true);
    this.begin(start, new Map());
    tape.rewind(start.seeds.size);
    for (let isLeft = true; isLeft; ) {
      isLeft = kernel.advance();
      const count = kernel.takeHeldPairs();
      tape.append(
        new Int32Array(kernel.memory.buffer, kernel.heldIndicesAddress() >>> 0, count),
        this.floatsAt(kernel.heldWeightsAddress()).subarray(0, count),
      );
    }
    const excess = this.floatsAt(kernel.excessAddress());
    const entries = new Int32Array(kernel.memory.buffer, kernel.entriesAddress() >>> 0);
    const [, ny, nz] = withY(grid.shape, 0);
    const placeOf = (node: number): number =>
      node + Math.floor(node / nz) + (ny && (nz + 1) * Math.floor(node / (ny * nz)));
    return {
      tauAt: (node) => {
        const q = excess[placeOf(node)];
        return q < LEAST_PENDING ? (1 + q) / maxVelocity : Number.POSITIVE_INFINITY;
      },
      entryAt: (node) => entries[placeOf(node)],
    };
  }

  release(): void {
    giveBackKernel(layoutOf(this.medium), this.kernel);
  }

  private begin(start: Start, seedLosses: Seeds): void {
    const { kernel, unitLength } = this;
    const { grid, maxVelocity } = this.medium;
    const unitTime = unitLength / maxVelocity;
    const factored = start.kind === 'point';
    const source = factored ? withY(start.at, 0) : [0, 0, 0];
    kernel.resetLattice();
    kernel.rewindQueue();
    withY(grid.spacing, unitLength).forEach((step, axis) => {
      kernel.placeSource(axis, step / unitLength, source[axis], factored);
    });
    if (grid.geographic) this.placeOnSphere(source);
    else kernel.useFlatMetric();
    kernel.setSeedMargin(seedMargin(grid, start) / unitLength);

    // The kernel holds q, with T = r (1 + q). For a front r = 1, so its clock runs 1 ahead.
    const [strideX, strideY] = latticeStrides(grid);
    for (const [node, value] of start.seeds) {
      const indices = indicesOf(node, grid.shape);
      const [i, j, k] = withY(indices, 0);
      const distance = factored ? distanceBetween(grid, start.at, indices) / unitLength : 1;
      const excess = Math.max(0, factored ? value * maxVelocity - 1 : value / unitTime);
      const place = i * strideX + j * strideY + k;
      kernel.seed(place, excess, distance * (1 + excess));
      if (this.isLossy)
        this.floatsAt(kernel.attenuationAddress())[place] = (seedLosses.get(node) ?? 0) / unitTime;
    }
  }

  private placeOnSphere([i, j, k]: readonly number[]): void {
    const { origin, spacing, radius = 0 } = this.medium.grid;
    const [, firstLatitude, top] = withY(origin, 0);
    const [dLongitude, dLatitude, dz] = withY(spacing, 0);
    const [south, east, north] = [firstLatitude, dLongitude, dLatitude].map(
      (degrees) => degrees * RADIANS_PER_DEGREE,
    );
    this.kernel.placeOnSphere(
      (radius - top) / this.unitLength,
      south,
      east,
      north,
      dz / this.unitLength,
      i,
      j,
      k,
    );
  }

  private floatsAt(address: number): Float32Array {
    return new Float32Array(this.kernel.memory.buffer, address >>> 0);
  }

  /** Visits each row along z of an array of this shape, with its length and where it starts in the array and in the lattice. */
  private forEachRow(
    shape: readonly number[],
    visit: (sample: number, row: number, length: number) => void,
  ): void {
    const [nx, ny, nz] = withY(shape, 1);
    const [strideX, strideY] = latticeStrides(this.medium.grid);
    for (let i = 0; i < nx; i++)
      for (let j = 0; j < ny; j++) visit((i * ny + j) * nz, i * strideX + j * strideY, nz);
  }

  private loadLosses(values: Float64Array): void {
    const losses = this.floatsAt(this.kernel.lossAddress());
    this.forEachRow(sampleShape(this.medium.grid, this.medium.sampling), (sample, row, length) =>
      losses.set(values.subarray(sample, sample + length), row),
    );
  }

  private unloadAttenuation(times: Float32Array, unitTime: number): Float32Array {
    const attenuation = this.floatsAt(this.kernel.attenuationAddress());
    const tStar = new Float32Array(times.length);
    this.forEachRow(this.medium.grid.shape, (node, row, length) => {
      for (let k = 0; k < length; k++)
        tStar[node + k] =
          times[node + k] < Number.POSITIVE_INFINITY
            ? unitTime * attenuation[row + k]
            : Number.POSITIVE_INFINITY;
    });
    return tStar;
  }

  private loadSlowness(): void {
    const { grid, sampling, velocity, maxVelocity, penalties = [] } = this.medium;
    const [nx, ny, nz] = withY(sampleShape(grid, sampling), 1);
    const [strideX, strideY] = latticeStrides(grid);
    const slowness = this.floatsAt(this.kernel.slownessAddress());
    this.forEachRow(sampleShape(grid, sampling), (sample, row, length) => {
      for (let k = 0; k < length; k++) slowness[row + k] = maxVelocity / velocity[sample + k];
    });
    for (const [sample, factor] of penalties) {
      const [i, j, k] = indicesOf(sample, [nx, ny, nz]);
      slowness[i * strideX + j * strideY + k] *= factor;
    }
  }
}
