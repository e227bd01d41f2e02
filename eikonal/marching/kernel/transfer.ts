// Moves the medium into the lattice and the times out of it.
import { distance2At } from './distance';
import { add, mul, root, splat, sub } from './lanes';
import {
  countX,
  countY,
  countZ,
  excess,
  latticeSize,
  slowness,
  solid,
  states,
  strideX,
  strideY,
  WALL,
} from './lattice';

export function slownessAddress(): usize {
  return slowness;
}

export function excessAddress(): usize {
  return excess;
}

/** Mask: the slowness is finite at four nodes or cells from `index` on. */
function passable(index: i32): v128 {
  return f32x4.lt(v128.load(slowness + (index << 2)), splat(Infinity));
}

function touchesPassableCell(node: i32): v128 {
  const inRow = v128.or(passable(node), passable(node - 1));
  return v128.or(inRow, v128.or(passable(node - strideX), passable(node - strideX - 1)));
}

/** Opens each node that has a finite slowness, or that touches a cell with one. */
export function openPassableNodes(byCell: bool): void {
  for (let node = 0; node < latticeSize; node += 4) {
    let open = byCell ? touchesPassableCell(node) : passable(node);
    if (byCell && solid) open = v128.or(open, touchesPassableCell(node - strideY));
    const words = v128.andnot(i32x4.splat(WALL), open);
    const halves = i16x8.narrow_i32x4_u(words, words);
    v128.store32_lane(states + node, i8x16.narrow_i16x8_u(halves, halves), 0);
  }
}

/**
 * Overwrites q with start + unit (r (1 + q) − bias), packed in C order without the walls, and
 * returns its address. Writing trails reading, so no second array is needed.
 */
export function packTimes(start: f32, unit: f32, bias: f32): usize {
  let out = excess - 16;
  for (let i = 0; i < countX; i++) {
    for (let j = 0; j < countY; j++) {
      const row = excess + ((i * strideX + j * strideY) << 2);
      for (let k = 0; k < countZ; k += 4) {
        const depths = i32x4.add(i32x4.splat(k), i32x4(0, 1, 2, 3));
        const distance = root(distance2At(i32x4.splat(i), i32x4.splat(j), depths));
        const time = add(sub(distance, splat(bias)), mul(distance, v128.load(row + (k << 2))));
        v128.store(out + (k << 2), add(splat(start), mul(splat(unit), time)));
      }
      out += countZ << 2;
    }
  }
  return excess - 16;
}
