// Fast marching for any stiffness, after Desquilbet et al. (2021), "Single pass computation of first
// seismic wave travel time in three dimensional heterogeneous media with general anisotropy".
import {
  Arena,
  indicesOf,
  inSpace,
  instantiate,
  type KernelArray,
  type Medium,
  RaybeamError,
  stepRange,
} from '../../src/index.js';
import { Records } from '../elastic/records.js';
import { Losses } from '../losses.js';
import {
  describeNode,
  floatsFor,
  type MethodSolver,
  type Settings,
  type SourceFactor,
  stalled,
  type Times,
} from '../method.js';
import { nodesRound } from '../sources/point-start.js';
import type { Emitter } from '../sources/timed-point.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { Lattice, writeFaces, writeVertices } from './kernel-tables.js';
import { type Stencil, stencilNames, stencilOf } from './stencils.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  layoutAddress(): number;
  setLastStep(share: number): void;
  setWaveKind(general: boolean, branch: number, planar: boolean): void;
  setSourceRecord(record: number): void;
  placeSource(axis: number, source: number, step: number, count: number, stride: number): void;
  setFactor(kind: number): void;
  firstRoughSample(): number;
  startMarch(order: number, causalShare: number): void;
  seed(node: number, sourceLoss: number): void;
  advance(): boolean;
  leastRayCosine(): number;
  startIterations(flags: number, tolerance: number): void;
  iterate(pass: number): number;
  mostChangedNode(): number;
}

/** As in the kernel. */
const FAR = 1;
const FACTOR_KINDS: readonly SourceFactor[] = ['none', 'additive', 'averaged'];
/** The share of the causal margin (12) that is trusted, since the distortion was only sampled. */
const TRUSTED_MARGIN = 0.8;

export class StiffnessMarcher implements MethodSolver {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly medium: Medium;
  private readonly settings: Settings;
  private readonly records: Records;
  private readonly losses: Losses | undefined;
  private readonly stencil: Stencil;
  private readonly lattice: Lattice;
  private readonly states: KernelArray<Int32Array>;
  private readonly values: KernelArray<Float64Array>;
  private readonly attenuation: KernelArray<Float32Array> | undefined;
  private readonly staleFlags: KernelArray<Uint8Array>;
  private readonly sourceRecord: KernelArray<Float32Array>;

  constructor(medium: Medium, settings: Settings) {
    const { grid } = medium;
    const arena = new Arena(this.kernel);
    this.medium = medium;
    this.settings = settings;
    this.records = new Records(medium, settings.mode);
    this.losses = Losses.of(medium, settings.mode);
    this.stencil = stencilOf(settings.stencil ?? stencilNames(grid)[0], grid);
    this.lattice = new Lattice(grid, this.stencil);
    const { length, margin, strides } = this.lattice;
    this.states = arena.allocate(Int32Array, length);
    this.values = arena.allocate(Float64Array, 2 * length);
    this.attenuation = this.losses && arena.allocate(Float32Array, length);
    this.staleFlags = arena.allocate(Uint8Array, length);
    this.sourceRecord = arena.allocate(Float32Array, this.records.width);
    const records = this.records.load(arena);
    const layout = [
      this.states.address + 4 * margin,
      this.values.address + 16 * margin,
      this.attenuation ? this.attenuation.address + 4 * margin : 0,
      records.address,
      records.stride,
      this.losses ? this.loadLosses(arena, this.losses) + 4 * margin : 0,
      ...[4, 8, 4].map((bytes) => arena.allocate(Uint8Array, bytes * length).address),
      writeVertices(arena, this.stencil, this.lattice),
      writeFaces(arena, this.stencil),
      this.stencil.vertices.length,
      ...strides.slice(0, 2),
    ];
    new Uint32Array(this.kernel.memory.buffer, this.kernel.layoutAddress()).set(layout);
    this.kernel.setWaveKind(this.records.isGeneral, this.records.branch, grid.dimensions === 2);
    this.kernel.setLastStep(settings.order === 3 || settings.precision === 'float64' ? 1e-4 : 1e-3);
  }

