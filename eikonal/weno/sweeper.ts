// Third-order times and t* by factored Lax-Friedrichs WENO sweeping, after Hu et al. (2021),
// "Eulerian partial-differential-equation methods for complex-valued eikonals in attenuating media".
import {
  Arena,
  flatIndex,
  forEachInBox,
  forEachIndex,
  inSpace,
  instantiate,
  type KernelArray,
  type Medium,
  norm,
  slownessAt,
  stepRange,
} from '../../src/index.js';
import { Losses } from '../losses.js';
import { IsotropicMarching } from '../marching/isotropic-marching.js';
import { describeNode, floatsFor, type MethodSolver, type Settings, stalled, type Times } from '../method.js';
import type { Emitter } from '../sources/timed-point.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { evaluate, type Polynomial, sum } from './polynomial.js';
import { localSeries, ratioSeries, squaredTimeSeries } from './source-series.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setAxis(axis: number, count: number, stride: number, step: number, source: number): void;
  setStates(states: number, noticeable: number): void;
  sweepEikonal(factors: number, slowness: number, plane: number, reversals: number): number;
  takeGradients(factors: number, slowness: number, flows: number, plane: number): void;
  sweepAdvection(ratios: number, losses: number, flows: number, plane: number, reversals: number): number;
  mostChangedNode(): number;
}

/** As in kernel/grid.ts. */
const STALE = 1;
const FROZEN = 2;
/** The patch round the source reaches this many cells along each axis. */
const PATCH_CELLS = 2;
/** A series that is further than this share from the marcher's first guess has not converged. */
const SERIES_TRUST = 0.01;

/** What t* needs. */
interface Advection {
  /** The greatest 1/Q, which is the unit of the two arrays that follow. */
  readonly unit: number;
  readonly losses: KernelArray<Float64Array>;
  /** θ = t*∕T. */
  readonly ratios: KernelArray<Float64Array>;
  readonly flows: KernelArray<Float32Array>;
}

interface PatchNode {
  readonly node: number;
  readonly offset: readonly number[];
}

export class WenoSweeper implements MethodSolver {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly medium: Medium;
  private readonly settings: Settings;
  /** Gives the first guess, from which the sweeps settle several times sooner than from a uniform one. */
  private readonly marcher: IsotropicMarching;
  private readonly steps: readonly number[];
  /** τ = T/(r s) and the slowness, with s the source's slowness and the unit of both. */
  private readonly factors: KernelArray<Float64Array>;
  private readonly slowness: KernelArray<Float64Array>;
  private readonly states: KernelArray<Uint8Array>;
  private readonly advection: Advection | undefined;

  constructor(medium: Medium, settings: Settings) {
    const { size, spacing } = medium.grid;
    const arena = new Arena(this.kernel);
    this.medium = medium;
    this.settings = settings;
    this.steps = spacing.map((step) => step / stepRange(medium.grid).shortest);
    this.factors = arena.allocate(Float64Array, size);
    this.slowness = arena.allocate(Float64Array, size);
    this.states = arena.allocate(Uint8Array, size);
    const losses = Losses.of(medium, 'qP')?.values;
    const unit = losses?.reduce((most, loss) => Math.max(most, loss)) || 1;
    this.advection = losses && {
      unit,
      losses: arena.copy(
        Float64Array,
        losses.map((loss) => loss / unit),
      ),
      ratios: arena.allocate(Float64Array, size),
      flows: arena.allocate(Float32Array, 3 * size),
    };
    this.marcher = new IsotropicMarching(medium, { precision: 'float32', order: 2 });
  }

  fromPoint({ at, time }: Emitter): Times {
    const { kernel, advection, factors, slowness } = this;
    const { grid } = this.medium;
    const unitTime = stepRange(grid).shortest * slownessAt(this.medium, at);
    const distances = this.start(at, unitTime);
    const patch = this.patchRound(at);
    const notes = this.expandSeries(at, patch)
      ? []
      : [
          "The medium is too rough at the source for its power series, so the nodes round it keep the marcher's second-order times.",
        ];
    let iterations = this.settle(patch, (plane, reversals) =>
      kernel.sweepEikonal(factors.address, slowness.address, plane, reversals),
    );
    const scaled = factors.view();
    const values = floatsFor(grid, this.settings);
    for (let node = 0; node < values.length; node++)
      values[node] = time + unitTime * distances[node] * scaled[node];
    if (!advection) return { values, iterations, notes };

    const { ratios, losses, flows, unit } = advection;
    for (let plane = 0; plane < grid.shape[0]; plane++)
      kernel.takeGradients(factors.address, slowness.address, flows.address, plane);
    const more = this.settle(patch, (plane, reversals) =>
      kernel.sweepAdvection(ratios.address, losses.address, flows.address, plane, reversals),
    );
    iterations = Math.max(iterations, more);
    const tStar = floatsFor(grid, this.settings);
    ratios.view().forEach((ratio, node) => {
      tStar[node] = unit * Math.max(0, ratio) * unitTime * distances[node] * scaled[node];
    });
    return { values, tStar, iterations, notes };
  }

