// The gpu.js back end, for browsers that have only WebGL2. Kernels cannot write in place, so each replaces an array.
import { countOf, indicesOf } from '../../../src/index.js';
import {
  axesOf,
  type Computation,
  type Device,
  type Fourier,
  type Injection,
  type Mapping,
  NORM_PARTS,
  type Norm,
  type Operation,
  type Recording,
} from '../computation.js';
import { arraysIn, asStatements, type DeviceArray, type Shape, type TickValue } from '../expressions.js';
import { tooLarge } from '../limits.js';
import { type Held, type Kernels, openKernels, release, THREAD } from './kernels.js';
import { largestTable, type Matrix, passesOf } from './passes.js';

/** gpu.js counts in float32. */
const MOST_VALUES = 2 ** 24;

type Action = (tick: number) => void;

function longestRow(starts: Uint32Array): number {
  return starts.reduce((most, start, row) => Math.max(most, (starts[row + 1] ?? start) - start), 1);
}

class GpuJsDevice implements Device {
  readonly name: string;
  private readonly kernels: Kernels;
  private readonly held: Held[];
  private readonly programs: Action[][];

  constructor(kernels: Kernels, { arrays, programs }: Computation) {
    this.name = `gpu.js in its ${kernels.mode} mode`;
    this.kernels = kernels;
    this.held = arrays.map(({ shape }) => kernels.upload(shape, new Float32Array(countOf(shape))));
    const actions = new Map(
      [...new Set(programs.flat())].map((operation) => [operation, this.actionOf(operation)]),
    );
    this.programs = programs.map((program) => program.map((operation) => actions.get(operation) as Action));
  }

  write(array: DeviceArray, values: ArrayLike<number>): void {
    this.replace(array, this.kernels.upload(array.shape, values));
  }

  run(program: number, ticks = 1): void {
    for (let tick = 0; tick < ticks; tick++) for (const action of this.programs[program]) action(tick);
  }

  async read({ id, shape }: DeviceArray): Promise<Float32Array> {
    return this.kernels.download(this.held[id], shape);
  }

  close(): Promise<void> {
    return this.kernels.close();
  }

  private replace({ id }: DeviceArray, held: Held): void {
    release(this.held[id]);
    this.held[id] = held;
  }

  private actionOf(operation: Operation): Action {
    if (operation.kind === 'map') return this.mapping(operation);
    if (operation.kind === 'fft') return this.fourier(operation);
    if (operation.kind === 'norm') return this.norm(operation);
    return operation.kind === 'inject' ? this.injection(operation) : this.recording(operation);
  }

  private mapping({ assignments }: Mapping): Action {
    const calls = assignments.map(([target, value]) => {
      const [arrays, numbers] = [arraysIn([value]), [] as number[]];
      const read = (leaf: number | DeviceArray | TickValue): string => {
        if (typeof leaf === 'number') return `number${numbers.push(leaf) - 1}`;
        if (leaf.kind === 'tick') return `array${arrays.indexOf(leaf.array)}[tick][0][0]`;
        return `array${arrays.indexOf(leaf)}[${THREAD.map((index, axis) => (leaf.shape[axis] > 1 ? index : 0)).join('][')}]`;
      };
      const { statements, results } = asStatements([value], { declare: 'const', max: 'Math.max', read });
      const parameters = [
        'tick',
        ...arrays.map((_, nth) => `array${nth}`),
        ...numbers.map((_, nth) => `number${nth}`),
      ];
      const kernel = this.kernels.of(
        parameters,
        `${statements.join('\n')} return ${results[0]};`,
        target.shape,
        arrays.map(({ shape }) => shape),
      );
      return (tick: number): Held => kernel(tick, ...arrays.map(({ id }) => this.held[id]), ...numbers);
    });
    return (tick) => {
      for (const [nth, result] of calls.map((call) => call(tick)).entries())
        this.replace(assignments[nth][0], result);
    };
  }

  private product(
    { results, terms, table }: Matrix,
    shape: Shape,
    axis: number,
  ): (re: Held, im: Held) => Held {
    const entries = this.kernels.upload([results, terms, 3], table);
    const [entry, node] = [`entries[${THREAD[axis]}][term]`, THREAD.with(axis, 'index').join('][')];
    const body = `
      let total = 0;
      for (let term = 0; term < ${terms}; term++) {
        const index = ${entry}[0];
        total += ${entry}[1] * re[${node}] + ${entry}[2] * im[${node}];
      }
      return total;`;
    const kernel = this.kernels.of(
      ['entries', 're', 'im'],
      body,
      resized(shape, axis, results),
      shape,
      terms,
    );
    return (re, im) => kernel(entries, re, im);
  }

