// The upwind scheme of van Trier and Symes (1991), "Upwind finite-difference calculation of
// traveltimes": on circles round a point source, and on rows from a horizontal line source.
import {
  Arena,
  flatIndex,
  type Grid,
  instantiate,
  type KernelArray,
  type Medium,
  meanSlowness,
  RaybeamError,
  show,
  slownessAt,
  stepRange,
} from '../../src/index.js';
import { pointBlend } from '../../src/numerics/index.js';
import { describeNode, floatsFor, type MethodSolver, type Settings, type Times } from '../method.js';
import type { Front } from '../sources/front.js';
import type { Emitter } from '../sources/timed-point.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  setModel(slowness: number, nx: number, nz: number, dx: number, dz: number): void;
  setLine(faces: number, count: number, closed: boolean, polar: boolean, pitch: number): void;
  startLine(reach: number): number;
  advanceTo(reach: number): number;
  fillRing(times: number, inner: number, outer: number, innerMean: number): void;
}

/** A face is its base, its direction and its time, and three numbers of the kernel's own. */
const NUMBERS_PER_FACE = 8;
const TIME = 4;

/** Rows march from a source that is one of them, or lies between two. */
export function checkLineSource({ shape }: Grid, { emitters }: Front, label: string): void {
  const columns = emitters.map(({ at }) => at[0]).sort((a, b) => a - b);
  const isWhole = columns[0] === 0 && columns[columns.length - 1] === shape[0] - 1;
  const hasGap = columns.some((column, index) => index > 0 && column - columns[index - 1] > 2 + 1e-9);
  if (isWhole && !hasGap && emitters.every(({ at }) => at[1] === emitters[0].at[1])) return;
  throw new RaybeamError(
    'unsupported',
    `${label} is a front, and 'upwind' takes only one that is horizontal and runs from side to side, with a point at least every two cells. Use the method 'marching'.`,
  );
}

/** The quarter turns from +z towards +x that lead into the model: the first, and how many. */
function openQuarters([i, k]: readonly number[], [nx, nz]: readonly number[]): [number, number] {
  const [right, down, left, up] = [i < nx - 1, k < nz - 1, i > 0, k > 0];
  const isOpen = [down && right, right && up, up && left, left && down];
  return [
    Math.max(
      0,
      isOpen.findIndex((open, quarter) => open && !isOpen[(quarter + 3) % 4]),
    ),
    isOpen.filter(Boolean).length,
  ];
}

export class UpwindMarcher implements MethodSolver {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly medium: Medium;
  private readonly settings: Settings;
  /** The spacing, in units of the shortest. */
  private readonly steps: readonly number[];
  private readonly unitTime: number;
  private readonly faces: KernelArray<Float64Array>;
  private readonly times: KernelArray<Float64Array>;

  constructor(medium: Medium, settings: Settings) {
    const { grid, velocity, maxVelocity } = medium;
    const { shortest } = stepRange(grid);
    const arena = new Arena(this.kernel);
    this.medium = medium;
    this.settings = settings;
    this.steps = grid.spacing.map((step) => step / shortest);
    this.unitTime = shortest / maxVelocity;
    const mostFaces = Math.max(this.angleCount(Math.hypot(...grid.extent) / shortest) + 4, grid.shape[0]);
    this.faces = arena.allocate(Float64Array, NUMBERS_PER_FACE * mostFaces);
    this.times = arena.allocate(Float64Array, grid.size);
    const slowness = arena.copy(
      Float64Array,
      Float64Array.from(velocity, (speed) => maxVelocity / speed),
    );
    this.kernel.setModel(slowness.address, grid.shape[0], grid.shape[1], this.steps[0], this.steps[1]);
  }