  release(): void {
    this.marcher.release();
  }

  private offsetOf(indices: readonly number[], at: readonly number[]): number[] {
    return indices.map((index, axis) => (index - at[axis]) * this.steps[axis]);
  }

  /** Loads the medium and the first guess. Returns each node's distance from the source. */
  private start(at: readonly number[], unitTime: number): Float64Array {
    const { advection } = this;
    const { grid, velocity } = this.medium;
    const guess = this.marcher.fromPoint({ at, time: 0 });
    const [factors, slowness, ratios] = [this.factors.view(), this.slowness.view(), advection?.ratios.view()];
    const unitSpeed = stepRange(grid).shortest / unitTime;
    const distances = new Float64Array(grid.size);
    forEachIndex(grid.shape, (indices, node) => {
      const distance = norm(this.offsetOf(indices, at));
      distances[node] = distance;
      slowness[node] = unitSpeed / velocity[node];
      factors[node] = distance > 0 ? guess.values[node] / (unitTime * distance) : 1;
      if (advection && ratios && guess.tStar)
        ratios[node] =
          distance > 0
            ? guess.tStar[node] / (advection.unit * guess.values[node])
            : advection.losses.view()[node];
    });
    const [counts, strides, steps, source] = [grid.shape, grid.strides, this.steps, at].map(inSpace);
    for (const axis of [0, 1, 2])
      this.kernel.setAxis(axis, counts[axis] || 1, strides[axis], steps[axis] || 1, source[axis]);
    return distances;
  }

  private patchRound(at: readonly number[]): PatchNode[] {
    const { shape, strides } = this.medium.grid;
    const patch: PatchNode[] = [];
    forEachInBox(
      at.map((index) => Math.max(0, Math.round(index) - PATCH_CELLS)),
      at.map((index, axis) => Math.min(shape[axis] - 1, Math.round(index) + PATCH_CELLS)),
      (indices) => patch.push({ node: flatIndex(indices, strides), offset: this.offsetOf(indices, at) }),
    );
    return patch;
  }

  /** Writes the series into the patch, where they agree with the first guess. Says whether that of the times did. */
  private expandSeries(at: readonly number[], patch: readonly PatchNode[]): boolean {
    const { grid } = this.medium;
    const adopt = (array: Float64Array, valueAt: (offset: readonly number[]) => number): boolean => {
      const values = patch.map(({ offset }) => valueAt(offset));
      const agrees = patch.every(({ node }, index) => Math.abs(values[index] - array[node]) <= SERIES_TRUST);
      if (agrees) for (const [index, { node }] of patch.entries()) array[node] = values[index];
      return agrees;
    };
    const seriesOf = (values: Float64Array): Polynomial[] => localSeries(grid, values, at, this.steps);
    const S = seriesOf(this.slowness.view().map((slowness) => slowness ** 2));
    const T = squaredTimeSeries(S, grid.dimensions);
    const squaredTime = sum(T);
    const factorAt = (offset: readonly number[]): number =>
      norm(offset) > 1e-9
        ? Math.sqrt(evaluate(squaredTime, offset)) / norm(offset)
        : Math.sqrt(evaluate(S[0], offset));
    if (!adopt(this.factors.view(), factorAt)) return false;
    if (!this.advection) return true;
    const ratio = sum(ratioSeries(S, T, seriesOf(this.advection.losses.view())));
    adopt(this.advection.ratios.view(), (offset) => evaluate(ratio, offset));
    return true;
  }

  /** Sweeps in all orderings until nothing changes by more than the tolerance. Returns how many rounds that took. */
  private settle(patch: readonly PatchNode[], sweep: (plane: number, reversals: number) => number): number {
    const { kernel, settings } = this;
    const { grid } = this.medium;
    const states = this.states.view().fill(STALE);
    for (const { node } of patch) states[node] = FROZEN;
    kernel.setStates(this.states.address, settings.tolerance / 10);
    // Each ordering differs from the last along one axis.
    const orderings = grid.dimensions === 2 ? [0, 4, 5, 1] : [0, 4, 6, 2, 3, 7, 5, 1];
    for (let iterations = 1; ; iterations++) {
      let change = 0;
      for (const reversals of orderings)
        for (let plane = 0; plane < grid.shape[0]; plane++)
          change = Math.max(change, sweep(plane, reversals));
      const node = kernel.mostChangedNode();
      if (change <= settings.tolerance) return iterations;
      if (iterations >= settings.maxIterations || !(change < 1e3))
        throw stalled(
          settings,
          { iterations, change, place: describeNode(grid, node) },
          "smooth the medium, or use the method 'marching'",
        );
    }
  }
}
