// Carries one field down a model by Liouville's equation, and its adjoint state back up.
import { Arena, instantiate, type KernelArray, largestOf, RaybeamError } from '../../src/index.js';
import type { Coefficients } from './coefficients.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { endWeight, MARGIN, type PhaseGrid } from './phase-grid.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  readonly memory: WebAssembly.Memory;
  setPhaseGrid(angleData: number, ports: number, model: number, spare: number, ...sizes: number[]): void;
  setWenoEpsilon(epsilon: number): void;
  setSteps(dx: number, dz: number, dAngle: number): void;
  advectRow(field: number, inflow: number, row: number, steps: number, ...sources: number[]): void;
  conserveRow(field: number, spare: number, sources: number, row: number, steps: number): void;
  correlateRow(field: number, inflow: number, row: number, adjoint: number, sums: number): void;
}

/** A field that gains `byTangent` tan θ + `bySlowness`/(c cos θ) with depth. It should stay of size 1. */
export interface Carried {
  readonly byTangent: number;
  readonly bySlowness: number;
  /** Its value at each port of each row, for rays that enter there. Without it, it is level across such edges. */
  readonly inflow?: Float64Array;
}

const COURANT = 0.8;
const MOST_BYTES = 3e9;
/**
 * For fields of size 1. The usual 1e-6 makes the weights follow every fold, and the adjoint equations know nothing of
 * how they change. With this they turn only at jumps as large as the field.
 */
const WENO_EPSILON = 1;
/** After the rows' fields come the adjoint state, its stage, and the kernel's three. */
const SPARE_FIELDS = 5;

export function checkMemory({ rows, columns, angles, fieldSize }: PhaseGrid): void {
  const bytes = 4 * (rows + SPARE_FIELDS) * fieldSize;
  if (bytes <= MOST_BYTES) return;
  throw new RaybeamError(
    'too-large',
    `${columns} × ${rows} nodes with ${angles} angles need ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_BYTES / 1e9}. Use a coarser grid or fewer angles.`,
  );
}

export class Transport {
  readonly phase: PhaseGrid;
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly fields: KernelArray<Float32Array>;
  private readonly model: KernelArray<Float32Array>;
  private readonly inflow: KernelArray<Float32Array>;
  private readonly sources: KernelArray<Float32Array>;
  private readonly sums: KernelArray<Float32Array>;
  /** From each row to the next. */
  private steps: number[] = [];
  private carried: Carried = { byTangent: 0, bySlowness: 0 };

  constructor(phase: PhaseGrid, epsilon = WENO_EPSILON) {
    const { rows, columns, angles, stride, fieldSize, ports } = phase;
    const arena = new Arena(this.kernel);
    this.phase = phase;
    this.fields = arena.allocate(Float32Array, (rows + SPARE_FIELDS) * fieldSize);
    this.model = arena.allocate(Float32Array, 4 * (rows + 1) * columns);
    this.inflow = arena.allocate(Float32Array, rows * ports.length);
    this.sources = arena.allocate(Float32Array, rows * ports.length);
    this.sums = arena.allocate(Float32Array, 3 * columns);
    const angleData = new Float32Array(3 * stride);
    for (let angle = 0; angle < angles; angle++) {
      const theta = phase.thetaAt(angle);
      for (const [nth, value] of [Math.tan(theta), 1 / Math.cos(theta), 1].entries())
        angleData[nth * stride + MARGIN + angle] = value;
    }
    const portData = ports.flatMap(({ column, angle, isSide, normal }) => [
      column * stride + angle,
      -normal * (isSide ? stride : 1),
      column,
      angle,
    ]);
    this.kernel.setPhaseGrid(
      arena.copy(Float32Array, angleData).address + 4 * MARGIN,
      arena.copy(Int32Array, portData).address,
      this.model.address,
      this.addressOf(rows + 2),
      4 * fieldSize,
      stride,
      columns,
      rows,
      angles,
    );
    this.kernel.setWenoEpsilon(epsilon);
    this.kernel.setSteps(phase.grid.spacing[0], phase.grid.spacing[1], phase.angleStep);
  }

