// Drives the WebAssembly kernel: loads a medium once, then marches from any number of starts.
import {
  distanceBetween,
  indicesOf,
  type Medium,
  RADIANS_PER_DEGREE,
  RaybeamError,
  sampleShape,
  show,
  stepRange,
  withY,
} from '../../src/index.js';
import type { Times } from '../method.js';
import { giveBackKernel, type Kernel, takeKernel } from './kernel-instance.js';
import { Lattice } from './lattice.js';
import {
  CENTRED_TOLERANCE,
  EVEN_TOLERANCE,
  FACTOR_CAP,
  HEAD_WAVE_SHARE,
  type Marcher,
  NEAREST_ROW,
  RISE_SLACK,
  type Seeds,
  STRAIGHT_TOLERANCE,
  type Start,
  seedMargin,
} from './scheme.js';
import type { Recording, Tape } from './tape.js';

/** Beyond these, squares of times leave the range of float32. */
const MAX_CONTRAST = 1e7;
const MAX_SPACING_RATIO = 1e4;
/** Of times and of speeds. */
const MAX_MAGNITUDE = 1e25;
/** The kernel's allocator takes no array of 1 GiB. Only very thin grids, being mostly walls, get there. */
const MAX_LATTICE_NODES = 2 ** 28 - 1024;

/** The q of a node that was looked at, but that no wave reached, is above this. */
const LEAST_PENDING = 1e38;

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
  const seconds = [Math.max(...grid.extent) / minVelocity, shortest / maxVelocity];
  if (
    [...seconds, minVelocity, maxVelocity].some((value) => value > MAX_MAGNITUDE || value < 1 / MAX_MAGNITUDE)
  ) {
    throw new RaybeamError(
      'invalid-medium',
      `Speeds of ${show(minVelocity)} to ${show(maxVelocity)} over ${show(grid.extent)} are, or give times, beyond the range of float32. ${remedy}`,
    );
  }
  if (new Lattice(grid).size > MAX_LATTICE_NODES) {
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
  private readonly lattice: Lattice;
  /** The kernel's unit of length. Its unit of speed is the medium's greatest. */
  private readonly unitLength: number;
  private readonly isLossy: boolean;

  constructor(medium: Medium, order: 1 | 2, losses: Float64Array | undefined) {
    this.lattice = new Lattice(medium.grid);
    const kernel = takeKernel(layoutOf(medium), this.lattice);
    const byCell = medium.sampling === 'cell';
    this.kernel = kernel;
    this.medium = medium;
    this.unitLength = stepRange(medium.grid).shortest;
    kernel.setScheme(
      byCell,
      order,
      FACTOR_CAP,
      CENTRED_TOLERANCE,
      STRAIGHT_TOLERANCE,
      NEAREST_ROW,
      EVEN_TOLERANCE,
      RISE_SLACK,
      HEAD_WAVE_SHARE,
    );
    kernel.setLossy(losses !== undefined);
    this.isLossy = losses !== undefined;
    if (losses) this.loadLosses(losses);

    this.loadSlowness();
    if (byCell) kernel.openCells();
    else kernel.openNodes();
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
    const { kernel, lattice } = this;
    const { maxVelocity } = this.medium;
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
    return {
      tauAt: (node) => {
        const q = excess[lattice.placeOfElement(node)];
        return q < LEAST_PENDING ? (1 + q) / maxVelocity : Number.POSITIVE_INFINITY;
      },
      entryAt: (node) => entries[lattice.placeOfElement(node)],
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

    withY(grid.spacing, unitLength).forEach((step, axis) => {
      kernel.placeSource(axis, step / unitLength, source[axis], factored);
    });
    if (grid.geographic) this.placeOnSphere(source);
    else kernel.useFlatMetric();
    kernel.startMarch(stepRange(grid).longest / unitLength);
    kernel.setSeedMargin(seedMargin(grid, start) / unitLength);

    // The kernel holds q, with T = r (1 + q). For a front r = 1, so its clock runs 1 ahead.
    for (const [node, value] of start.seeds) {
      const indices = indicesOf(node, grid.shape);
      const distance = factored ? distanceBetween(grid, start.at, indices) / unitLength : 1;
      const excess = Math.max(0, factored ? value * maxVelocity - 1 : value / unitTime);
      const place = this.lattice.placeOfElement(node);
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
    const [nx, ny] = this.lattice.shape;
    const toEast = Array.from({ length: nx }, (_, index) => (index - i) * east);
    const toNorth = Array.from({ length: ny }, (_, index) => (index - j) * north);
    const latitudes = toNorth.map((_, index) => south + index * north);
    const chord2 = (angle: number): number => 4 * Math.sin(angle / 2) ** 2;
    const tables = [
      toEast.map(chord2),
      toEast.map(Math.sin),
      toNorth.map(chord2),
      toNorth.map(Math.sin),
      latitudes.map(Math.cos),
      latitudes.map(Math.sin),
    ];
    this.floatsAt(this.kernel.anglesAddress()).set(tables.flat());
    const { unitLength } = this;
    this.kernel.placeOnSphere(
      (radius - top) / unitLength,
      east,
      north,
      dz / unitLength,
      Math.cos(south + j * north),
      k,
    );
  }

  private floatsAt(address: number): Float32Array {
    return new Float32Array(this.kernel.memory.buffer, address >>> 0);
  }

  private samples(): readonly number[] {
    return withY(sampleShape(this.medium.grid, this.medium.sampling), 1);
  }

  private loadLosses(values: Float64Array): void {
    const losses = this.floatsAt(this.kernel.lossAddress());
    const [shape, { strideZ }] = [this.samples(), this.lattice];
    this.lattice.forEachRow(shape, (sample, place) => {
      for (let k = 0; k < shape[2]; k++) losses[place + k * strideZ] = values[sample + k];
    });
  }

  private unloadAttenuation(times: Float32Array, unitTime: number): Float32Array {
    const attenuation = this.floatsAt(this.kernel.attenuationAddress());
    const tStar = new Float32Array(times.length);
    const { shape, strideZ } = this.lattice;
    this.lattice.forEachRow(shape, (node, place) => {
      for (let k = 0; k < shape[2]; k++)
        tStar[node + k] =
          times[node + k] < Number.POSITIVE_INFINITY
            ? unitTime * attenuation[place + k * strideZ]
            : Number.POSITIVE_INFINITY;
    });
    return tStar;
  }

  private loadSlowness(): void {
    const { velocity, maxVelocity, penalties = [] } = this.medium;
    const shape = this.samples();
    const [nx, ny, nz] = shape;
    this.floatsAt(this.kernel.excessAddress()).set(velocity);
    this.kernel.loadSpeeds(nx, ny, nz, maxVelocity);
    const slowness = this.floatsAt(this.kernel.slownessAddress());
    for (const [sample, factor] of penalties) slowness[this.lattice.placeOfElement(sample, shape)] *= factor;
  }
}
