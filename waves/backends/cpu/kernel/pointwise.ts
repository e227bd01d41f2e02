// Runs a list of instructions on one block of the arrays after another. A block stays in the first-level cache,
// so each array is read from memory once however many instructions there are.
import { add, mul, sub } from '../../../../src/numerics/kernel-parts/lanes/index';

/** In the order of ../pointwise.ts. */
const ADD = 0;
const SUBTRACT = 1;
const MULTIPLY = 2;
const GREATER = 3;
const ADD_PRODUCT = 4;
const SUBTRACT_PRODUCT = 5;
/** e (ab + cd). The code after it is e (ab − cd). They are most of a solver's work. */
const SCALED_SUM = 7;

/** Strides are in bytes, and 0 along an axis that is broadcast. */
@unmanaged
class Operand {
  address!: usize;
  /** A register's address is within the thread's scratch. */
  isRegister!: u32;
  xStride!: usize;
  yStride!: usize;
  /** From four vectors of a row to the next four. A value that is broadcast along a row fills four. */
  step!: usize;
  tickStride!: usize;
}

@unmanaged
class Instruction {
  code!: i32;
  target!: Operand;
  a!: Operand;
  b!: Operand;
  c!: Operand;
  d!: Operand;
  e!: Operand;
}

/** A unit is a block: a piece of each of some rows at one x. */
@unmanaged
export class Mapping {
  instructions!: usize;
  instructionCount!: u32;
  rowCount!: u32;
  rowBytes!: usize;
  blockRows!: u32;
  pieceBytes!: usize;
}

let blockX: u32 = 0;
let blockY: u32 = 0;
let blockOffset: usize = 0;
let blockTick: u32 = 0;
let registers: usize = 0;

function startOf(operand: Operand): usize {
  if (operand.isRegister) return registers + operand.address;
  const inRow = operand.step === 0 ? 0 : blockOffset;
  return (
    operand.address +
    blockX * operand.xStride +
    blockY * operand.yStride +
    inRow +
    blockTick * operand.tickStride
  );
}

/** Any other code copies. Where the code is a constant, inlining leaves only its own line. */
function compute<T>(code: i32, to: usize, a: usize, b: usize, c: usize, offset: usize): void {
  const left = v128.load(a + offset);
  const right = v128.load(b + offset);
  let result = left;
  if (code === MULTIPLY) result = mul<T>(left, right);
  else if (code === ADD_PRODUCT) result = add<T>(v128.load(c + offset), mul<T>(left, right));
  else if (code === SUBTRACT_PRODUCT) result = sub<T>(v128.load(c + offset), mul<T>(left, right));
  else if (code === ADD) result = add<T>(left, right);
  else if (code === SUBTRACT) result = sub<T>(left, right);
  else if (code === GREATER) result = v128.pmax<T>(left, right);
  v128.store(to + offset, result);
}

function computeFour<T>(code: i32, to: usize, a: usize, b: usize, c: usize): void {
  compute<T>(code, to, a, b, c, 0);
  compute<T>(code, to, a, b, c, 16);
  compute<T>(code, to, a, b, c, 32);
  compute<T>(code, to, a, b, c, 48);
}

function execute<T>(instruction: Instruction, rows: u32, bytes: usize): void {
  const code = instruction.code;
  const aStep = instruction.a.step;
  const bStep = instruction.b.step;
  const cStep = instruction.c.step;
  const targetStart = startOf(instruction.target);
  const aStart = startOf(instruction.a);
  const bStart = startOf(instruction.b);
  const cStart = startOf(instruction.c);
  for (let row: u32 = 0; row < rows; row++) {
    let to = targetStart + row * instruction.target.yStride;
    let a = aStart + row * instruction.a.yStride;
    let b = bStart + row * instruction.b.yStride;
    let c = cStart + row * instruction.c.yStride;
    const end = to + (bytes & ~63);
    if (code === MULTIPLY)
      for (; to < end; to += 64, a += aStep, b += bStep) computeFour<T>(MULTIPLY, to, a, b, c);
    else if (code === ADD_PRODUCT)
      for (; to < end; to += 64, a += aStep, b += bStep, c += cStep) computeFour<T>(ADD_PRODUCT, to, a, b, c);
    else if (code === SUBTRACT_PRODUCT)
      for (; to < end; to += 64, a += aStep, b += bStep, c += cStep)
        computeFour<T>(SUBTRACT_PRODUCT, to, a, b, c);
    else for (; to < end; to += 64, a += aStep, b += bStep) computeFour<T>(code, to, a, b, c);
    for (let offset: usize = 0; offset < (bytes & 63); offset += 16) compute<T>(code, to, a, b, c, offset);
  }
}