  setModel({ slopeX, slopeZ, slowness }: Coefficients): void {
    const { rows, columns, aperture, angleStep, grid } = this.phase;
    const [model, steepest] = [this.model.view(), Math.tan(aperture)];
    const turning = new Float64Array(rows);
    for (let node = 0; node < grid.size; node++) {
      const row = node % rows;
      const slot = 4 * (row * columns + Math.floor(node / rows));
      model[slot] = slopeX[node];
      model[slot + 1] = slopeZ[node];
      model[slot + 2] = slowness[node];
      turning[row] = Math.max(turning[row], Math.abs(slopeX[node]) + steepest * Math.abs(slopeZ[node]));
    }
    this.steps = Array.from({ length: rows - 1 }, (_, row) => {
      const rate = steepest / grid.spacing[0] + Math.max(turning[row], turning[row + 1]) / angleStep;
      return Math.ceil((rate * grid.spacing[1]) / COURANT);
    });
  }

  /** The field on a row, as `descend` left it. That starts from the first row, which is 0. */
  fieldAt(row: number): Float32Array {
    const { fieldSize } = this.phase;
    return this.fields.view().subarray(row * fieldSize, (row + 1) * fieldSize);
  }

  descend(carried: Carried): void {
    const { byTangent, bySlowness, inflow } = carried;
    this.carried = carried;
    if (inflow) this.inflow.view().set(inflow);
    for (const [row, steps] of this.steps.entries()) {
      this.fieldAt(row + 1).set(this.fieldAt(row));
      this.kernel.advectRow(this.addressOf(row + 1), this.inflowAddress(), row, steps, byTangent, bySlowness);
    }
  }

  /**
   * Adds a misfit's derivatives by the coefficients to `into`. `byBottom` is its derivative by the last field that
   * descended, on the last row. `byPorts` is that at each port of each row, for a unit of depth, if the field had an inflow.
   * Returns the adjoint state on the first row.
   */
  ascend(byBottom: Float64Array, byPorts: Float64Array | undefined, into: Coefficients): Float64Array {
    const { rows, grid } = this.phase;
    const unit = Math.max(largestOf(byBottom), byPorts ? largestOf(byPorts) * grid.spacing[0] : 0) || 1;
    const [adjoint, spare] = [this.addressOf(rows), this.addressOf(rows + 1)];
    this.fieldAt(rows).set(byBottom.map((value) => value / unit));
    if (byPorts) this.sources.view().set(byPorts.map((value) => value / unit));
    for (let row = rows - 1; row >= 0; row--) {
      if (row < rows - 1)
        this.kernel.conserveRow(adjoint, spare, byPorts ? this.sources.address : 0, row, this.steps[row]);
      this.kernel.correlateRow(this.addressOf(row), this.inflowAddress(), row, adjoint, this.sums.address);
      this.addSums(row, unit * endWeight(row, rows) * grid.spacing[1], into);
    }
    return Float64Array.from(this.fieldAt(rows), (value) => unit * value);
  }

  private addSums(row: number, weight: number, { slopeX, slopeZ, slowness }: Coefficients): void {
    const { rows, columns, angleStep } = this.phase;
    const sums = this.sums.view();
    for (let column = 0; column < columns; column++) {
      const node = column * rows + row;
      slopeX[node] += (weight * sums[3 * column]) / angleStep;
      slopeZ[node] -= (weight * sums[3 * column + 1]) / angleStep;
      slowness[node] += weight * sums[3 * column + 2] * this.carried.bySlowness;
    }
  }

  private inflowAddress(): number {
    return this.carried.inflow ? this.inflow.address : 0;
  }

  /** Of a field's first node. */
  private addressOf(field: number): number {
    return this.fields.address + 4 * (field * this.phase.fieldSize + this.phase.first);
  }
}
