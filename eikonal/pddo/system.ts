// The nonlinear system (29) in the kernel's memory. Lengths are in units of the shortest spacing.
import { Arena, instantiate, type KernelArray } from '../../src/index.js';
import type { Records } from '../elastic/records.js';
import { type Cloud, HORIZON } from './cloud.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setWaveKind(general: boolean, branch: number, planar: boolean): void;
  setPattern(
    count: number,
    starts: number,
    columns: number,
    diagonals: number,
    entries: number,
    factors: number,
    work: number,
  ): void;
  setPoints(points: number, bonds: number, records: number): void;
  measureRim(): void;
  setStabiliser(share: number): void;
  setDownwindWeight(weight: number): void;
  followSlowness(): void;
  assemble(unknowns: number, right: number, damping: number): number;
  solveLinear(right: number, solution: number, work: number, tolerance: number, mostCycles: number): number;
}

/** As in kernel/points.ts and kernel/gmres.ts. */
const NUMBERS_PER_POINT = 18;
const SLOWNESS = 14;
const NUMBERS_PER_BOND = 6;
const KRYLOV_VECTORS = 32;

/** κ of (28), for members ahead on the ray. */
const DOWNWIND_WEIGHT = 0.1;
const KINDS = ['factored', 'plain', 'given'] as const;

/** A point's time is `shift` + `scale` τ. */
export interface Equation {
  /** The operator is applied to τ, or to the time itself, or the point's time is given. */
  readonly kind: (typeof KINDS)[number];
  /** Each is a value and its gradient. */
  readonly shift: readonly number[];
  readonly scale: readonly number[];
  /** A first guess at the slowness's direction. */
  readonly heading: readonly number[];
}

/** Its rows are the cloud's points, in an order that the caller chooses. */
export class PeridynamicSystem {
  readonly cloud: Cloud;
  readonly unknowns: KernelArray<Float64Array>;
  /** Minus the residuals, as of the last `assemble`. */
  readonly right: KernelArray<Float64Array>;
  readonly step: KernelArray<Float64Array>;
  /** The Jacobian, by rows. */
  readonly rowStarts: KernelArray<Int32Array>;
  readonly columns: KernelArray<Int32Array>;
  readonly entries: KernelArray<Float64Array>;
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly steps: readonly number[];
  private readonly normals: readonly (readonly number[] | undefined)[];
  private readonly headings: Float64Array;
  private readonly diagonals: KernelArray<Int32Array>;
  private readonly points: KernelArray<Float64Array>;
  private readonly bonds: KernelArray<Float64Array>;
  private readonly records: KernelArray<Float32Array>;
  private readonly krylov: KernelArray<Float64Array>;

  constructor(cloud: Cloud, { branch, width, medium }: Records, downwind = DOWNWIND_WEIGHT) {
    const { kernel } = this;
    const { count } = cloud;
    const { spacing } = medium.grid;
    const bondCount = cloud.families.reduce((sum, { members }) => sum + members.length, 0);
    const arena = new Arena(kernel);
    const numbers = (length: number): KernelArray<Float64Array> => arena.allocate(Float64Array, length);
    this.cloud = cloud;
    this.headings = new Float64Array(2 * count);
    this.steps = spacing.map((step) => step / Math.min(...spacing));
    this.normals = cloud.families.map((_, point) =>
      cloud.normalAt(point)?.map((part, axis) => part / this.steps[axis]),
    );
    [this.unknowns, this.right, this.step] = [count, count, count].map(numbers);
    [this.rowStarts, this.columns, this.diagonals] = [count + 1, bondCount, count].map((length) =>
      arena.allocate(Int32Array, length),
    );
    this.entries = numbers(bondCount);
    this.points = numbers(NUMBERS_PER_POINT * count);
    this.bonds = numbers(NUMBERS_PER_BOND * bondCount);
    this.krylov = numbers(KRYLOV_VECTORS * count);
    this.records = arena.allocate(Float32Array, width * count);
    const [factors, work] = [numbers(bondCount), arena.allocate(Int32Array, count)];
    kernel.setWaveKind(false, branch, true);
    kernel.setDownwindWeight(downwind);
    kernel.setPattern(
      count,
      this.rowStarts.address,
      this.columns.address,
      this.diagonals.address,
      this.entries.address,
      factors.address,
      work.address,
    );
    kernel.setPoints(this.points.address, this.bonds.address, this.records.address);
  }

  /** Row r is the point `order[r]`. */
  arrange(order: Int32Array, equationOf: (point: number) => Equation): void {
    const { cloud, steps } = this;
    const [rowStarts, columns, diagonals] = [this.rowStarts, this.columns, this.diagonals].map((array) =>
      array.view(),
    );
    const [points, bonds] = [this.points.view(), this.bonds.view()];
    const rowOf = new Int32Array(order.length);
    order.forEach((point, row) => {
      rowOf[point] = row;
    });
    let entry = 0;
    order.forEach((point, row) => {
      const { kind, shift, scale, heading } = equationOf(point);
      const { members, horizon } = cloud.families[point];
      const place = cloud.placeOf(point);
      points.set(
        [...shift, ...scale, KINDS.indexOf(kind), ...(this.normals[point] ?? [0, 0])],
        NUMBERS_PER_POINT * row,
      );
      this.headings.set(heading, 2 * row);
      const values = cloud.valueWeights(cloud.families[point], place);
      const spacing = (horizon / HORIZON) * Math.sqrt(steps[0] * steps[1]);
      for (const column of members.map((member) => rowOf[member]).sort()) {
        const member = order[column];
        if (column === row) diagonals[row] = entry;
        columns[entry] = column;
        bonds[NUMBERS_PER_BOND * entry] = (cloud.places[2 * member] - place[0]) * steps[0];
        bonds[NUMBERS_PER_BOND * entry + 1] = (cloud.places[2 * member + 1] - place[1]) * steps[1];
        bonds[NUMBERS_PER_BOND * entry + 2] = cloud.weightOf(member, place, horizon);
        bonds[NUMBERS_PER_BOND * entry + 3] =
          (Number(column === row) - values[members.indexOf(member)]) / spacing;
        entry++;
      }
      rowStarts[row + 1] = entry;
    });
  }

  /** `stage` has a record for each point, in the cloud's order. */
  setMedium(order: Int32Array, stage: Float32Array): void {
    const records = this.records.view();
    const width = stage.length / order.length;
    order.forEach((point, row) => {
      records.set(stage.subarray(width * point, width * (point + 1)), width * row);
    });
    this.kernel.measureRim();
  }

  /** See kernel/operator.ts. */
  setStabiliser(share: number): void {
    this.kernel.setStabiliser(share);
  }

  /** Turns the weights to the slownesses of the last `assemble`. */
  followSlowness(): void {
    this.kernel.followSlowness();
  }

  /** Turns them to the headings that the equations came with. The medium must be set. */
  followFirstGuess(): void {
    const points = this.points.view();
    for (let row = 0; row < this.cloud.count; row++)
      points.set(this.headings.subarray(2 * row, 2 * row + 2), NUMBERS_PER_POINT * row + SLOWNESS);
    this.followSlowness();
  }

  /** Returns the root of the residuals' mean square. */
  assemble(damping: number): number {
    return this.kernel.assemble(this.unknowns.address, this.right.address, damping);
  }

  /** Sets `step`. Returns the share of the right side that it leaves unexplained. */
  solveLinear(tolerance: number, mostCycles: number): number {
    return this.kernel.solveLinear(
      this.right.address,
      this.step.address,
      this.krylov.address,
      tolerance,
      mostCycles,
    );
  }
}
