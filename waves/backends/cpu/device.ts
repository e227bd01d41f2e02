// The CPU back end: WebAssembly SIMD, on as many threads as the platform gives.
import { startHelpers } from '#threads';
import { coreCount } from '#workers';
import { countOf, type FloatArray, RaybeamError } from '../../../src/index.js';
import {
  bytesOf,
  copyRows,
  linePlanOf,
  MOST_WORKSPACE_BYTES,
  pitchOf,
  type Stage,
  StageWriter,
  Workspace,
} from '../../../src/numerics/fft/index.js';
import {
  axesOf,
  type Computation,
  type Device,
  type Fourier,
  type Injection,
  NORM_PARTS,
  type Norm,
  type Operation,
  type Recording,
} from '../computation.js';
import type { DeviceArray } from '../expressions.js';
import { megabytes, tooLarge } from '../limits.js';
import { CrewMember, controlWords, type Schedule } from './crew.js';
import { Layout, paddedCount } from './layout.js';
import { mappingStage } from './pointwise.js';
import { roundsOf } from './rounds.js';

/** With fewer nodes than this for each, threads mostly wait. */
const NODES_PER_THREAD = 1 << 15;

function sparseStage(operation: Injection | Recording, layout: Layout): Stage {
  const { workspace, precision } = layout;
  const { field, series, starts, columns, weights } = operation;
  const adds = operation.kind === 'inject';
  const units = starts.length - 1;
  const [input, output] = adds ? [series, field] : [field, series];
  const rows = adds ? operation.nodes : new Uint32Array(units).map((_, row) => row);
  const job = workspace.addWords([
    workspace.addWords(starts),
    workspace.addWords(layout.offsetsOf(input, columns)),
    workspace.addFloats(weights, precision),
    workspace.addWords(layout.offsetsOf(output, rows)),
    ...[input, output].flatMap((array) => [
      layout.addressOf(array),
      array === series ? layout.rowBytes(series) : 0,
    ]),
    Number(adds),
  ]);
  return { name: 'sparse', job, units, scratchBytes: 0 };
}

function normStage({ field, parts }: Norm, layout: Layout): Stage {
  const [nx, ny, nz] = field.shape;
  const record = [
    layout.addressOf(field),
    nx * ny,
    nz,
    layout.rowBytes(field),
    layout.addressOf(parts),
    Math.ceil((nx * ny) / NORM_PARTS),
  ];
  return { name: 'squares', job: layout.workspace.addWords(record), units: NORM_PARTS, scratchBytes: 0 };
}

function fourierStages(operation: Fourier, layout: Layout, writer: StageWriter): Stage[] {
  const { spectrum, values, isInverse } = operation;
  return writer.stagesOf({
    shape: (values ?? spectrum.re).shape,
    axes: axesOf(operation),
    isInverse,
    precision: layout.precision,
    scale: 1,
    re: layout.addressOf(spectrum.re),
    im: layout.addressOf(spectrum.im),
    values: values && layout.addressOf(values),
  });
}

export class CpuDevice implements Device {
  readonly name: string;
  private readonly layout: Layout;
  private readonly leader: CrewMember;
  private readonly stopHelpers: () => Promise<void>;

  constructor(computation: Computation, wantedThreads?: number) {
    const bytes =
      computation.arrays.reduce((total, array) => total + paddedCount(array), 0) *
      bytesOf(computation.precision);
    if (bytes > MOST_WORKSPACE_BYTES)
      throw tooLarge(
        computation,
        `The run needs ${megabytes(bytes)} MB, and WebAssembly has ${megabytes(MOST_WORKSPACE_BYTES)}.`,
        MOST_WORKSPACE_BYTES / bytes,
      );
    const useful = Math.max(1, Math.floor(computation.largestCount / NODES_PER_THREAD));
    const threads = wantedThreads ?? Math.min(coreCount(), useful);
    const workspace = new Workspace();
    const layout = new Layout(workspace, computation);
    const writer = new StageWriter(workspace, linePlanOf);
    const known = new Map<Operation, Stage[]>();
    const stagesOf = (operation: Operation): Stage[] => {
      if (operation.kind === 'map') return [mappingStage(operation, layout)];
      if (operation.kind === 'fft') return fourierStages(operation, layout, writer);
      return [operation.kind === 'norm' ? normStage(operation, layout) : sparseStage(operation, layout)];
    };
    for (const operation of new Set(computation.programs.flat())) known.set(operation, stagesOf(operation));
    const programs = computation.branchedPrograms.map((steps) =>
      roundsOf(
        steps.map((branches) =>
          branches.map((branch) => branch.flatMap((operation) => known.get(operation) ?? [])),
        ),
        threads,
      ),
    );
    const scratchBytes = Math.max(...programs.flat(3).map((stage) => stage.scratchBytes));
    const schedule: Schedule = {
      memory: workspace.memory,
      programs,
      control: workspace.reserve(4 * controlWords(threads)),
      isDouble: computation.precision === 'float64',
      scratches: Array.from({ length: threads }, () => workspace.reserve(scratchBytes)),
    };
    this.name = threads === 1 ? '1 thread' : `${threads} threads`;
    this.layout = layout;
    this.leader = new CrewMember(schedule, 0);
    this.stopHelpers = startHelpers(schedule);
  }

  write(array: DeviceArray, values: ArrayLike<number>): void {
    const [view, length] = [this.layout.viewOf(array), array.shape[2]];
    // A value that is broadcast along a row fills that row.
    if (length === 1) for (let at = 0; at < view.length; at++) view[at] = values[Math.floor(at / pitchOf(1))];
    else
      copyRows(
        ArrayBuffer.isView(values) ? (values as FloatArray) : Float64Array.from(values),
        length,
        view,
        pitchOf(length),
        length,
      );
  }

  run(program: number, ticks = 1): void {
    if (!this.leader.lead(program, ticks))
      throw new RaybeamError('device-lost', 'A worker thread failed, so the run was stopped.');
  }

  readInto(array: DeviceArray, values: FloatArray): FloatArray {
    copyRows(this.layout.viewOf(array), pitchOf(array.shape[2]), values, array.shape[2], array.shape[2]);
    return values;
  }

  readNow(array: DeviceArray): FloatArray {
    return this.readInto(
      array,
      new (this.layout.precision === 'float32' ? Float32Array : Float64Array)(countOf(array.shape)),
    );
  }

  async read(array: DeviceArray, spare?: FloatArray): Promise<FloatArray> {
    return spare ? this.readInto(array, spare) : this.readNow(array);
  }

  close(): Promise<void> {
    return this.stopHelpers();
  }
}

/** For work that is part of another job, and so neither waits nor starts threads. */
export function loadOnThisThread(computation: Computation): CpuDevice {
  const device = new CpuDevice(computation, 1);
  computation.fill(device);
  return device;
}
