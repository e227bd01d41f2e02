// The CPU back end's operations, but for the transform. Each does the units `from` to `to` of a job.
import { Mapping, runMapping } from './pointwise';
import { runSparse, runSquares, Sparse, Squares } from './sums';

export function map(job: Mapping, from: u32, to: u32, scratch: usize, isDouble: bool, tick: u32): void {
  if (isDouble) runMapping<f64>(job, from, to, scratch, tick);
  else runMapping<f32>(job, from, to, scratch, tick);
}

export function sparse(job: Sparse, from: u32, to: u32, _scratch: usize, isDouble: bool, tick: u32): void {
  if (isDouble) runSparse<f64>(job, from, to, tick);
  else runSparse<f32>(job, from, to, tick);
}

export function squares(job: Squares, from: u32, to: u32, _scratch: usize, isDouble: bool): void {
  if (isDouble) runSquares<f64>(job, from, to);
  else runSquares<f32>(job, from, to);
}