  fromPoint({ at, time }: Emitter): Times {
    const { kernel, steps, medium } = this;
    const { shape } = medium.grid;
    const radius = Math.hypot(
      ...at.map((index, axis) => Math.max(index, shape[axis] - 1 - index) * steps[axis]),
    );
    const angles = this.angleCount(radius);
    const [firstQuarter, quarters] = openQuarters(at, shape);
    const count = (quarters * angles) / 4 + (quarters < 4 ? 1 : 0);
    const faces = this.faces.view();
    // F is singular on the source, so the first circle's times come from straight rays.
    for (let face = 0; face < count; face++) {
      const angle = 2 * Math.PI * (firstQuarter / 4 + face / angles);
      const direction = [Math.sin(angle), Math.cos(angle)];
      const end = at.map((index, axis) =>
        Math.min(Math.max(index + direction[axis] / steps[axis], 0), shape[axis] - 1),
      );
      const first = medium.maxVelocity * meanSlowness(medium, at, end);
      faces.set([at[0] * steps[0], at[1] * steps[1], ...direction, first], NUMBERS_PER_FACE * face);
    }
    kernel.setLine(this.faces.address, count, quarters === 4, true, (2 * Math.PI) / angles);
    this.checkTurn(kernel.startLine(1), 1, 'circle');
    kernel.fillRing(this.times.address, 0, 1, medium.maxVelocity * slownessAt(medium, at));
    for (let inner = 1; inner < radius + 1e-6; inner++) {
      this.checkTurn(kernel.advanceTo(inner + 1), inner + 1, 'circle');
      kernel.fillRing(this.times.address, inner, inner + 1, 0);
    }
    return this.unload(time);
  }

  fromFront({ emitters }: Front): Times {
    const { kernel, steps } = this;
    const [nx, nz] = this.medium.grid.shape;
    const sorted = emitters.toSorted((a, b) => a.at[0] - b.at[0]);
    const [columns, level, start] = [sorted.map(({ at }) => at[0]), sorted[0].at[1], sorted[0].time];
    const [faces, times] = [this.faces.view(), this.times.view()];
    kernel.setLine(this.faces.address, nx, false, false, steps[0]);
    for (const sense of [1, -1]) {
      for (let i = 0; i < nx; i++) {
        const { first, weights } = pointBlend(columns, i);
        const delay = weights[0] * sorted[first].time + weights[1] * sorted[first + 1].time - start;
        faces.set([i * steps[0], level * steps[1], 0, sense, delay / this.unitTime], NUMBERS_PER_FACE * i);
      }
      this.checkTurn(kernel.startLine(0), 0, 'row');
      for (let k = sense > 0 ? Math.ceil(level) : Math.floor(level); k >= 0 && k < nz; k += sense) {
        const reach = Math.abs(k - level) * steps[1];
        this.checkTurn(kernel.advanceTo(reach), reach, 'row');
        for (let i = 0; i < nx; i++) times[i * nz + k] = faces[NUMBERS_PER_FACE * i + TIME];
      }
    }
    return this.unload(start);
  }

  private angleCount(radius: number): number {
    return this.settings.angleCount ?? 4 * Math.max(16, Math.ceil((Math.PI / 2) * radius));
  }

  private checkTurn(face: number, reach: number, line: string): void {
    if (face < 0) return;
    const { grid } = this.medium;
    const own = this.faces.view().subarray(NUMBERS_PER_FACE * face);
    const nearest = grid.shape.map((count, axis) =>
      Math.min(Math.max(Math.round((own[axis] + reach * own[2 + axis]) / this.steps[axis]), 0), count - 1),
    );
    throw new RaybeamError(
      'unsupported',
      `Near ${describeNode(grid, flatIndex(nearest, grid.strides))} a ray has turned to run along the marching ${line}, ` +
        `${show(Number((reach * stepRange(grid).shortest).toPrecision(4)))} from the source, and 'upwind' cannot follow it back. Use the method 'marching'.`,
    );
  }

  private unload(start: number): Times {
    const times = this.times.view();
    const values = floatsFor(this.medium.grid, this.settings);
    for (let node = 0; node < values.length; node++) values[node] = start + this.unitTime * times[node];
    return { values };
  }
}
