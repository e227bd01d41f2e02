// Sparse products and sums of squares. They add up in float64.

/** A unit is a row. Targets and columns are offsets in bytes, and both arrays move on by a stride with each tick. */
@unmanaged
export class Sparse {
  starts!: usize;
  columns!: usize;
  weights!: usize;
  targets!: usize;
  input!: usize;
  inputStride!: usize;
  output!: usize;
  outputStride!: usize;
  adds!: u32;
}

/** A unit is a part. */
@unmanaged
export class Squares {
  field!: usize;
  rowCount!: u32;
  rowLength!: u32;
  rowBytes!: usize;
  parts!: usize;
  rowsInPart!: u32;
}

function wordAt(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

export function runSparse<T extends number>(job: Sparse, from: u32, to: u32, tick: u32): void {
  const input = job.input + tick * job.inputStride;
  const columns = job.columns;
  const weights = job.weights;
  for (let row = from; row < to; row++) {
    const target = job.output + tick * job.outputStride + wordAt(job.targets, row);
    const end = wordAt(job.starts, row + 1);
    let total = job.adds ? f64(load<T>(target)) : 0;
    for (let entry = wordAt(job.starts, row); entry < end; entry++)
      total += f64(load<T>(weights + entry * sizeof<T>()) * load<T>(input + wordAt(columns, entry)));
    store<T>(target, total as T);
  }
}

export function runSquares<T extends number>(job: Squares, from: u32, to: u32): void {
  for (let part = from; part < to; part++) {
    let total: f64 = 0;
    for (let row = part * job.rowsInPart; row < min((part + 1) * job.rowsInPart, job.rowCount); row++)
      for (let index: u32 = 0; index < job.rowLength; index++) {
        const value = f64(load<T>(job.field + row * job.rowBytes + index * sizeof<T>()));
        total += value * value;
      }
    store<T>(job.parts + part * sizeof<T>(), total as T);
  }
}
