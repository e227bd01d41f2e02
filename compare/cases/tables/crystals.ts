// Crystals of any symmetry whose qP times are known, by means that share nothing with the solvers.
import { type AnisotropicMedium, anisotropic, dot, Grid, type Point } from '../../../src/index.js';

export type Matrix = readonly (readonly number[])[];

const VOIGT = [
  [0, 5, 4],
  [5, 1, 3],
  [4, 3, 2],
];
const AXES = [0, 1, 2];
const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];
const NAMES = PAIRS.map((_, I) => PAIRS.map((_, J) => `c${I + 1}${J + 1}`));

/** The 6 × 6 matrix of stiffness over density. */
export function orthorhombic(
  [c11, c22, c33, c12, c13, c23, c44, c55, c66]: readonly number[],
  density: number,
): Matrix {
  return [
    [c11, c12, c13, 0, 0, 0],
    [c12, c22, c23, 0, 0, 0],
    [c13, c23, c33, 0, 0, 0],
    [0, 0, 0, c44, 0, 0],
    [0, 0, 0, 0, c55, 0],
    [0, 0, 0, 0, 0, c66],
  ].map((row) => row.map((value) => value / density));
}

/** In km and s, from Babuška and Cara (1991), "Seismic anisotropy in the Earth". */
export const OLIVINE = orthorhombic([323.7, 197.6, 235.1, 66.4, 71.6, 75.6, 64.6, 78.7, 79], 3.311);
export const STISHOVITE = orthorhombic([453, 453, 776, 211, 203, 203, 252, 252, 302], 4.29);
export const MICA = orthorhombic([178, 178, 54.9, 42.4, 14.5, 14.5, 12.2, 12.2, 67.8], 2.79);

export const apply = (matrix: Matrix, vector: Point): number[] => matrix.map((row) => dot(row, vector));
export const transposed = (matrix: Matrix): Matrix => AXES.map((i) => AXES.map((j) => matrix[j][i]));
export const composed = (a: Matrix, b: Matrix): Matrix =>
  a.map((row) => AXES.map((j) => row[0] * b[0][j] + row[1] * b[1][j] + row[2] * b[2][j]));

/** Right-handed, by Rodrigues's formula. */
export function rotationAbout(axis: Point, angle: number): Matrix {
  const [x, y, z] = axis.map((part) => part / Math.hypot(...axis));
  const skew = [
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ];
  const square = composed(skew, skew);
  return AXES.map((i) =>
    AXES.map((j) => Number(i === j) + Math.sin(angle) * skew[i][j] + (1 - Math.cos(angle)) * square[i][j]),
  );
}

/** scale × c_ijkl O_ia O_jb O_kc O_ld, as Voigt's 21 components by name. */
export function pulledBack(c: Matrix, O: Matrix, scale = 1): Record<string, number> {
  const strains = PAIRS.map(([a, b]) => {
    const strain = [0, 0, 0, 0, 0, 0];
    for (const i of AXES) for (const j of AXES) strain[VOIGT[i][j]] += O[i][a] * O[j][b];
    return strain;
  });
  const components: Record<string, number> = {};
  for (let I = 0; I < 6; I++)
    for (let J = I; J < 6; J++) {
      let sum = 0;
      for (let k = 0; k < 6; k++) for (let l = 0; l < 6; l++) sum += strains[I][k] * c[k][l] * strains[J][l];
      components[NAMES[I][J]] = scale * sum;
    }
  return components;
}

/** The qP phase velocity, from the trigonometric solution of Christoffel's cubic. */
export function phaseVelocity(c: Matrix, n: Point): number {
  const entry = (i: number, k: number): number => {
    let sum = 0;
    for (let j = 0; j < 3; j++) for (let l = 0; l < 3; l++) sum += c[VOIGT[i][j]][VOIGT[k][l]] * n[j] * n[l];
    return sum;
  };
  const [xx, yy, zz, yz, xz, xy] = [
    entry(0, 0),
    entry(1, 1),
    entry(2, 2),
    entry(1, 2),
    entry(0, 2),
    entry(0, 1),
  ];
  const mean = (xx + yy + zz) / 3;
  const [a, b, d] = [xx - mean, yy - mean, zz - mean];
  const size = Math.sqrt((a * a + b * b + d * d + 2 * (yz * yz + xz * xz + xy * xy)) / 6);
  const determinant = a * (b * d - yz * yz) - xy * (xy * d - yz * xz) + xz * (xy * yz - b * xz);
  return Math.sqrt(mean + 2 * size * Math.cos(Math.acos(Math.min(1, determinant / (2 * size ** 3))) / 3));
}

