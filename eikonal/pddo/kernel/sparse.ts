// A square sparse matrix by rows, and its incomplete LU factors on the same pattern.

export let size = 0;
let rowStarts: usize = 0;
/** Rising within each row. */
let columns: usize = 0;
/** For each row, the place of its diagonal entry. */
let diagonals: usize = 0;
export let entries: usize = 0;
let factors: usize = 0;
/** For each column, its place in the row being factored, plus 1. Zero between rows. */
let places: usize = 0;

export function setPattern(
  count: i32,
  starts: usize,
  indices: usize,
  diagonal: usize,
  values: usize,
  lu: usize,
  work: usize,
): void {
  size = count;
  rowStarts = starts;
  columns = indices;
  diagonals = diagonal;
  entries = values;
  factors = lu;
  places = work;
}

export function read(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}

export function write(array: usize, index: i32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

export function rowStart(row: i32): i32 {
  return load<i32>(rowStarts + (row << 2));
}

export function columnOf(entry: i32): i32 {
  return load<i32>(columns + (entry << 2));
}

export function diagonalOf(row: i32): i32 {
  return load<i32>(diagonals + (row << 2));
}

function sumOver(values: usize, from: i32, to: i32, vector: usize): f64 {
  let sum: f64 = 0;
  for (let entry = from; entry < to; entry++) sum += read(values, entry) * read(vector, columnOf(entry));
  return sum;
}

export function multiply(vector: usize, result: usize): void {
  for (let row = 0; row < size; row++)
    write(result, row, sumOver(entries, rowStart(row), rowStart(row + 1), vector));
}

function markRow(row: i32, isMarked: bool): void {
  for (let entry = rowStart(row); entry < rowStart(row + 1); entry++)
    store<i32>(places + (columnOf(entry) << 2), isMarked ? entry + 1 : 0);
}

/** ILU(0). The diagonal is left inverted. */
export function factorise(): void {
  memory.copy(factors, entries, usize(rowStart(size)) << 3);
  for (let row = 0; row < size; row++) {
    markRow(row, true);
    let scale: f64 = 0;
    for (let entry = rowStart(row); entry < rowStart(row + 1); entry++) scale += abs(read(factors, entry));
    for (let entry = rowStart(row); entry < diagonalOf(row); entry++) {
      const pivot = columnOf(entry);
      const multiple = read(factors, entry) * read(factors, diagonalOf(pivot));
      write(factors, entry, multiple);
      for (let upper = diagonalOf(pivot) + 1; upper < rowStart(pivot + 1); upper++) {
        const place = load<i32>(places + (columnOf(upper) << 2)) - 1;
        if (place >= 0) write(factors, place, read(factors, place) - multiple * read(factors, upper));
      }
    }
    // A small pivot would let the factors grow from row to row.
    write(factors, diagonalOf(row), 1 / max(read(factors, diagonalOf(row)), 0.2 * scale + 1e-300));
    markRow(row, false);
  }
}

/** Solves L U result = vector. */
export function precondition(vector: usize, result: usize): void {
  for (let row = 0; row < size; row++)
    write(result, row, read(vector, row) - sumOver(factors, rowStart(row), diagonalOf(row), result));
  for (let row = size - 1; row >= 0; row--) {
    const rest = read(result, row) - sumOver(factors, diagonalOf(row) + 1, rowStart(row + 1), result);
    write(result, row, rest * read(factors, diagonalOf(row)));
  }
}