  private fourier(operation: Fourier): Action {
    const { spectrum, values, isInverse } = operation;
    const [spatial, spectral] = [values ? [values] : [spectrum.re, spectrum.im], [spectrum.re, spectrum.im]];
    const [inputs, outputs] = isInverse ? [spectral, spatial] : [spatial, spectral];
    let shape = inputs[0].shape;
    const passes = (isInverse ? axesOf(operation) : axesOf(operation).toReversed()).flatMap((axis) =>
      passesOf(spatial[0].shape[axis], isInverse, values !== undefined && axis === 2).map(({ re, im }) => {
        const products = (im ? [re, im] : [re]).map((matrix) => this.product(matrix, shape, axis));
        shape = resized(shape, axis, re.results);
        return products;
      }),
    );
    return () => {
      let parts = inputs.map(({ id }) => this.held[id]);
      for (const [nth, products] of passes.entries()) {
        const next = products.map((product) => product(parts[0], parts[1] ?? parts[0]));
        if (nth > 0) parts.forEach(release);
        parts = next;
      }
      for (const [nth, output] of outputs.entries()) this.replace(output, parts[nth]);
    };
  }

  /** Each node has the range of its entries, which is empty for most. */
  private injection({ field, series, nodes, starts, columns, weights }: Injection): Action {
    const [from, to] = [0, 1].map((side) => {
      const bounds = new Float32Array(countOf(field.shape));
      for (const [row, node] of nodes.entries()) bounds[node] = starts[row + side];
      return this.kernels.upload(field.shape, bounds);
    });
    const tables = [columns, weights].map((values) => this.kernels.upload([1, 1, values.length], values));
    const node = THREAD.join('][');
    const body = `
      let total = 0;
      const first = from[${node}];
      const count = to[${node}] - first;
      for (let nth = 0; nth < count; nth++) {
        const entry = first + nth;
        const column = columns[0][0][entry];
        total += weights[0][0][entry] * series[tick][0][column];
      }
      return field[${node}] + total;`;
    const parameters = ['tick', 'field', 'series', 'from', 'to', 'columns', 'weights'];
    const kernel = this.kernels.of(
      parameters,
      body,
      field.shape,
      [series.shape, weights.length],
      longestRow(starts),
    );
    return (tick) =>
      this.replace(field, kernel(tick, this.held[field.id], this.held[series.id], from, to, ...tables));
  }

  private recording({ field, series, starts, columns, weights }: Recording): Action {
    const entries = new Float32Array(4 * weights.length);
    for (const [entry, node] of columns.entries())
      entries.set([...indicesOf(node, field.shape), weights[entry]], 4 * entry);
    const tables = [
      this.kernels.upload([1, 1, starts.length], starts),
      this.kernels.upload([1, weights.length, 4], entries),
    ];
    const body = `
      if (Math.abs(this.thread.z - tick) > 0.5) return series[this.thread.z][0][this.thread.x];
      let total = 0;
      const first = starts[0][0][this.thread.x];
      const count = starts[0][0][this.thread.x + 1] - first;
      for (let nth = 0; nth < count; nth++) {
        const entry = first + nth;
        const x = entries[0][entry][0];
        const y = entries[0][entry][1];
        const z = entries[0][entry][2];
        total += entries[0][entry][3] * field[x][y][z];
      }
      return total;`;
    const parameters = ['tick', 'field', 'series', 'starts', 'entries'];
    const kernel = this.kernels.of(
      parameters,
      body,
      series.shape,
      [field.shape, weights.length],
      longestRow(starts),
    );
    return (tick) => this.replace(series, kernel(tick, this.held[field.id], this.held[series.id], ...tables));
  }

  /** Along z, then y, and then over each part's share of x. */
  private norm({ field, parts }: Norm): Action {
    const [nx, ny, nz] = field.shape;
    const share = Math.ceil(nx / NORM_PARTS);
    const sums: [Shape, number, string][] = [
      [[nx, ny, 1], nz, 'const value = values[this.thread.z][this.thread.y][nth]; total += value * value;'],
      [[nx, 1, 1], ny, 'total += values[this.thread.z][nth][0];'],
      [
        parts.shape,
        share,
        `const x = this.thread.x * ${share} + nth; if (x < ${nx}) total += values[x][0][0];`,
      ],
    ];
    const [rows, planes, shares] = sums.map(([shape, count, step]) =>
      this.kernels.of(
        ['values'],
        `let total = 0; for (let nth = 0; nth < ${count}; nth++) { ${step} } return total;`,
        shape,
        field.shape,
        count,
      ),
    );
    return () => {
      const ofRows = rows(this.held[field.id]);
      const ofPlanes = planes(ofRows);
      this.replace(parts, shares(ofPlanes));
      [ofRows, ofPlanes].forEach(release);
    };
  }
}

function resized(shape: Shape, axis: number, length: number): Shape {
  return shape.with(axis, length) as unknown as Shape;
}

function tableSize(operation: Operation): number {
  if (operation.kind === 'fft')
    return Math.max(...(operation.values ?? operation.spectrum.re).shape.map(largestTable));
  return 'weights' in operation ? (operation.kind === 'record' ? 4 : 1) * operation.weights.length : 0;
}

export async function openGpuJs(computation: Computation): Promise<Device> {
  const largest = Math.max(computation.largestCount, ...computation.programs.flat().map(tableSize));
  if (largest > MOST_VALUES)
    throw tooLarge(
      computation,
      `The run needs ${largest} values in one texture, and gpu.js counts to ${MOST_VALUES}.`,
      MOST_VALUES / largest,
    );
  const kernels = await openKernels();
  try {
    return new GpuJsDevice(kernels, computation);
  } catch (error) {
    await kernels.close();
    throw error;
  }
}
