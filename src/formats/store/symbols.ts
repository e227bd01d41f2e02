// How a tile's flags and whole numbers become bits. Each function writes its array or fills it, as its coder does.
import type { BitCoder } from './range-coder.js';

/** A residual is less than 2 to this power in size. */
export const RESIDUAL_BITS = 30;
/** The sizes of a residual's neighbours put it in one of this many classes. */
const CLASSES = 16;

// The first context of each kind.
const ANY = 0;
const UNREACHED = ANY + 1;
const SIGN = UNREACHED + 8;
const NOT_ZERO = SIGN + 9;
const DIGIT = NOT_ZERO + CLASSES;
const LONGER = DIGIT + RESIDUAL_BITS;
export const CONTEXTS = LONGER + CLASSES * RESIDUAL_BITS;

/** A flag for each node, in the light of the one before it along each axis. */
export function codeFlags(coder: BitCoder, flags: Uint8Array, [nx, ny, nz]: readonly number[]): void {
  for (let i = 0, node = 0; i < nx; i++)
    for (let j = 0; j < ny; j++)
      for (let k = 0; k < nz; k++, node++) {
        const before =
          (k && flags[node - 1]) + 2 * (j && flags[node - nz]) + 4 * (i && flags[node - ny * nz]);
        flags[node] = coder.code(UNREACHED + before, flags[node] === 1) ? 1 : 0;
      }
}

/** Unlike Math.sign, this stays in integers. */
function signOf(value: number): number {
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

/** A size of 1 or more: how many binary digits follow its first, in unary, and then those. */
function codeSize(coder: BitCoder, size: number, sizeClass: number): number {
  const longer = LONGER + sizeClass * RESIDUAL_BITS;
  let digits = 0;
  while (digits < RESIDUAL_BITS - 1 && coder.code(longer + digits, size >> (digits + 1) > 0)) digits++;
  let coded = 1;
  for (let digit = digits - 1; digit >= 0; digit--)
    coded = 2 * coded + (coder.code(DIGIT + digit, ((size >> digit) & 1) === 1) ? 1 : 0);
  return coded;
}

/** The residuals of one pass, as an array of this shape. A reader's must start as zeros. */
export function codeResiduals(
  coder: BitCoder,
  residuals: Int32Array,
  [planes, rows, columns]: readonly number[],
  hasAny: boolean,
): void {
  if (!coder.code(ANY, hasAny)) return;
  for (let plane = 0, at = 0; plane < planes; plane++)
    for (let row = 0; row < rows; row++)
      for (let column = 0; column < columns; column++, at++) {
        const left = column > 0 ? residuals[at - 1] : 0;
        const above = row > 0 ? residuals[at - columns] : 0;
        const behind = plane > 0 ? residuals[at - rows * columns] : 0;
        const around = Math.abs(left) + Math.abs(above) + Math.abs(behind);
        const sizeClass = Math.min(32 - Math.clz32(around), CLASSES - 1);
        const residual = residuals[at];
        if (!coder.code(NOT_ZERO + sizeClass, residual !== 0)) continue;
        const isNegative = coder.code(SIGN + 4 + 3 * signOf(left) + signOf(above + behind), residual < 0);
        const size = codeSize(coder, Math.abs(residual), sizeClass);
        residuals[at] = isNegative ? -size : size;
      }
}
