// Fast sweeping for qP, qSV and qSH in 2-D transverse isotropy, after Huang et al. (2020),
// "Traveltime calculations for qP-, qSV- and qSH- waves in two-dimensional tilted transversely isotropic media".
import {
  Arena,
  cellAround,
  flatIndex,
  forEachCorner,
  instantiate,
  type KernelArray,
  type Medium,
  stepRange,
} from '../../src/index.js';
import { creasesOf } from '../elastic/creases.js';
import { LocalWave, straightPassage } from '../elastic/local-wave.js';
import { Records } from '../elastic/records.js';
import {
  describeNode,
  floatsFor,
  type MethodSolver,
  type Settings,
  type SourceFactor,
  stalled,
  type Times,
} from '../method.js';
import type { Emitter } from '../sources/timed-point.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setWaveKind(general: boolean, branch: number, planar: boolean): void;
  setSourceRecord(record: number): void;
  setLayout(
    nx: number,
    nz: number,
    dx: number,
    dz: number,
    nodes: number,
    unknowns: number,
    states: number,
    records: number,
    stride: number,
  ): void;
  describeNodes(column: number): void;
  placeSource(factorKind: number, i: number, k: number): void;
  addCrease(x: number, z: number): void;
  setFactors(column: number): void;
  pin(i: number, k: number, time: number): void;
  sweep(column: number, downward: boolean): number;
  mostChangedNode(): number;
}

/** As in kernel/nodes.ts. */
const FACTOR_KINDS: readonly SourceFactor[] = ['none', 'additive', 'multiplicative'];
const FIXED = 2;
const NUMBERS_PER_NODE = 10;

export class Sweeper implements MethodSolver {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly medium: Medium;
  private readonly settings: Settings;
  private readonly factor: SourceFactor;
  private readonly records: Records;
  private readonly nodes: KernelArray<Float64Array>;
  private readonly unknowns: KernelArray<Float64Array>;
  private readonly states: KernelArray<Uint8Array>;
  private readonly sourceRecord: KernelArray<Float32Array>;
  private readonly unitTime: number;

  constructor(medium: Medium, settings: Settings) {
    const { kernel } = this;
    const { shape, spacing, size } = medium.grid;
    const { shortest } = stepRange(medium.grid);
    const arena = new Arena(kernel);
    this.medium = medium;
    this.settings = settings;
    this.factor = settings.factor ?? 'multiplicative';
    this.unitTime = shortest / medium.maxVelocity;
    this.records = new Records(medium, settings.mode);
    this.nodes = arena.allocate(Float64Array, NUMBERS_PER_NODE * size);
    this.unknowns = arena.allocate(Float64Array, size);
    this.states = arena.allocate(Uint8Array, size);
    this.sourceRecord = arena.allocate(Float32Array, this.records.width);
    const { address, stride } = this.records.load(arena);
    const [dx, dz] = spacing.map((step) => step / shortest);
    kernel.setWaveKind(false, this.records.branch, true);
    kernel.setLayout(
      shape[0],
      shape[1],
      dx,
      dz,
      this.nodes.address,
      this.unknowns.address,
      this.states.address,
      address,
      stride,
    );
    for (let column = 0; column < shape[0]; column++) kernel.describeNodes(column);
  }

  fromPoint({ at, time }: Emitter): Times {
    const { factor, unitTime } = this;
    this.start(at);
    const iterations = this.sweepUntilSettled();
    const [nodes, unknowns] = [this.nodes.view(), this.unknowns.view()];
    const values = floatsFor(this.medium.grid, this.settings);
    for (let node = 0; node < values.length; node++) {
      const cone = factor === 'none' ? 0 : nodes[NUMBERS_PER_NODE * node];
      const isScaled = factor === 'multiplicative' && Number.isFinite(unknowns[node]);
      values[node] = time + unitTime * (isScaled ? cone * unknowns[node] : cone + unknowns[node]);
    }
    return { values, factor, iterations };
  }

  /** A source on a node fixes only that node, as in the paper. One between nodes fixes the corners of its cell. */
  private start(at: readonly number[]): void {
    const { kernel, records } = this;
    const { grid, velocity } = this.medium;
    const states = this.states.view();
    this.unknowns.view().fill(Number.POSITIVE_INFINITY);
    for (let node = 0; node < states.length; node++) states[node] = velocity[node] > 0 ? 0 : FIXED;
    this.sourceRecord.view().set(records.at(at));
    kernel.setSourceRecord(this.sourceRecord.address);
    kernel.placeSource(FACTOR_KINDS.indexOf(this.factor), at[0], at[1]);
    for (const [x, z] of creasesOf(new LocalWave(records, records.at(at)))) kernel.addCrease(x, z);
    for (let column = 0; column < grid.shape[0] && this.factor !== 'none'; column++)
      kernel.setFactors(column);
    forEachCorner(cellAround(grid, at), (corner) => {
      if (velocity[flatIndex(corner, grid.strides)] > 0)
        kernel.pin(corner[0], corner[1], straightPassage(records, at, corner) / this.unitTime);
    });
  }

  /** An iteration is four sweeps. The last, which only shows that nothing changes, is not counted. */
  private sweepUntilSettled(): number {
    const { kernel, settings } = this;
    const { grid } = this.medium;
    const [nx] = grid.shape;
    for (let iterations = 0; ; iterations++) {
      let sum = 0;
      for (const rightward of [true, false])
        for (const downward of [true, false])
          for (let count = 0; count < nx; count++)
            sum += kernel.sweep(rightward ? count : nx - 1 - count, downward);
      const [change, node] = [sum / grid.size, kernel.mostChangedNode()];
      // A node that is reached for the first time counts 1, and is never negligible.
      if (change <= settings.tolerance && sum < 1) return iterations;
      if (iterations >= settings.maxIterations)
        throw stalled(
          settings,
          { iterations, change, place: describeNode(grid, node) },
          "use the method 'marching'",
        );
    }
  }
}
