// The Fourier transform's kernel. Each export does the units `from` to `to` of a job, so threads can share one.
import { transformColumns } from './columns';
import { Job } from './job';
import { restoreRealRows, transformRealRows, transformRows } from './rows';

export function columns(job: Job, from: u32, to: u32, scratch: usize, isDouble: bool): void {
  if (isDouble) transformColumns<f64>(job, from, to, scratch);
  else transformColumns<f32>(job, from, to, scratch);
}

export function rows(job: Job, from: u32, to: u32, scratch: usize, isDouble: bool): void {
  if (isDouble) transformRows<f64>(job, from, to, scratch);
  else transformRows<f32>(job, from, to, scratch);
}

export function realRows(job: Job, from: u32, to: u32, scratch: usize, isDouble: bool): void {
  if (isDouble) transformRealRows<f64>(job, from, to, scratch);
  else transformRealRows<f32>(job, from, to, scratch);
}

export function inverseRealRows(job: Job, from: u32, to: u32, scratch: usize, isDouble: bool): void {
  if (isDouble) restoreRealRows<f64>(job, from, to, scratch);
  else restoreRealRows<f32>(job, from, to, scratch);
}
