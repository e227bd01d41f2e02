// Products with the table of the Green's function from each node to each receiver. Rows are `pitch` bytes apart, and
// are taken two at a time, so there is a spare one after an odd count.
import { addProduct, joined, swapped } from './pairs';

/** So much of each row stays in the cache, and is summed in float32. */
const BLOCK: usize = 2048;

/** From Σ (ar br, ai bi) and Σ (ar bi, ai br), to a complex number in float64. */
function addTo(to: usize, straight: v128, crossed: v128): void {
  const halves = f32x4.add(
    f32x4.mul(v128.shuffle<f32>(straight, crossed, 1, 5, 3, 7), f32x4(-1, 1, -1, 1)),
    v128.shuffle<f32>(straight, crossed, 0, 4, 2, 6),
  );
  const sum = f32x4.add(halves, v128.shuffle<f32>(halves, halves, 2, 3, 0, 1));
  v128.store(to, f64x2.add(v128.load(to), f64x2.promote_low_f32x4(sum)));
}

/** Adds Σ row × table over the nodes to out[row][receiver]. Both counts are even. */
export function project(
  out: usize,
  rows: usize,
  rowCount: usize,
  table: usize,
  receivers: usize,
  pitch: usize,
): void {
  for (let from: usize = 0; from < pitch; from += BLOCK) {
    const bytes = min(BLOCK, pitch - from);
    for (let receiver: usize = 0; receiver < receivers; receiver += 2)
      for (let row: usize = 0; row < rowCount; row += 2) {
        const a = rows + row * pitch + from;
        const b = table + receiver * pitch + from;
        let straight00 = f32x4.splat(0);
        let straight01 = straight00;
        let straight10 = straight00;
        let straight11 = straight00;
        let crossed00 = straight00;
        let crossed01 = straight00;
        let crossed10 = straight00;
        let crossed11 = straight00;
        for (let at: usize = 0; at < bytes; at += 16) {
          const a0 = v128.load(a + at);
          const a1 = v128.load(a + pitch + at);
          const b0 = v128.load(b + at);
          straight00 = addProduct(straight00, a0, b0);
          straight10 = addProduct(straight10, a1, b0);
          crossed00 = addProduct(crossed00, a0, swapped(b0));
          crossed10 = addProduct(crossed10, a1, swapped(b0));
          const b1 = v128.load(b + pitch + at);
          straight01 = addProduct(straight01, a0, b1);
          straight11 = addProduct(straight11, a1, b1);
          crossed01 = addProduct(crossed01, a0, swapped(b1));
          crossed11 = addProduct(crossed11, a1, swapped(b1));
        }
        const to = out + 16 * (row * receivers + receiver);
        addTo(to, straight00, crossed00);
        addTo(to + 16, straight01, crossed01);
        addTo(to + 16 * receivers, straight10, crossed10);
        addTo(to + 16 * receivers + 16, straight11, crossed11);
      }
  }
}

/** Sets each row to Σ weights[row][receiver] × table over the receivers. The weights are complex, in float32. */
export function backProject(
  weights: usize,
  rows: usize,
  rowCount: usize,
  table: usize,
  receivers: usize,
  pitch: usize,
): void {
  const weightBytes = 8 * receivers;
  for (let at: usize = 0; at < pitch; at += 32)
    for (let row: usize = 0; row < rowCount; row += 2) {
      let straight00 = f32x4.splat(0);
      let straight01 = straight00;
      let straight10 = straight00;
      let straight11 = straight00;
      let crossed00 = straight00;
      let crossed01 = straight00;
      let crossed10 = straight00;
      let crossed11 = straight00;
      const end = weights + (row + 1) * weightBytes;
      for (let weight = end - weightBytes, entry = table + at; weight < end; weight += 8, entry += pitch) {
        const b0 = v128.load(entry);
        const b1 = v128.load(entry, 16);
        const re0 = v128.load32_splat(weight);
        straight00 = addProduct(straight00, re0, b0);
        straight01 = addProduct(straight01, re0, b1);
        const im0 = v128.load32_splat(weight, 4);
        crossed00 = addProduct(crossed00, im0, b0);
        crossed01 = addProduct(crossed01, im0, b1);
        const re1 = v128.load32_splat(weight + weightBytes);
        straight10 = addProduct(straight10, re1, b0);
        straight11 = addProduct(straight11, re1, b1);
        const im1 = v128.load32_splat(weight + weightBytes, 4);
        crossed10 = addProduct(crossed10, im1, b0);
        crossed11 = addProduct(crossed11, im1, b1);
      }
      const to = rows + row * pitch + at;
      v128.store(to, joined(straight00, crossed00));
      v128.store(to, joined(straight01, crossed01), 16);
      v128.store(to + pitch, joined(straight10, crossed10));
      v128.store(to + pitch, joined(straight11, crossed11), 16);
    }
}
