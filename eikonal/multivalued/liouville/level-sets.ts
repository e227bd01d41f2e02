// The WENO scheme: marches the fields over the grid of (x, θ), and reads each target's fan from them.
import type { Frame } from '../frame.js';
import { type Kernel, kernelFor } from '../kernel.js';
import type { TargetRow } from '../targets.js';
import {
  ANGLE,
  CAUSTICS,
  EXCESS,
  type FanWriter,
  SAMPLE,
  START,
  START_RATE,
  T_STAR,
  TAKEOFF,
  TIME,
  TIME_RATE,
} from './fans.js';

/**
 * In the kernel's order. SHIFT is φ − x. MASK is the excess. LEAVING is the slowness at the start. QUARTERS counts the
 * quarter turns of φ's gradient, and a ray has met a caustic for every two.
 */
const [SHIFT, MASK, CLOCK, LEAVING, QUARTERS, LOSS] = [0, 1, 2, 3, 4, 5];
const GHOSTS = 2;
/** The mask is smeared, and is 0 for a ray along an edge. */
const MASK_SLACK = 0.25;

export interface PhaseGrid {
  readonly columns: number;
  readonly angles: number;
  readonly aperture: number;
}

/** The slope at the middle of three even samples, limited so that a cubic between samples has no turn of its own. */
function monotoneSlope(left: number, right: number): number {
  if (left * right <= 0) return 0;
  return Math.sign(left) * Math.min(Math.abs(left + right) / 2, 3 * Math.abs(left), 3 * Math.abs(right));
}

export class LevelSets {
  private readonly kernel: Kernel;
  private readonly fields: Float32Array;
  private readonly fieldCount: number;
  private readonly grid: PhaseGrid;
  private readonly stride: number;
  private readonly spacing: number;
  private readonly angleStep: number;
  /** Fields are stored in these units, which make them about 1 as WENO's weights assume. */
  private readonly length: number;
  private readonly time: number;
  private readonly fan: Float64Array[];
  private depth: number;

  /** `topSpeeds` are on the columns at the depth `top`. Polishing needs only φ and the mask. */
  constructor(frame: Frame, grid: PhaseGrid, top: number, topSpeeds: Float64Array, polishes: boolean) {
    const { columns, angles, aperture } = grid;
    const { kernel, arena } = kernelFor(frame);
    this.kernel = kernel;
    this.grid = grid;
    this.depth = top;
    this.fieldCount = 1 + (polishes ? MASK : frame.losses ? LOSS : QUARTERS);
    this.stride = 4 * Math.ceil(angles / 4) + 2 * GHOSTS;
    this.spacing = frame.width / (columns - 1);
    this.angleStep = (2 * aperture) / (angles - 1);
    this.length = frame.depth / 2;
    this.time = this.length / frame.leastSpeed;
    this.fan = Array.from({ length: angles }, () => new Float64Array(SAMPLE));
    const thetas = Array.from(
      { length: this.stride },
      (_, j) => Math.min(j, angles - 1) * this.angleStep - aperture,
    );
    const angleData = arena.copy(Float32Array, [
      ...thetas.map(Math.tan),
      ...thetas.map((theta) => 1 / Math.cos(theta)),
    ]);
    const scratch = arena.allocate(Float32Array, 8 * columns);
    const memory = arena.allocate(Float32Array, (this.fieldCount + 1) * (columns + 2 * GHOSTS) * this.stride);
    kernel.setLevelSets(
      memory.address,
      angleData.address,
      scratch.address,
      this.fieldCount,
      columns,
      angles,
      this.stride,
      this.spacing,
      this.angleStep,
      this.length,
      this.time,
    );
    this.fields = memory.view();
    for (let column = 0; column < columns; column++) {
      for (let j = 0; j < angles; j++) {
        this.fan[j][ANGLE] = thetas[j];
        this.fields[this.at(MASK, column) + j] = -2;
        if (!polishes)
          this.fields[this.at(LEAVING, column) + j] =
            (Math.sin(thetas[j]) * frame.leastSpeed) / topSpeeds[column];
      }
    }
  }

