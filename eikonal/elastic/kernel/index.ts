// One slowness surface at a time, for tables' queries and for checks of a medium. ../local-wave.ts is its only caller.
import { findInflections, hullNorm, isConvex } from './line';
import { guessSlowness, minimum } from './segment';
import { evaluate, setWaveKind, useRecord } from './surface';
import { wave } from './wave';

const record = memory.data(21 * 4, 16);

export function recordAddress(): usize {
  return record;
}

export function waveAddress(): usize {
  return changetype<usize>(wave);
}

export function slownessAddress(): usize {
  return changetype<usize>(minimum);
}

/** Takes up the record that the caller has written. Says whether its surface is convex. */
export function takeRecord(general: bool, branch: f64, planar: bool): bool {
  setWaveKind(general, branch, planar);
  useRecord(record);
  findInflections();
  return isConvex();
}

export function evaluateAt(x: f64, y: f64, z: f64): void {
  evaluate(x, y, z, false);
}

export function timeAlong(x: f64, y: f64, z: f64): f64 {
  guessSlowness(x, y, z);
  return hullNorm(x, y, z);
}

/** The cosine of the angle between a slowness and its ray. */
export function rayCosine(x: f64, y: f64, z: f64): f64 {
  evaluate(x, y, z, false);
  const ray2 = wave.rayX * wave.rayX + wave.rayY * wave.rayY + wave.rayZ * wave.rayZ;
  return wave.squared / sqrt(ray2 * (x * x + y * y + z * z));
}
