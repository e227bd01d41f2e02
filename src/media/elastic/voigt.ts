// A stiffness in Voigt's notation: its names, its rotation and its positivity.

/** The upper triangle, row by row, counted from 0. */
export const VOIGT_PAIRS = [0, 1, 2, 3, 4, 5].flatMap((row, _, all) =>
  all.slice(row).map((column) => [row, column]),
);
export const STIFFNESS_NAMES = VOIGT_PAIRS.map(([row, column]) => `c${row + 1}${column + 1}`);

/** The two axes of each Voigt index. */
const FIRST_AXIS = [0, 1, 2, 1, 0, 0];
const SECOND_AXIS = [0, 1, 2, 2, 2, 1];

/** Fills a symmetric 6 × 6 matrix from values in the order of VOIGT_PAIRS. */
export function fillMatrix(matrix: Float64Array, components: ArrayLike<number>): void {
  for (let row = 0, index = 0; row < 6; row++)
    for (let column = row; column < 6; column++)
      matrix[6 * row + column] = matrix[6 * column + row] = components[index++];
}

/** By elimination, on the strains that are `used`. It overwrites the matrix's upper triangle. */
export function isPositiveDefinite(matrix: Float64Array, used: readonly number[]): boolean {
  for (const pivot of used) {
    if (!(matrix[7 * pivot] > 0)) return false;
    for (let row = pivot + 1; row < 6; row++)
      for (let column = row; column < 6; column++)
        matrix[6 * row + column] -=
          (matrix[6 * pivot + row] * matrix[6 * pivot + column]) / matrix[7 * pivot];
  }
  return true;
}

/** Takes a stiffness from a medium's own axes to the grid's. */
export class Rotation {
  /** Row k is the medium's own axis k, in (x, y, z). */
  readonly axes = new Float64Array(9);
  /** Bond's matrix M: the stiffness in the grid's axes is M c Mᵀ. */
  private readonly bond = new Float64Array(36);
  private readonly own = new Float64Array(36);
  private readonly row = new Float64Array(6);

  /** The medium is rolled about its z axis, which is then tipped towards +y, and all is turned by the azimuth. */
  setAngles(tilt: number, azimuth: number, roll: number): void {
    const { axes, bond } = this;
    // A quarter turn must leave exact zeros, or a 2-D medium would couple to y.
    const cosine = (angle: number): number => (Math.abs(angle) === Math.PI / 2 ? 0 : Math.cos(angle));
    const [sinT, sinA, sinR] = [Math.sin(tilt), Math.sin(azimuth), Math.sin(roll)];
    const [cosT, cosA, cosR] = [cosine(tilt), cosine(azimuth), cosine(roll)];
    const level = [cosA, -sinA, 0];
    const tipped = [cosT * sinA, cosT * cosA, -sinT];
    for (let i = 0; i < 3; i++) {
      axes[i] = cosR * level[i] - sinR * tipped[i];
      axes[3 + i] = sinR * level[i] + cosR * tipped[i];
    }
    axes[6] = sinT * sinA;
    axes[7] = sinT * cosA;
    axes[8] = cosT;
    for (let row = 0; row < 6; row++) {
      const [i, j] = [FIRST_AXIS[row], SECOND_AXIS[row]];
      for (let column = 0; column < 6; column++) {
        const [k, l] = [3 * FIRST_AXIS[column], 3 * SECOND_AXIS[column]];
        bond[6 * row + column] = axes[k + i] * axes[l + j] + (k === l ? 0 : axes[l + i] * axes[k + j]);
      }
    }
  }

  /** Both lists are in the order of VOIGT_PAIRS, and may be the same. */
  rotate(components: ArrayLike<number>, result: Float64Array): void {
    const { bond, own, row } = this;
    fillMatrix(own, components);
    for (let i = 0, index = 0; i < 6; i++) {
      for (let l = 0; l < 6; l++) {
        row[l] = 0;
        for (let k = 0; k < 6; k++) row[l] += bond[6 * i + k] * own[6 * k + l];
      }
      for (let j = i; j < 6; j++) {
        let sum = 0;
        for (let l = 0; l < 6; l++) sum += row[l] * bond[6 * j + l];
        result[index++] = sum;
      }
    }
  }
}
