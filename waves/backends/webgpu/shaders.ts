// WGSL for the pointwise, sparse and summing operations.
import { countOf } from '../../../src/index.js';
import { type Injection, type Mapping, NORM_PARTS, type Norm, type Recording } from '../computation.js';
import { arraysIn, asStatements, type DeviceArray, type TickValue } from '../expressions.js';
import { floatAt, literal, type Pages, type Slot, wholeAt } from './pages.js';

/** Threads in a workgroup, which every device allows. */
export const GROUP = 128;

export interface Shader {
  /** Declarations at the module's level. */
  readonly head: string;
  /** It has `tick`, `group` and, within the group, `thread`. */
  readonly body: string;
  readonly groups: number;
  /** Read from and written to the device's memory. */
  readonly bytes: number;
}

export type SlotOf = (array: DeviceArray) => Slot;

function bytesIn(arrays: readonly DeviceArray[]): number {
  return arrays.reduce((bytes, { shape }) => bytes + 4 * countOf(shape), 0);
}

export function mappingShader({ assignments }: Mapping, slotOf: SlotOf): Shader {
  const targets = assignments.map(([target]) => target);
  const roots = assignments.map(([, value]) => value);
  const [nx, ny, nz] = targets[0].shape;
  const read = (leaf: number | DeviceArray | TickValue): string => {
    if (typeof leaf === 'number') return literal(leaf);
    if (leaf.kind === 'tick') return floatAt(slotOf(leaf.array), 'tick');
    const [x, y, z] = ['x', 'y', 'z'].map((name, axis) => (leaf.shape[axis] > 1 ? name : '0u'));
    return floatAt(slotOf(leaf), `(${x} * ${leaf.shape[1]}u + ${y}) * ${leaf.shape[2]}u + ${z}`);
  };
  const { statements, results } = asStatements(roots, { declare: 'let', max: 'max', read });
  const body = `
    let node = group * ${GROUP}u + thread;
    if (node >= ${nx * ny * nz}u) { return; }
    let x = node / ${ny * nz}u;
    let y = node / ${nz}u % ${ny}u;
    let z = node % ${nz}u;
    ${statements.join('\n')}
    ${targets.map((target, nth) => `${floatAt(slotOf(target), 'node')} = ${results[nth]};`).join('\n')}`;
  return {
    head: '',
    body,
    groups: Math.ceil((nx * ny * nz) / GROUP),
    bytes: bytesIn([...arraysIn(roots), ...targets]),
  };
}

/** Sums a term for each index of a range over the workgroup's threads, and stores the total. */
function groupSum(from: string, to: string, term: string, target: string): Pick<Shader, 'head' | 'body'> {
  const body = `
    var total = 0.0;
    for (var index = ${from} + thread; index < ${to}; index += ${GROUP}u) { total += ${term}; }
    totals[thread] = total;
    for (var half = ${GROUP / 2}u; half > 0u; half /= 2u) {
      workgroupBarrier();
      if (thread < half) { totals[thread] += totals[thread + half]; }
    }
    if (thread == 0u) { ${target} = totals[0]; }`;
  return { head: `var<workgroup> totals: array<f32, ${GROUP}>;`, body };
}

export function normShader({ field, parts }: Norm, slotOf: SlotOf): Shader {
  const [count, value] = [countOf(field.shape), floatAt(slotOf(field), 'index')];
  const share = Math.ceil(count / NORM_PARTS);
  const text = groupSum(
    `group * ${share}u`,
    `min((group + 1u) * ${share}u, ${count}u)`,
    `${value} * ${value}`,
    floatAt(slotOf(parts), 'group'),
  );
  return { ...text, groups: NORM_PARTS, bytes: 4 * count };
}

/** A recording has few long rows, so each gets a workgroup. An injection has many short ones, a thread each. */
export function sparseShader(operation: Injection | Recording, slotOf: SlotOf, pages: Pages): Shader {
  const [field, series] = [operation.field, operation.series].map(slotOf);
  const [starts, columns] = [operation.starts, operation.columns].map((values) => pages.addWholes(values));
  const weight = floatAt(pages.addFloats(operation.weights), 'index');
  const [rows, bytes] = [
    operation.starts.length - 1,
    12 * (operation.weights.length + operation.starts.length),
  ];
  const sample = (column: string): string =>
    floatAt(series, `tick * ${operation.series.shape[2]}u + ${column}`);
  if (operation.kind === 'record') {
    const term = `${weight} * ${floatAt(field, wholeAt(columns, 'index'))}`;
    return {
      ...groupSum(wholeAt(starts, 'group'), wholeAt(starts, 'group + 1u'), term, sample('group')),
      groups: rows,
      bytes,
    };
  }
  const body = `
    let row = group * ${GROUP}u + thread;
    if (row >= ${rows}u) { return; }
    var total = 0.0;
    for (var index = ${wholeAt(starts, 'row')}; index < ${wholeAt(starts, 'row + 1u')}; index++) {
      total += ${weight} * ${sample(wholeAt(columns, 'index'))};
    }
    ${floatAt(field, wholeAt(pages.addWholes(operation.nodes), 'row'))} += total;`;
  return { head: '', body, groups: Math.ceil(rows / GROUP), bytes };
}