  marchTo(depth: number): void {
    for (let steps = 1; this.depth < depth; steps++) {
      this.depth = this.kernel.advectTo(this.depth, depth);
      if (this.fieldCount > QUARTERS && (steps % 16 === 0 || this.depth === depth)) this.snapQuarters();
    }
  }

  writeFans({ across }: TargetRow, writer: FanWriter): void {
    const { fan } = this;
    across.forEach((x, target) => {
      this.readInto(START, SHIFT, x, this.length, x);
      this.readInto(EXCESS, MASK, x, 1, -MASK_SLACK);
      this.setRates(START, START_RATE);
      if (this.fieldCount > CLOCK) {
        this.readInto(TIME, CLOCK, x, this.time, 0);
        this.setRates(TIME, TIME_RATE);
        this.readInto(TAKEOFF, LEAVING, x, this.time / this.length, 0);
        const quarters = this.at(QUARTERS, Math.round(x / this.spacing));
        for (let j = 0; j < fan.length; j++) fan[j][CAUSTICS] = this.fields[quarters + j] >> 1;
      }
      if (this.fieldCount > LOSS) this.readInto(T_STAR, LOSS, x, this.time, 0);
      for (let j = 1; j < fan.length; j++) writer.add(target, fan[j - 1], fan[j]);
    });
  }

  /** The index of a column's first angle. */
  private at(field: number, column: number): number {
    return (field * (this.grid.columns + 2 * GHOSTS) + GHOSTS + column) * this.stride + GHOSTS;
  }

  /** By the cubic through four columns. */
  private readInto(slot: number, field: number, x: number, unit: number, zero: number): void {
    const { fields, fan, stride } = this;
    const column = Math.max(1, Math.min(Math.floor(x / this.spacing), this.grid.columns - 3));
    const t = x / this.spacing - column;
    const [w0, w1, w2, w3] = [
      (-t * (t - 1) * (t - 2)) / 6,
      ((t * t - 1) * (t - 2)) / 2,
      (-t * (t + 1) * (t - 2)) / 2,
      (t * (t * t - 1)) / 6,
    ];
    for (let j = 0, node = this.at(field, column); j < fan.length; j++, node++)
      fan[j][slot] =
        zero +
        unit *
          (w0 * fields[node - stride] +
            w1 * fields[node] +
            w2 * fields[node + stride] +
            w3 * fields[node + 2 * stride]);
  }

  private setRates(slot: number, rateSlot: number): void {
    const { fan } = this;
    const last = fan.length - 1;
    for (let j = 0; j <= last; j++) {
      const left = fan[Math.max(j, 1)][slot] - fan[Math.max(j, 1) - 1][slot];
      const right = fan[Math.min(j + 1, last)][slot] - fan[Math.min(j + 1, last) - 1][slot];
      fan[j][rateSlot] = monotoneSlope(left, right) / this.angleStep;
    }
  }

  /** The signs of φ's gradient give the count of quarter turns modulo 4, and its smeared value the rest. */
  private snapQuarters(): void {
    const { fields, stride } = this;
    const { columns, angles } = this.grid;
    const cell = this.spacing / this.length;
    for (let column = 0; column < columns; column++) {
      const [left, right] = [column > 0 ? 1 : 0, column < columns - 1 ? 1 : 0];
      for (
        let j = 0, node = this.at(SHIFT, column), count = this.at(QUARTERS, column);
        j < angles;
        j++, node++, count++
      ) {
        const risesInX =
          fields[node + right * stride] - fields[node - left * stride] + (left + right) * cell > 0;
        const risesInAngle = fields[node + Number(j < angles - 1)] > fields[node - Number(j > 0)];
        const quarter = risesInAngle ? 2 + Number(risesInX) : Number(!risesInX);
        fields[count] = Math.max(0, quarter + 4 * Math.round((fields[count] - quarter) / 4));
      }
    }
  }
}
