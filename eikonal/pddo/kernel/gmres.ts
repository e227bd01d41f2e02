// Restarted GMRES of Saad and Schultz (1986), preconditioned on the right.
import { factorise, multiply, precondition, read, size, write } from './sparse';

/** Steps between restarts. The work space holds two vectors more. */
const CYCLE = 30;

/** Column j of the rotated Hessenberg matrix starts at j (CYCLE + 1). */
const hessenberg = memory.data((CYCLE + 1) * CYCLE * 8, 8);
const cosines = memory.data(CYCLE * 8, 8);
const sines = memory.data(CYCLE * 8, 8);
const rotated = memory.data((CYCLE + 1) * 8, 8);
let space: usize = 0;

function basis(index: i32): usize {
  return space + usize(index) * (usize(size) << 3);
}

function dot(a: usize, b: usize): f64 {
  let pairs = f64x2.splat(0);
  for (let index = 0; index + 1 < size; index += 2)
    pairs = f64x2.add(pairs, f64x2.mul(v128.load(a + (index << 3)), v128.load(b + (index << 3))));
  return (
    f64x2.extract_lane(pairs, 0) +
    f64x2.extract_lane(pairs, 1) +
    (size & 1 ? read(a, size - 1) * read(b, size - 1) : 0)
  );
}

/** to = keep × to + factor × from. */
function combine(to: usize, keep: f64, factor: f64, from: usize): void {
  for (let index = 0; index < size; index++)
    write(to, index, keep * read(to, index) + factor * read(from, index));
}

/** One step of Arnoldi's process, and the rotation that keeps its matrix triangular. Returns the residual's norm. */
function extend(step: i32): f64 {
  const column = hessenberg + step * (CYCLE + 1) * 8;
  const next = basis(step + 1);
  precondition(basis(step), basis(CYCLE + 1));
  multiply(basis(CYCLE + 1), next);
  for (let row = 0; row <= step; row++) {
    write(column, row, dot(next, basis(row)));
    combine(next, 1, -read(column, row), basis(row));
  }
  const length = sqrt(dot(next, next));
  if (length > 0) combine(next, 1 / length, 0, next);
  for (let row = 0; row < step; row++) {
    const upper = read(column, row);
    write(column, row, read(cosines, row) * upper + read(sines, row) * read(column, row + 1));
    write(column, row + 1, read(cosines, row) * read(column, row + 1) - read(sines, row) * upper);
  }
  const radius = Math.hypot(read(column, step), length);
  write(cosines, step, read(column, step) / radius);
  write(sines, step, length / radius);
  write(column, step, radius);
  write(rotated, step + 1, -read(sines, step) * read(rotated, step));
  write(rotated, step, read(cosines, step) * read(rotated, step));
  return abs(read(rotated, step + 1));
}

function addBestCombination(solution: usize, steps: i32): void {
  const sum = basis(steps);
  memory.fill(sum, 0, usize(size) << 3);
  for (let step = steps - 1; step >= 0; step--) {
    const column = hessenberg + step * (CYCLE + 1) * 8;
    const share = read(rotated, step) / read(column, step);
    for (let row = 0; row < step; row++) write(rotated, row, read(rotated, row) - share * read(column, row));
    combine(sum, 1, share, basis(step));
  }
  precondition(sum, basis(CYCLE + 1));
  combine(solution, 1, 1, basis(CYCLE + 1));
}

/** Solves the matrix in hand until the residual is `tolerance` of the right side. Returns the share that is left. */
export function solveLinear(
  right: usize,
  solution: usize,
  work: usize,
  tolerance: f64,
  mostCycles: i32,
): f64 {
  space = work;
  factorise();
  memory.fill(solution, 0, usize(size) << 3);
  const first = sqrt(dot(right, right));
  let residual = first;
  for (let cycle = 0; cycle < mostCycles && residual > tolerance * first; cycle++) {
    multiply(solution, basis(0));
    combine(basis(0), -1, 1, right);
    residual = sqrt(dot(basis(0), basis(0)));
    combine(basis(0), 1 / residual, 0, basis(0));
    write(rotated, 0, residual);
    let steps = 0;
    while (steps < CYCLE && residual > tolerance * first) residual = extend(steps++);
    addBestCombination(solution, steps);
  }
  return residual / first;
}
