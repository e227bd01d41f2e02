// A transform as stages of the kernel's work.
import { countOf, type Precision } from '../../grid/indexing.js';
import { instantiate } from '../kernels.js';
import { type Factoring, phaseTable } from './factors.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import { bytesOf, pitchOf, type Stage, type StageFunction, type Workspace } from './workspace.js';

/** As kernel/elements.ts and kernel/columns.ts have them, in bytes. */
const [ELEMENT, WIDTH] = [32, 128];
const SPARE_ELEMENTS = 6;

export interface LinePlan extends Factoring {
  readonly length: number;
  /** For a length with a large prime factor. The passes are then those of a longer convolution. */
  readonly bluestein?: { readonly chirp: Float64Array; readonly filter: Float64Array };
}

/** Arrays are addresses, and their rows have the pitch of `pitchOf`. */
export interface Transform {
  readonly shape: readonly number[];
  /** Rising. A real transform includes the last. */
  readonly axes: readonly number[];
  readonly isInverse: boolean;
  readonly precision: Precision;
  readonly scale: number;
  /** Transformed in place. */
  readonly re: number;
  readonly im: number;
  /** The real array of a real transform. Its inverse overwrites the spectrum. */
  readonly values?: number;
}

export function fftKernel(memory: WebAssembly.Memory): Record<string, StageFunction> {
  return instantiate(KERNEL_BASE64, memory);
}

/** A real array's spectrum leaves out the negative frequencies of its last axis. */
export function halfShape(shape: readonly number[]): number[] {
  return shape.with(-1, (shape[shape.length - 1] >> 1) + 1);
}

export class StageWriter {
  private readonly workspace: Workspace;
  private readonly planOf: (length: number) => LinePlan;
  private readonly written = new Map<string, number>();

  constructor(workspace: Workspace, planOf: (length: number) => LinePlan) {
    this.workspace = workspace;
    this.planOf = planOf;
  }

  stagesOf(transform: Transform): Stage[] {
    const { axes, isInverse, scale, values } = transform;
    const inTurn = isInverse ? axes : axes.toReversed();
    const whole = values !== undefined && !isInverse ? scale / 2 : scale;
    return inTurn.map((axis, nth) => this.stageAlong(transform, axis, nth === 0 ? whole : 1));
  }

  private stageAlong(transform: Transform, axis: number, scale: number): Stage {
    const { shape, isInverse, precision, values } = transform;
    const plan = this.planOf(shape[axis]);
    const lineBytes = (plan.order.length + SPARE_ELEMENTS) * ELEMENT;
    const [last, bytes] = [shape.length - 1, bytesOf(precision)];
    const rowBytes = bytes * pitchOf((values === undefined ? shape : halfShape(shape))[last]);
    const pitch = rowBytes * countOf(shape.slice(axis + 1, last));
    const outer = countOf(shape.slice(0, axis));
    const isReal = values !== undefined && axis === last;
    const [re, im] = isInverse && !isReal ? [transform.im, transform.re] : [transform.re, transform.im];
    const job = this.workspace.addWords([
      ...new Uint32Array(Float64Array.of(scale).buffer),
      ...[this.addressOf(plan, precision), re, im, pitch, outer, values ?? 0, bytes * pitchOf(shape[last])],
    ]);
    const rowCount = countOf(shape.slice(0, last));
    if (axis < last) {
      const across = Math.ceil(pitch / WIDTH);
      const band = outer > 1 ? { rows: rowCount / outer, units: across, rowCount } : undefined;
      return {
        name: 'columns',
        job,
        units: outer * across,
        scratchBytes: (1 + Math.min(WIDTH, pitch) / 16) * lineBytes,
        band,
      };
    }
    const name = isReal ? (isInverse ? 'inverseRealRows' : 'realRows') : 'rows';
    const rows = (isReal ? 32 : 16) / bytes;
    return {
      name,
      job,
      units: Math.ceil(rowCount / rows),
      scratchBytes: 2 * lineBytes,
      band: { rows, units: 1, rowCount },
    };
  }

  private addressOf(plan: LinePlan, precision: Precision): number {
    const key = `${plan.length} ${precision}`;
    const address = this.written.get(key) ?? this.write(plan, precision);
    this.written.set(key, address);
    return address;
  }

  private write({ length, passes, order, bluestein }: LinePlan, precision: Precision): number {
    const { workspace } = this;
    const table = (values?: Float64Array): number => (values ? workspace.addFloats(values, precision) : 0);
    // Rows are written in whole vectors, so an order runs on past its end.
    const offsets = (placeOf: (index: number) => number): number =>
      workspace.addWords(
        new Uint32Array(order.length + 4).map((_, index) =>
          index < order.length ? ELEMENT * placeOf(index) : 0,
        ),
      );
    const [passOrder, plainOrder] = [offsets((index) => order[index]), offsets((index) => index)];
    const records = passes.flatMap(({ radix, twiddles }) => [
      radix,
      table(twiddles),
      table(phaseTable(radix, (root) => root / radix)),
    ]);
    return workspace.addWords([
      ...[length, order.length, passes.length, workspace.addWords(records)],
      ...[passOrder, bluestein ? plainOrder : passOrder, plainOrder],
      ...[table(bluestein?.chirp), table(bluestein?.filter)],
    ]);
  }
}