  fromPoint({ at, time }: Emitter): Times {
    const { kernel, settings, medium } = this;
    const notes: string[] = [];
    let factor = settings.factor ?? (settings.order === 3 ? 'averaged' : 'additive');
    this.march(at, factor);
    if (kernel.firstRoughSample() >= 0) {
      const fault = `At ${describeNode(medium.grid, kernel.firstRoughSample())} the medium is too rough for the factor 'averaged'`;
      if (settings.factor)
        throw new RaybeamError('invalid-medium', `${fault}. Use 'additive', or smooth the medium.`);
      notes.push(`${fault}, so 'additive' was used, which limits the order to 2.`);
      factor = 'additive';
      this.march(at, factor);
    }
    const distortion = Math.max(settings.distortion ?? 0, Math.acos(Math.min(1, kernel.leastRayCosine())));
    const iterations = distortion + this.stencil.width < Math.PI / 2 ? 0 : this.iterate();
    return { ...this.unload(time), factor, distortion, iterations, notes };
  }

  private loadLosses(arena: Arena, { values }: Losses): number {
    const array = arena.allocate(Float32Array, this.lattice.length);
    const view = array.view();
    this.lattice.forEachRow((sample, node) =>
      view.set(values.subarray(sample, sample + this.lattice.shape[2]), node),
    );
    return array.address;
  }

  private march(at: readonly number[], factor: SourceFactor): void {
    const { kernel, lattice, settings } = this;
    const { grid, velocity } = this.medium;
    const [, ny, nz] = lattice.shape;
    const states = this.states.view();
    lattice.forEachRow((sample, node) => {
      for (let k = 0; k < nz; k++) states[node + k] = velocity[sample + k] > 0 ? FAR : 0;
    });
    this.sourceRecord.view().set(this.records.at(at));
    kernel.setSourceRecord(this.sourceRecord.address);
    const { shortest } = stepRange(grid);
    [ny * nz, nz, 1].forEach((stride, axis) => {
      kernel.placeSource(
        axis,
        inSpace(at)[axis],
        inSpace(grid.spacing)[axis] / shortest || 1,
        lattice.shape[axis],
        stride,
      );
    });
    kernel.setFactor(FACTOR_KINDS.indexOf(factor));
    kernel.startMarch(
      settings.order,
      TRUSTED_MARGIN * Math.max(0, Math.cos((settings.distortion ?? 0) + this.stencil.width)),
    );
    for (const node of nodesRound(this.medium, at))
      kernel.seed(lattice.indexOf(indicesOf(node, grid.shape)), this.losses?.at(at) ?? 0);
    while (kernel.advance());
  }

  private iterate(): number {
    const { kernel, settings } = this;
    kernel.startIterations(this.staleFlags.address + this.lattice.margin, settings.tolerance);
    for (let iterations = 1; ; iterations++) {
      const change = kernel.iterate(iterations);
      if (change <= settings.tolerance) return iterations;
      if (iterations < settings.maxIterations) continue;
      const place = describeNode(this.medium.grid, this.lattice.sampleOf(kernel.mostChangedNode()));
      throw stalled(
        settings,
        { iterations, change, place },
        'use order 1, or cells that are nearer to cubes',
      );
    }
  }

  private unload(start: number): Times {
    const { grid, maxVelocity } = this.medium;
    const unitTime = stepRange(grid).shortest / maxVelocity;
    const [states, pairs, attenuation] = [this.states.view(), this.values.view(), this.attenuation?.view()];
    const values = floatsFor(grid, this.settings);
    const tStar = attenuation && floatsFor(grid, this.settings);
    this.lattice.forEachRow((sample, node) => {
      for (let k = 0; k < this.lattice.shape[2]; k++) {
        const isReached = states[node + k] !== FAR && states[node + k] !== 0;
        values[sample + k] = isReached
          ? start + unitTime * pairs[2 * (node + k) + 1]
          : Number.POSITIVE_INFINITY;
        if (tStar)
          tStar[sample + k] = isReached ? unitTime * attenuation[node + k] : Number.POSITIVE_INFINITY;
      }
    });
    return { values, tStar };
  }
}
