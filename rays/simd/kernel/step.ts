// The stages and the error of a step. The rows and the weights are those of
// src/numerics/ode/dormand-prince.ts, and the allowed errors those of ../../tracing/flow.ts.
import { add, at, greater, pairAt, put, putPair, scale } from '../../../src/numerics/kernel-parts/index';
import { setRate } from './rate';
import { dimensions } from './speed';

/** Numbers in a row: enough for a 3-D ray with its propagator. */
const WIDTH = 56;
const ROWS = memory.data(8 * WIDTH * 10, 16);
const LAST_RATE = ROWS + 8 * WIDTH * 6;
const BEFORE = ROWS + 8 * WIDTH * 7;
const AFTER = ROWS + 8 * WIDTH * 8;
const BULGE = ROWS + 8 * WIDTH * 9;
const ERRORS = memory.data(8 * WIDTH, 16);
const WEIGHTS = memory.data(8 * 64, 16);
/** The step's length on the way in, and its error ratio on the way out. */
const EXCHANGE = memory.data(8, 16);

let lengthIndex = 0;
let perSize: f64 = 1;
let perTolerance: f64 = 1;
let perColumnTolerance: f64 = 1;

export function rowsAddress(): usize {
  return ROWS;
}

export function weightsAddress(): usize {
  return WEIGHTS;
}

export function errorAddress(): usize {
  return EXCHANGE;
}

export function configure(indexOfLength: i32, size: f64, tolerance: f64, columnTolerance: f64): void {
  lengthIndex = indexOfLength;
  perSize = 1 / size;
  perTolerance = 1 / tolerance;
  perColumnTolerance = 1 / columnTolerance;
}

export function restart(): void {
  setRate(AFTER, LAST_RATE, lengthIndex);
}

function weighed(row: i32, stage: i32, index: i32): v128 {
  return scale(at(WEIGHTS, 8 * row + stage), pairAt(ROWS, WIDTH * stage + index));
}

/** The first `count` stages, by a row of the weights. The newest is added last, since it is ready last. */
function combined(row: i32, count: i32, index: i32): v128 {
  let sum = weighed(row, 0, index);
  if (count > 1) sum = add(sum, weighed(row, 1, index));
  if (count > 2) sum = add(sum, weighed(row, 2, index));
  if (count > 3) sum = add(sum, weighed(row, 3, index));
  if (count > 4) sum = add(sum, weighed(row, 4, index));
  if (count > 5) sum = add(sum, weighed(row, 5, index));
  return count > 6 ? add(sum, weighed(row, 6, index)) : sum;
}

/** The largest component of the vector from `start`. */
function largest(row: usize, start: i32): f64 {
  const last = abs(at(row, start + dimensions - 1));
  return greater(greater(abs(at(row, start)), abs(at(row, start + 1))), last);
}

function sizeOf(row: usize, column: i32, perSlowness: f64): f64 {
  return greater(largest(row, column) * perSize, largest(row, column + dimensions) * perSlowness);
}

function errorRatio(): f64 {
  const perSlowness = 1 / largest(BEFORE, dimensions);
  let ratio = sizeOf(ERRORS, 0, perSlowness) * perTolerance;
  for (let column = 2 * dimensions; column < lengthIndex; column += 2 * dimensions)
    ratio = greater(
      ratio,
      (sizeOf(ERRORS, column, perSlowness) * perColumnTolerance) / sizeOf(BEFORE, column, perSlowness),
    );
  return ratio;
}

export function attempt(isFirst: bool): void {
  const step = at(EXCHANGE, 0);
  for (let index = 0; isFirst && index <= lengthIndex; index += 2) {
    putPair(BEFORE, index, pairAt(AFTER, index));
    putPair(ROWS, index, pairAt(LAST_RATE, index));
  }
  for (let stage = 1; stage <= 6; stage++) {
    for (let index = 0; index <= lengthIndex; index += 2)
      putPair(AFTER, index, add(pairAt(BEFORE, index), scale(step, combined(stage - 1, stage, index))));
    setRate(AFTER, ROWS + 8 * WIDTH * usize(stage), lengthIndex);
  }
  for (let index = 0; index <= lengthIndex; index += 2) {
    putPair(ERRORS, index, scale(step, combined(6, 7, index)));
    putPair(BULGE, index, scale(step, combined(7, 7, index)));
  }
  put(EXCHANGE, 0, errorRatio());
}
