// One wave's kinematics at one place, in the medium's own units.
import { inSpace, instantiate, type Vector } from '../../src/index.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import type { Records } from './records.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  recordAddress(): number;
  waveAddress(): number;
  slownessAddress(): number;
  takeRecord(general: boolean, branch: number, planar: boolean): number;
  evaluateAt(x: number, y: number, z: number): void;
  timeAlong(x: number, y: number, z: number): number;
  rayCosine(x: number, y: number, z: number): number;
}

/** The one instance, whose memory never grows, and the wave that it holds. */
class Probe {
  readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  readonly record = new Float32Array(this.kernel.memory.buffer, this.kernel.recordAddress(), 21);
  /** G, then ½∇G. */
  readonly wave = new Float64Array(this.kernel.memory.buffer, this.kernel.waveAddress(), 4);
  readonly slowness = new Float64Array(this.kernel.memory.buffer, this.kernel.slownessAddress(), 3);
  holder: LocalWave | undefined;
  isConvex = true;
}

let shared: Probe | undefined;

export interface Passage {
  readonly time: number;
  readonly slowness: number[];
}

/** How to read a record: all that a wave needs of the `Records` that made it. */
export interface RecordKind extends Pick<Records, 'isGeneral' | 'branch'> {
  readonly medium: Pick<Records['medium'], 'grid' | 'maxVelocity'>;
}

export class LocalWave {
  private readonly records: RecordKind;
  private readonly record: ArrayLike<number>;

  /** The record must not change while the wave is in use. */
  constructor(records: RecordKind, record: ArrayLike<number>) {
    this.records = records;
    this.record = record;
  }

  /** False where the front of a point source has cusps. */
  get isConvex(): boolean {
    return this.probe().isConvex;
  }

  /** Along a straight ray. Where several branches take that way, the slowest. */
  passage(vector: Vector): Passage {
    if (vector.every((part) => part === 0)) return { time: 0, slowness: [...vector] };
    const { kernel, slowness } = this.probe();
    const { maxVelocity } = this.records.medium;
    const [x, y, z] = inSpace(vector);
    const length = Math.hypot(x, y, z);
    const time = (length * kernel.timeAlong(x / length, y / length, z / length)) / maxVelocity;
    return { time, slowness: this.inGrid(slowness, 1 / maxVelocity) };
  }

  /** The slowness and the group velocity of the plane wave with this unit normal. */
  planeWave(normal: Vector): { slowness: number[]; velocity: number[] } {
    const { kernel, wave } = this.probe();
    const { maxVelocity } = this.records.medium;
    const [x, y, z] = inSpace(normal);
    kernel.evaluateAt(x, y, z);
    const speed = Math.sqrt(wave[0]);
    return {
      slowness: normal.map((part) => part / (speed * maxVelocity)),
      velocity: this.inGrid(wave.subarray(1), maxVelocity / speed),
    };
  }

  /** The cosine of the angle between a slowness, in (x, y, z), and its ray. */
  rayCosine(x: number, y: number, z: number): number {
    return this.probe().kernel.rayCosine(x, y, z);
  }

  private inGrid(vector: Float64Array, factor: number): number[] {
    const axes = this.records.medium.grid.dimensions === 2 ? [0, 2] : [0, 1, 2];
    return axes.map((axis) => factor * vector[axis]);
  }

  private probe(): Probe {
    shared ??= new Probe();
    if (shared.holder === this) return shared;
    const { isGeneral, branch, medium } = this.records;
    shared.holder = this;
    shared.record.set(this.record);
    shared.isConvex = shared.kernel.takeRecord(isGeneral, branch, medium.grid.dimensions === 2) !== 0;
    return shared;
  }
}

/** The first node at which the wave's front has cusps, or −1. */
export function firstTriplication(records: Records): number {
  if (records.branch > 0) return -1;
  const last = new Float64Array(4);
  for (let node = 0; node < records.count; node++) {
    const record = records.onNode(node);
    if (last.every((value, index) => value === record[index])) continue;
    last.set(record.subarray(0, 4));
    if (!new LocalWave(records, record).isConvex) return node;
  }
  return -1;
}

/** The time along a short straight ray between fractional indices, by the trapezoidal rule. */
export function straightPassage(records: Records, from: Vector, to: Vector): number {
  const vector = to.map((index, axis) => (index - from[axis]) * records.medium.grid.spacing[axis]);
  const [first, last] = [from, to].map((end) => new LocalWave(records, records.at(end)).passage(vector).time);
  return (first + last) / 2;
}
