// The factor r on a (longitude, latitude, depth) grid: the chord from the source. With ρ the
// distance from the centre, φ the latitude, Δ a difference from the source and c(a) = 2 − 2 cos a,
//   r² = Δρ² + ρ ρₛ C,   C = c(Δφ) + cos φ cos φₛ c(Δλ).
// The angles' sines come from tables, one row for each index.
import { factored, Z } from './axis';
import { Batch, stencilOf } from './batch';
import { add, div, gatherIndexed, mul, splat, square, sub } from './lanes';
import { countX, countY, solid } from './lattice';

export let spherical = false;

/** By x index: c(Δλ), then sin Δλ. By y index: c(Δφ), sin Δφ, cos φ, then sin φ. */
let longitudes: usize = 0;
let latitudes: usize = 0;
let longitudeStep: f32 = 0;
let latitudeStep: f32 = 0;
let depthStep: f32 = 0;
let topRadius: f32 = 0;
let sourceRadius: f32 = 0;
let sourceCosine: f32 = 0;

export function useFlatMetric(): void {
  spherical = false;
}

/** The tables of the longitudes and then of the latitudes, for the caller to fill. */
export function anglesAddress(): usize {
  if (longitudes === 0) {
    longitudes = heap.alloc(4 * (2 * countX + 4 * countY));
    latitudes = longitudes + 4 * 2 * countX;
  }
  return longitudes;
}

/** Call before a march. Angles are radians, and the source is given by the cosine of its latitude and its fractional index along z. */
export function placeOnSphere(
  radius: f64,
  dLongitude: f32,
  dLatitude: f32,
  dz: f64,
  cosLatitude: f32,
  k: f64,
): void {
  spherical = true;
  longitudeStep = dLongitude;
  latitudeStep = dLatitude;
  depthStep = f32(dz);
  topRadius = f32(radius);
  sourceRadius = factored ? f32(radius - k * dz) : 0;
  sourceCosine = cosLatitude;
}

function byLongitude(row: i32, i: v128): v128 {
  return gatherIndexed(longitudes + 4 * row * countX, i);
}

function byLatitude(row: i32, j: v128): v128 {
  return gatherIndexed(latitudes + 4 * row * countY, j);
}

function radiusAt(k: v128): v128 {
  return sub(splat(topRadius), mul(f32x4.convert_i32x4_s(k), splat(depthStep)));
}

/** ρ ρₛ C at the given grid indices. */
export function lateralDistance2(i: v128, j: v128, k: v128): v128 {
  const chord2 = add(byLatitude(0, j), mul(mul(byLatitude(2, j), splat(sourceCosine)), byLongitude(0, i)));
  return mul(mul(radiusAt(k), splat(sourceRadius)), chord2);
}

/** Sets each axis's `pull` and `bend`, which are half the first and second derivatives of r² by index. Returns ρ ρₛ C. */
export function setSphericalMetric(batch: Batch, i: v128, j: v128, k: v128, depthOffset: v128): v128 {
  const half = splat(0.5);
  const radius = radiusAt(k);
  const radii = mul(radius, splat(sourceRadius));
  const eastChord2 = byLongitude(0, i);
  const cosine = byLatitude(2, j);
  const cosines = mul(cosine, splat(sourceCosine));
  const chord2 = add(byLatitude(0, j), mul(cosines, eastChord2));

  const x = stencilOf(batch, 0);
  const perLongitude = mul(mul(radii, cosines), splat(longitudeStep));
  x.pull = mul(perLongitude, byLongitude(1, i));
  x.bend = mul(mul(perLongitude, splat(longitudeStep)), sub(splat(1), mul(half, eastChord2)));
  x.inverseStep = div(splat(1 / longitudeStep), mul(radius, cosine));
  if (solid) {
    const y = stencilOf(batch, 1);
    const perLatitude = mul(radii, splat(latitudeStep));
    const convergence = mul(mul(byLatitude(3, j), splat(0.5 * sourceCosine)), eastChord2);
    y.pull = mul(perLatitude, sub(byLatitude(1, j), convergence));
    y.bend = mul(mul(perLatitude, splat(latitudeStep)), sub(splat(1), mul(half, chord2)));
    y.inverseStep = div(splat(1 / latitudeStep), radius);
  }
  const z = stencilOf(batch, 2);
  z.pull = mul(sub(depthOffset, mul(splat(0.5 * sourceRadius), chord2)), Z.factorStep);
  z.bend = square(Z.factorStep);
  z.inverseStep = Z.inverseStep;
  return mul(radii, chord2);
}
