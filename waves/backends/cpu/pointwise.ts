// Compiles a mapping into the instructions of kernel/pointwise.ts.
import { pitchOf, type Stage } from '../../../src/numerics/fft/index.js';
import type { Mapping } from '../computation.js';
import { type Arithmetic, type Expression, isArithmetic, nodesOf } from '../expressions.js';
import type { Layout } from './layout.js';

const CODES = {
  '+': 0,
  '-': 1,
  '*': 2,
  max: 3,
  addProduct: 4,
  subtractProduct: 5,
  copy: 6,
  scaledSum: 7,
  scaledDifference: 8,
};
/** In bytes. The kernel moves on by four vectors at a time. */
const [VECTOR, STEP] = [16, 64];
/** Of one operand in a block. */
const BLOCK_BYTES = 2048;

interface Step {
  readonly code: number;
  /** The node that it computes, or the array that it is stored in. */
  readonly target: Expression;
  readonly inputs: readonly Expression[];
}

/** A node that is used once needs no step of its own, if an instruction can do it on the way. */
function stepsOf(roots: readonly Expression[]): Step[] {
  const nodes = nodesOf(roots).filter(isArithmetic);
  const uses = [...roots, ...nodes.flatMap(({ left, right }) => [left, right])];
  const isLone = (node: Expression): node is Arithmetic =>
    isArithmetic(node) && uses.indexOf(node) === uses.lastIndexOf(node);
  const isLoneProduct = (node: Expression): node is Arithmetic & { kind: '*' } =>
    isLone(node) && node.kind === '*';
  const absorbed = new Set<Expression>();
  const asScaled = (target: Arithmetic, inner: Expression, scale: Expression): Step | undefined => {
    if (!isArithmetic(inner) || !['+', '-'].includes(inner.kind) || (inner !== target && !isLone(inner)))
      return undefined;
    const { kind, left, right } = inner;
    if (!isLoneProduct(left) || !isLoneProduct(right)) return undefined;
    for (const node of [inner, left, right]) absorbed.add(node);
    return {
      code: kind === '+' ? CODES.scaledSum : CODES.scaledDifference,
      target,
      inputs: [left.left, left.right, right.left, right.right, scale],
    };
  };
  const stepOf = (target: Arithmetic): Step => {
    const { kind, left, right } = target;
    const scaled =
      kind === '*'
        ? (asScaled(target, right, left) ?? asScaled(target, left, right))
        : asScaled(target, target, 1);
    if (scaled) return scaled;
    const [other, inner] = kind === '+' && !isLoneProduct(right) ? [right, left] : [left, right];
    if (kind === '*' || kind === 'max' || !isLoneProduct(inner))
      return { code: CODES[kind], target, inputs: [left, right] };
    absorbed.add(inner);
    return {
      code: kind === '+' ? CODES.addProduct : CODES.subtractProduct,
      target,
      inputs: [inner.left, inner.right, other],
    };
  };
  // From the results down, so that a node is absorbed before its own turn.
  return nodes
    .toReversed()
    .flatMap((node) => (absorbed.has(node) ? [] : [stepOf(node)]))
    .reverse();
}

export function mappingStage({ assignments }: Mapping, layout: Layout): Stage {
  const { workspace, precision } = layout;
  const [nx, ny, nz] = assignments[0][0].shape;
  const rowBytes = VECTOR * Math.ceil((nz * layout.bytes) / VECTOR);
  const pieces = Math.ceil(rowBytes / BLOCK_BYTES);
  const pieceBytes = VECTOR * Math.ceil(rowBytes / pieces / VECTOR);
  // A power of two, like the rows that a transform takes at once.
  const blockRows = 2 ** Math.floor(Math.log2(BLOCK_BYTES / pieceBytes));
  const across = Math.ceil(rowBytes / pieceBytes);
  const inPlane = Math.ceil(ny / blockRows) * across;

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
      return workspace.addWords([
        workspace.addFloats(new Array<number>(pitchOf(1)).fill(node), precision),
        0,
        0,
        0,
        0,
        0,
      ]);
    if (isArithmetic(node))
      return workspace.addWords([registers.indexOf(node) * BLOCK_BYTES, 1, 0, pieceBytes, STEP, 0]);
    if (node.kind === 'tick')
      return workspace.addWords([layout.addressOf(node.array), 0, 0, 0, 0, layout.rowBytes(node.array)]);
    const strides = [node.shape[1] * layout.rowBytes(node), layout.rowBytes(node), STEP];
    const [xStride, yStride, step] = strides.map((stride, axis) =>
      node.shape[axis] > 1 || (axis === 2 && nz === 1) ? stride : 0,
    );
    return workspace.addWords([layout.addressOf(node), 0, xStride, yStride, step, 0]);
  };
  const instructions = steps.flatMap(({ code, target, inputs }, nth) => {
    const [a, b = a, c = a, d = a, e = a] = inputs.map(operandOf);
    for (const [register, node] of registers.entries())
      if (node !== undefined && !isReadAfter(node, nth)) registers[register] = undefined;
    if (isArithmetic(target) && !homes.has(target))
      registers[[...registers, undefined].indexOf(undefined)] = target;
    return [code, operandOf(target), a, b, c, d, e];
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
    units: nx * inPlane,
    band: {
      rowCount: nx * ny,
      ...(nx === 1 ? { rows: blockRows, units: across } : { rows: ny, units: inPlane }),
    },
    scratchBytes: registers.length * BLOCK_BYTES,
  };
}
