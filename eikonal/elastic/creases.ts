// Where qSV triplicates, the latest branch of a point source's front has a corner, and the cone T0 a
// crease along a straight line. Once the medium varies, the true times have theirs elsewhere, and a
// factor taken across the crease would put an error into every step along it.
import { directionOf, distance, norm, type Vector } from '../../src/index.js';
import type { LocalWave } from './local-wave.js';

const SAMPLES = 180;
/** A smaller relative jump of the slowness is no corner. */
const LEAST_JUMP = 1e-3;

/** In 2-D: a unit vector along each line through the source on which its cone has a crease. */
export function creasesOf(wave: LocalWave): Vector[] {
  if (wave.isConvex) return [];
  const slownessAt = (angle: number): Vector => wave.passage(directionOf(angle)).slowness;
  const creases: Vector[] = [];
  for (let sample = 0; sample < SAMPLES; sample++) {
    // The shift keeps the samples off the round angles at which creases tend to lie.
    let [low, high] = [0.37, 1.37].map((shift) => (Math.PI * (sample + shift)) / SAMPLES);
    let [first, last] = [slownessAt(low), slownessAt(high)];
    const hasJump = (): boolean => distance(first, last) > LEAST_JUMP * norm(first);
    while (hasJump() && high - low > 1e-9) {
      const middle = slownessAt((low + high) / 2);
      if (distance(first, middle) > distance(middle, last)) [high, last] = [(low + high) / 2, middle];
      else [low, first] = [(low + high) / 2, middle];
    }
    if (hasJump()) creases.push(directionOf(low));
  }
  return creases;
}

/** Whether a crease runs between two offsets from the source, or through one of them. */
export function isAcrossCrease(creases: readonly Vector[], a: Vector, b: Vector): boolean {
  return creases.some(
    ([x, z]) => (a[0] * z - a[1] * x) * (b[0] * z - b[1] * x) <= 1e-6 * distance(a, b) ** 2,
  );
}
