// Runs a list of instructions on one block of the arrays after another. A block stays in the first-level cache,
// so each array is read from memory once however many instructions there are.
import { add, mul, sub } from '../../../../src/numerics/kernel-parts/lanes';

/** In the order of ../pointwise.ts. */
const ADD = 0;
const SUBTRACT = 1;
const MULTIPLY = 2;
const GREATER = 3;
const ADD_PRODUCT = 4;
const SUBTRACT_PRODUCT = 5;

/** Strides are in bytes, and 0 along an axis that is broadcast. */
@unmanaged
class Operand {
  address!: usize;
  /** A register's address is within the thread's scratch. */
  isRegister!: u32;
  xStride!: usize;
  yStride!: usize;
  /** From one vector of a row to the next. */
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
    const end = to + bytes;
    if (code === MULTIPLY)
      for (; to < end; to += 16, a += aStep, b += bStep) v128.store(to, mul<T>(v128.load(a), v128.load(b)));
    else if (code === ADD_PRODUCT)
      for (; to < end; to += 16, a += aStep, b += bStep, c += cStep)
        v128.store(to, add<T>(v128.load(c), mul<T>(v128.load(a), v128.load(b))));
    else if (code === SUBTRACT_PRODUCT)
      for (; to < end; to += 16, a += aStep, b += bStep, c += cStep)
        v128.store(to, sub<T>(v128.load(c), mul<T>(v128.load(a), v128.load(b))));
    else if (code === ADD)
      for (; to < end; to += 16, a += aStep, b += bStep) v128.store(to, add<T>(v128.load(a), v128.load(b)));
    else if (code === SUBTRACT)
      for (; to < end; to += 16, a += aStep, b += bStep) v128.store(to, sub<T>(v128.load(a), v128.load(b)));
    else if (code === GREATER)
      for (; to < end; to += 16, a += aStep, b += bStep)
        v128.store(to, v128.pmax<T>(v128.load(a), v128.load(b)));
    else for (; to < end; to += 16, a += aStep) v128.store(to, v128.load(a));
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
    for (let nth: u32 = 0; nth < job.instructionCount; nth++)
      execute<T>(changetype<Instruction>(job.instructions + nth * offsetof<Instruction>()), rows, bytes);
  }
}