/** max of n·v over the phase velocity, by damped Newton steps with numerical derivatives in the plane n·v = |v|². */
export function qPTime(c: Matrix, v: Point): number {
  const length = Math.hypot(...v);
  if (length === 0) return 0;
  const u = v.map((part) => part / length);
  const other = Math.abs(u[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0];
  const raw = other.map((part, i) => part - dot(other, u) * u[i]);
  const e = raw.map((part) => part / Math.hypot(...raw));
  const f = [u[1] * e[2] - u[2] * e[1], u[2] * e[0] - u[0] * e[2], u[0] * e[1] - u[1] * e[0]];
  const speed = (s: number, t: number): number =>
    phaseVelocity(c, [u[0] + s * e[0] + t * f[0], u[1] + s * e[1] + t * f[1], u[2] + s * e[2] + t * f[2]]);
  let [s, t, least] = [0, 0, speed(0, 0)];
  for (let moved = 1; moved > 1e-5; ) {
    const h = 1e-4;
    const [east, west, north, south] = [speed(s + h, t), speed(s - h, t), speed(s, t + h), speed(s, t - h)];
    const [ss, tt, st] = [
      east - 2 * least + west,
      north - 2 * least + south,
      speed(s + h, t + h) - east - north + least,
    ];
    const [gs, gt] = [((east - west) * h) / 2, ((north - south) * h) / 2];
    let [ds, dt] = [(st * gt - tt * gs) / (ss * tt - st * st), (st * gs - ss * gt) / (ss * tt - st * st)];
    while (speed(s + ds, t + dt) > least && Math.hypot(ds, dt) > 1e-9) [ds, dt] = [ds / 2, dt / 2];
    [s, t, moved] = [s + ds, t + dt, Math.hypot(ds, dt)];
    least = speed(s, t);
  }
  return length / least;
}

export const centredGrid = (nodes: number, dimensions: number): Grid =>
  new Grid({ shape: Array(dimensions).fill(nodes), spacing: 2 / (nodes - 1), origin: -1 });

const BEND = [1 / 6, 1 / 9, 1 / 18];
const TURN = transposed(rotationAbout([2, 1, 3], (3 * Math.PI) / 5));

/** The special conformal map of Desquilbet et al. (2021), section 4.1, after a turn: the image, D, and D times its Jacobian. */
export function conformalMap(x: Point): { image: number[]; D: number; O: Matrix } {
  const [bx, xx, bb] = [dot(BEND, x), dot(x, x), dot(BEND, BEND)];
  const D = 1 - 2 * bx + bb * xx;
  const image = x.map((part, i) => (part - BEND[i] * xx) / D);
  const jacobian = AXES.map((i) =>
    AXES.map((j) => Number(i === j) - 2 * BEND[i] * x[j] - image[i] * (2 * bb * x[j] - 2 * BEND[j])),
  );
  return { image: apply(TURN, image), D, O: composed(TURN, jacobian) };
}

export function gridded(
  grid: Grid,
  valuesAt: (point: Point) => Record<string, number>,
): Record<string, Float64Array> {
  const arrays: Record<string, Float64Array> = {};
  for (let node = 0; node < grid.size; node++) {
    const values = valuesAt(grid.position(node));
    for (const name in values) {
      arrays[name] ??= new Float64Array(grid.size);
      arrays[name][node] = values[name];
    }
  }
  return arrays;
}

/** A uniform crystal seen through that map: all 21 stiffnesses vary. */
export function conformalCrystal(
  c: Matrix,
  nodes: number,
): { grid: Grid; stiffness: Record<string, Float64Array>; medium: AnisotropicMedium } {
  const grid = centredGrid(nodes, 3);
  const stiffness = gridded(grid, (x) => {
    const { D, O } = conformalMap(x);
    return pulledBack(c, O, D * D);
  });
  return { grid, stiffness, medium: anisotropic({ grid, stiffness }) };
}

export const conformalTime = (c: Matrix, x: Point, source: Point = [0, 0, 0]): number => {
  const [to, from] = [x, source].map((point) => conformalMap(point).image);
  return qPTime(
    c,
    to.map((part, i) => part - from[i]),
  );
};