function computeScaled<T>(
  isSum: bool,
  to: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  e: usize,
  offset: usize,
): void {
  const left = mul<T>(v128.load(a + offset), v128.load(b + offset));
  const right = mul<T>(v128.load(c + offset), v128.load(d + offset));
  v128.store(to + offset, mul<T>(v128.load(e + offset), isSum ? add<T>(left, right) : sub<T>(left, right)));
}

function computeFourScaled<T>(
  isSum: bool,
  to: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  e: usize,
): void {
  computeScaled<T>(isSum, to, a, b, c, d, e, 0);
  computeScaled<T>(isSum, to, a, b, c, d, e, 16);
  computeScaled<T>(isSum, to, a, b, c, d, e, 32);
  computeScaled<T>(isSum, to, a, b, c, d, e, 48);
}

function executeScaled<T>(instruction: Instruction, rows: u32, bytes: usize): void {
  const isSum = instruction.code === SCALED_SUM;
  const targetStart = startOf(instruction.target);
  const aStart = startOf(instruction.a);
  const bStart = startOf(instruction.b);
  const cStart = startOf(instruction.c);
  const dStart = startOf(instruction.d);
  const eStart = startOf(instruction.e);
  for (let row: u32 = 0; row < rows; row++) {
    let to = targetStart + row * instruction.target.yStride;
    let a = aStart + row * instruction.a.yStride;
    let b = bStart + row * instruction.b.yStride;
    let c = cStart + row * instruction.c.yStride;
    let d = dStart + row * instruction.d.yStride;
    let e = eStart + row * instruction.e.yStride;
    for (const end = to + (bytes & ~63); to < end; to += 64) {
      if (isSum) computeFourScaled<T>(true, to, a, b, c, d, e);
      else computeFourScaled<T>(false, to, a, b, c, d, e);
      a += instruction.a.step;
      b += instruction.b.step;
      c += instruction.c.step;
      d += instruction.d.step;
      e += instruction.e.step;
    }
    for (let offset: usize = 0; offset < (bytes & 63); offset += 16)
      computeScaled<T>(isSum, to, a, b, c, d, e, offset);
  }
}

export function runMapping<T>(job: Mapping, from: u32, to: u32, scratch: usize, tick: u32): void {
  const pieces = u32((job.rowBytes + job.pieceBytes - 1) / job.pieceBytes);
  const bands = (job.rowCount + job.blockRows - 1) / job.blockRows;
  registers = scratch;
  blockTick = tick;
  for (let unit = from; unit < to; unit++) {
    blockOffset = (unit % pieces) * job.pieceBytes;
    blockY = ((unit / pieces) % bands) * job.blockRows;
    blockX = unit / pieces / bands;
    const rows = min(job.blockRows, job.rowCount - blockY);
    const bytes = min(job.pieceBytes, job.rowBytes - blockOffset);
    for (let nth: u32 = 0; nth < job.instructionCount; nth++) {
      const instruction = changetype<Instruction>(job.instructions + nth * offsetof<Instruction>());
      if (instruction.code >= SCALED_SUM) executeScaled<T>(instruction, rows, bytes);
      else execute<T>(instruction, rows, bytes);
    }
  }
}
