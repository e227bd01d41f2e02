// Compiles a mapping into the instructions of kernel/pointwise.ts.
import type { Stage } from '../../../src/numerics/fft/index.js';
import type { Mapping } from '../computation.js';
import { type Arithmetic, type Expression, isArithmetic, nodesOf } from '../expressions.js';
import type { Layout } from './layout.js';

const CODES = { '+': 0, '-': 1, '*': 2, max: 3, addProduct: 4, subtractProduct: 5, copy: 6 };
const VECTOR = 16;
/** Of one operand in a block. */
const BLOCK_BYTES = 2048;

interface Step {
  readonly code: number;
  /** The node that it computes, or the array that it is stored in. */
  readonly target: Expression;
  readonly inputs: readonly Expression[];
}

/** A product that is only added or subtracted needs no step of its own. */
function stepsOf(roots: readonly Expression[]): Step[] {
  const nodes = nodesOf(roots).filter(isArithmetic);
  const uses = [...roots, ...nodes.flatMap(({ left, right }) => [left, right])];
  const isLoneProduct = (node: Expression): node is Arithmetic =>
    isArithmetic(node) && node.kind === '*' && uses.indexOf(node) === uses.lastIndexOf(node);
  const absorbed = new Set<Expression>();
  const steps = nodes.map((target): Step => {
    const { kind, left, right } = target;
    const [other, inner] = kind === '+' && !isLoneProduct(right) ? [right, left] : [left, right];
    if (kind === '*' || kind === 'max' || !isLoneProduct(inner))
      return { code: CODES[kind], target, inputs: [left, right] };
    absorbed.add(inner);
    return {
      code: kind === '+' ? CODES.addProduct : CODES.subtractProduct,
      target,
      inputs: [inner.left, inner.right, other],
    };
  });
  return steps.filter(({ target }) => !absorbed.has(target));
}

export function mappingStage({ assignments }: Mapping, layout: Layout): Stage {
  const { workspace, precision } = layout;
  const [nx, ny, nz] = assignments[0][0].shape;
  const rowBytes = VECTOR * Math.ceil((nz * layout.bytes) / VECTOR);
  const pieces = Math.ceil(rowBytes / BLOCK_BYTES);
  const pieceBytes = VECTOR * Math.ceil(rowBytes / pieces / VECTOR);
  const blockRows = Math.floor(BLOCK_BYTES / pieceBytes);

  // An array that is both assigned to and copied from is copied first, as x + 0.
  const targets: Expression[] = assignments.map(([target]) => target);
  const roots = assignments.map(
    ([, value]): Expression => (targets.includes(value) ? { kind: '+', left: value, right: 0 } : value),
  );
  const steps = stepsOf(roots);
  const isReadAfter = (node: Expression, nth: number): boolean =>
    steps.slice(nth + 1).some(({ inputs }) => inputs.includes(node));
  /** Results that go straight to their arrays, since nothing needs the old values any more. */
  const homes = new Map<Expression, Expression>();
  const copies = roots.flatMap((root, nth): Step[] => {
    const position = steps.findIndex(({ target }) => target === root);
    if (position < 0 || homes.has(root) || isReadAfter(targets[nth], position))
      return [{ code: CODES.copy, target: targets[nth], inputs: [root] }];
    homes.set(root, targets[nth]);
    return [];
  });
  steps.push(...copies);

  const registers: (Expression | undefined)[] = [];
  const operandOf = (given: Expression): number => {
    const node = homes.get(given) ?? given;
    if (typeof node === 'number')
      return workspace.addWords([workspace.addFloats([node, node, node, node], precision), 0, 0, 0, 0, 0]);
    if (isArithmetic(node))
      return workspace.addWords([registers.indexOf(node) * BLOCK_BYTES, 1, 0, pieceBytes, VECTOR, 0]);
    if (node.kind === 'tick')
      return workspace.addWords([layout.addressOf(node.array), 0, 0, 0, 0, layout.rowBytes(node.array)]);
    const strides = [node.shape[1] * layout.rowBytes(node), layout.rowBytes(node), VECTOR];
    const [xStride, yStride, step] = strides.map((stride, axis) =>
      node.shape[axis] > 1 || (axis === 2 && nz === 1) ? stride : 0,
    );
    return workspace.addWords([layout.addressOf(node), 0, xStride, yStride, step, 0]);
  };
  const instructions = steps.flatMap(({ code, target, inputs }, nth) => {
    const [a, b = a, c = a] = inputs.map(operandOf);
    for (const [register, node] of registers.entries())
      if (node !== undefined && !isReadAfter(node, nth)) registers[register] = undefined;
    if (isArithmetic(target) && !homes.has(target))
      registers[[...registers, undefined].indexOf(undefined)] = target;
    return [code, operandOf(target), a, b, c];
  });
  return {
    name: 'map',
    job: workspace.addWords([
      workspace.addWords(instructions),
      steps.length,
      ny,
      rowBytes,
      blockRows,
      pieceBytes,
    ]),
    units: nx * Math.ceil(ny / blockRows) * Math.ceil(rowBytes / pieceBytes),
    scratchBytes: registers.length * BLOCK_BYTES,
  };
}
