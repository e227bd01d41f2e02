// The speed's cubic spline and the samples of 1/Q, with z along the marching direction.
import {
  add,
  dot,
  greater,
  mul,
  pair,
  pairAt,
  put,
  scale,
  total,
} from '../../../src/numerics/kernel-parts/index';

let coefficients: usize = 0;
let losses: usize = 0;
let countX = 0;
let countZ = 0;
let originX: f64 = 0;
let originZ: f64 = 0;
let leastSpeed: f64 = 0;
export let perX: f64 = 1;
export let perZ: f64 = 1;
export let width: f64 = 0;

/** The counts are of samples. The spline has one more coefficient on each side. Without loss, `lossSamples` is 0. */
export function setMedium(
  spline: usize,
  lossSamples: usize,
  nx: i32,
  nz: i32,
  x0: f64,
  z0: f64,
  dx: f64,
  dz: f64,
  extent: f64,
  least: f64,
): void {
  coefficients = spline;
  losses = lossSamples;
  countX = nx;
  countZ = nz;
  originX = x0;
  originZ = z0;
  perX = 1 / dx;
  perZ = 1 / dz;
  width = extent;
  leastSpeed = least;
}

export function hasLoss(): bool {
  return losses !== 0;
}

export function outsideBy(x: f64): f64 {
  return greater(-x, x - width);
}

function cellOf(position: f64, count: i32): i32 {
  return min(max(i32(position), 0), count - 2);
}

/** The B-spline's weights 0 and 1, and 2 and 3, at the share t of a cell. */
function nearWeights(t: f64): v128 {
  const u = 1 - t;
  return pair(u * u * u * (1.0 / 6), 2.0 / 3 - t * t * (1 - 0.5 * t));
}

function farWeights(t: f64): v128 {
  const u = 1 - t;
  return pair(2.0 / 3 - u * u * (1 - 0.5 * u), t * t * t * (1.0 / 6));
}

function columnSum(column: i32, row: i32, near: v128, far: v128): f64 {
  const start = column * (countZ + 2) + row;
  return total(add(mul(near, pairAt(coefficients, start)), mul(far, pairAt(coefficients, start + 2))));
}

export let speed: f64 = 0;
export let speedX: f64 = 0;
export let speedXX: f64 = 0;

/** Sets the three results above from the four coefficients along x. */
function setSpeed(a: f64, b: f64, c: f64, d: f64, t: f64): void {
  const slope = 0.5 * (c - a);
  const bend = a - 2 * b + c;
  const twist = d - a + 3 * (b - c);
  speed = b + bend * (1.0 / 6) + t * (slope + t * (0.5 * bend + t * twist * (1.0 / 6)));
  speedX = perX * (slope + t * (bend + 0.5 * t * twist));
  speedXX = perX * perX * (bend + t * twist);
}

function sampleWith(x: f64, row: i32, near: v128, far: v128): void {
  const across = (x - originX) * perX;
  const column = cellOf(across, countX);
  setSpeed(
    columnSum(column, row, near, far),
    columnSum(column + 1, row, near, far),
    columnSum(column + 2, row, near, far),
    columnSum(column + 3, row, near, far),
    across - column,
  );
}

export function sampleSpeed(x: f64, z: f64): void {
  const down = (z - originZ) * perZ;
  const row = cellOf(down, countZ);
  sampleWith(x, row, nearWeights(down - row), farWeights(down - row));
}

/** ∂c/∂z. It overwrites the results of sampleSpeed. */
export function speedZ(x: f64, z: f64): f64 {
  const down = (z - originZ) * perZ;
  const row = cellOf(down, countZ);
  const t = down - row;
  const u = 1 - t;
  sampleWith(x, row, pair(-0.5 * u * u, t * (1.5 * t - 2)), pair(u * (2 - 1.5 * u), 0.5 * t * t));
  return speed * perZ;
}

/** Beyond its sides the medium levels off within two cells, with two continuous derivatives. */
function levelled(x: f64): f64 {
  const beyond = outsideBy(x);
  if (beyond <= 0) return x;
  const cells = 0.5 * beyond * perX;
  const kept = beyond / sqrt(1 + cells * cells);
  return x < 0 ? -kept : width + kept;
}

/** Puts the squared slowness at x = middle + j × step into `out[j]`, for |j| ≤ half. `line` is scratch, as long as the spline is wide. */
export function fillSquaredSlowness(
  out: usize,
  line: usize,
  middle: f64,
  step: f64,
  half: i32,
  z: f64,
): void {
  const down = (z - originZ) * perZ;
  const row = cellOf(down, countZ);
  const near = nearWeights(down - row);
  const far = farWeights(down - row);
  const last = cellOf((levelled(middle + half * step) - originX) * perX, countX) + 3;
  for (
    let column = cellOf((levelled(middle - half * step) - originX) * perX, countX);
    column <= last;
    column++
  )
    put(line, column, columnSum(column, row, near, far));
  for (let j = -half; j <= half; j++) {
    const across = (levelled(middle + j * step) - originX) * perX;
    const column = cellOf(across, countX);
    const t = across - column;
    const value = greater(
      leastSpeed,
      total(add(mul(nearWeights(t), pairAt(line, column)), mul(farWeights(t), pairAt(line, column + 2)))),
    );
    put(out, j, 1 / (value * value));
  }
}

export function slownessAt(x: f64, z: f64): f64 {
  sampleSpeed(levelled(x), z);
  return 1 / greater(leastSpeed, speed);
}

/** 1/Q, bilinear between its samples. */
export function lossAt(x: f64, z: f64): f64 {
  if (!hasLoss()) return 0;
  const across = min(max((x - originX) * perX, 0), f64(countX - 1));
  const down = min(max((z - originZ) * perZ, 0), f64(countZ - 1));
  const column = cellOf(across, countX);
  const row = cellOf(down, countZ);
  const left = pairAt(losses, column * countZ + row);
  const right = pairAt(losses, (column + 1) * countZ + row);
  return dot(
    add(scale(column + 1 - across, left), scale(across - column, right)),
    pair(row + 1 - down, down - row),
  );
}
