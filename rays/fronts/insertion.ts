// A ray that starts on a front, halfway between two others.
import { along, dot, vectorAt } from '../../src/index.js';
import { evaluateAnywhere } from '../scene/scene.js';
import { tubeJacobian } from '../tracing/caustics.js';
import type { Leg } from '../tracing/leg.js';
import type { Span } from '../tracing/tracer.js';
import { CAUSTICS, type FrontRay, type FrontSetting, STATE, T_STAR, WIDTH } from './front-ray.js';

/** A short key that follows from the parents' keys. Two 32-bit hashes make a clash too rare to matter. */
export function blendedKey(a: FrontRay, b: FrontRay): string {
  const text = `${a.key}|${b.key}`;
  const hashes = [0x01000193, 0x5bd1e995].map((factor) => {
    let hash = 0x811c9dc5;
    for (let index = 0; index < text.length; index++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(index), factor);
    return hash;
  });
  return `#${hashes}`;
}

/** The latest front up to `latest` from which two rays go on together, and their leg there. One may have just left it. */
export function lastTogether(
  a: FrontRay,
  b: FrontRay,
  latest: number,
  interval: number,
): { leg: Leg; front: number } | undefined {
  for (let front = latest; front >= Math.max(1, a.born, b.born); front--) {
    const leg =
      a.legs[Math.min(a.legAt(front * interval), b.legAt(front * interval), a.legs.length - 1)]?.leg;
    if (leg && a.spans(leg, front) && b.spans(leg, front)) return { leg, front };
  }
  return undefined;
}

/**
 * The ray starts in the middle of the chord on the front `front`, with the mean slowness. Its time is from
 * the cubic that fits both ends.
 */
export function startBetween(
  { tracer, interval }: FrontSetting,
  a: FrontRay,
  b: FrontRay,
  leg: Leg,
  front: number,
): Span['from'] {
  const { scene, flow } = tracer;
  const d = scene.dimensions;
  const [first, second] = [a, b].map((ray) => {
    const at = ray.sampleAt(leg.index, front);
    return ray.legs[leg.index].samples.slice(at, at + ray.sampleSize);
  });
  const state = new Float64Array(flow.size).map(
    (_, index) => (first[STATE + index] + second[STATE + index]) / 2,
  );
  const chord = along(vectorAt(second, STATE, d), -1, vectorAt(first, STATE, d));
  const [slopeA, slopeB] = [first, second].map((sample) => dot(chord, vectorAt(sample, STATE + d, d)));
  const level = Math.sqrt(evaluateAnywhere(leg.wave.hamiltonian, state).value);
  for (let i = d; i < 2 * d; i++) state[i] /= level;
  // A caustic may lie between the two.
  const like = first[WIDTH] * tubeJacobian(d, state) > 0 ? first : second;
  const hasPassedAxis = scene.isAxial && (state[0] - tracer.launchState[0]) * a.direction[0] < 0;
  const time = front * interval + (slopeA - slopeB) / 8;
  return {
    leg,
    state,
    time,
    tStar: (first[T_STAR] + second[T_STAR]) / 2,
    caustics: like[CAUSTICS] - Number(hasPassedAxis),
  };
}
