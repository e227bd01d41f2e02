// Dense complex matrices in float64, by rows. A vector holds one number's real and imaginary part.
import { add, both, first, mul, pair, scale, second, sub, swapped, total } from '../../kernel-parts/index';

const ENTRY: usize = 16;

/** From Σ (ar br, ai bi) and Σ (ar bi, ai br). */
function putProduct(to: usize, straight: v128, crossed: v128): void {
  v128.store(to, pair(first(straight) - second(straight), total(crossed)));
}

/** out = A Bᵀ, two rows of each at a time. An odd last row is done twice. */
export function multiplyRows(out: usize, a: usize, b: usize, aRows: u32, bRows: u32, length: u32): void {
  const rowBytes = length * ENTRY;
  for (let i: u32 = 0; i < aRows; i += 2) {
    const nextI = min(i + 1, aRows - 1);
    for (let j: u32 = 0; j < bRows; j += 2) {
      const nextJ = min(j + 1, bRows - 1);
      let straight00 = both(0);
      let straight01 = straight00;
      let straight10 = straight00;
      let straight11 = straight00;
      let crossed00 = straight00;
      let crossed01 = straight00;
      let crossed10 = straight00;
      let crossed11 = straight00;
      for (let at: usize = 0; at < rowBytes; at += ENTRY) {
        const a0 = v128.load(a + i * rowBytes + at);
        const a1 = v128.load(a + nextI * rowBytes + at);
        const b0 = v128.load(b + j * rowBytes + at);
        straight00 = add(straight00, mul(a0, b0));
        straight10 = add(straight10, mul(a1, b0));
        crossed00 = add(crossed00, mul(a0, swapped(b0)));
        crossed10 = add(crossed10, mul(a1, swapped(b0)));
        const b1 = v128.load(b + nextJ * rowBytes + at);
        straight01 = add(straight01, mul(a0, b1));
        straight11 = add(straight11, mul(a1, b1));
        crossed01 = add(crossed01, mul(a0, swapped(b1)));
        crossed11 = add(crossed11, mul(a1, swapped(b1)));
      }
      putProduct(out + (i * bRows + j) * ENTRY, straight00, crossed00);
      putProduct(out + (i * bRows + nextJ) * ENTRY, straight01, crossed01);
      putProduct(out + (nextI * bRows + j) * ENTRY, straight10, crossed10);
      putProduct(out + (nextI * bRows + nextJ) * ENTRY, straight11, crossed11);
    }
  }
}

function times(factor: v128, value: v128): v128 {
  return add(scale(first(factor), value), mul(pair(-second(factor), second(factor)), swapped(value)));
}

function subtractRow(row: usize, factor: v128, other: usize, rowBytes: usize): void {
  for (let at: usize = 0; at < rowBytes; at += ENTRY)
    v128.store(row + at, sub(v128.load(row + at), times(factor, v128.load(other + at))));
}

function scaleRow(to: usize, factor: v128, from: usize, rowBytes: usize): void {
  for (let at: usize = 0; at < rowBytes; at += ENTRY)
    v128.store(to + at, times(factor, v128.load(from + at)));
}

/** Σ conj(a) b. */
function innerProduct(a: usize, b: usize, rowBytes: usize): v128 {
  let straight = both(0);
  let crossed = straight;
  for (let at: usize = 0; at < rowBytes; at += ENTRY) {
    straight = add(straight, mul(v128.load(a + at), v128.load(b + at)));
    crossed = add(crossed, mul(v128.load(a + at), swapped(v128.load(b + at))));
  }
  return pair(total(straight), first(crossed) - second(crossed));
}

/** Modified Gram-Schmidt. It drops a row that has less than `least` of its length left, and returns how many it kept. */
export function orthonormaliseRows(rows: usize, count: u32, length: u32, least: f64): u32 {
  const rowBytes = length * ENTRY;
  let kept: u32 = 0;
  for (let row = rows; row < rows + count * rowBytes; row += rowBytes) {
    const before = first(innerProduct(row, row, rowBytes));
    for (let other = rows; other < rows + kept * rowBytes; other += rowBytes)
      subtractRow(row, innerProduct(other, row, rowBytes), other, rowBytes);
    const after = first(innerProduct(row, row, rowBytes));
    if (after > least * least * before)
      scaleRow(rows + kept++ * rowBytes, pair(1 / sqrt(after), 0), row, rowBytes);
  }
  return kept;
}

function squareAt(entry: usize): f64 {
  return total(mul(v128.load(entry), v128.load(entry)));
}

/** Gauss-Jordan elimination with partial pivoting. A row has `length` entries, of which the first `count` are the matrix's. */
export function eliminate(rows: usize, count: u32, length: u32): void {
  const rowBytes = length * ENTRY;
  for (let pivot: u32 = 0; pivot < count; pivot++) {
    const own = rows + pivot * (rowBytes + ENTRY);
    const rest = rowBytes - pivot * ENTRY;
    const end = rows + count * rowBytes;
    let best = own;
    for (let entry = own; entry < end; entry += rowBytes) if (squareAt(entry) > squareAt(best)) best = entry;
    for (let at: usize = 0; at < rest; at += ENTRY) {
      const value = v128.load(own + at);
      v128.store(own + at, v128.load(best + at));
      v128.store(best + at, value);
    }
    scaleRow(own, scale(1 / squareAt(own), mul(pair(1, -1), v128.load(own))), own, rest);
    for (let entry = rows + pivot * ENTRY; entry < end; entry += rowBytes)
      if (entry !== own) subtractRow(entry, v128.load(entry), own, rest);
  }
}
