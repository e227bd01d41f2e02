// Rays through slabs in which the speed is linear in depth. p is a ray's horizontal slowness.
import { layersBetween, logRatio, type Profile, speedIn } from '../../src/datasets/index.js';

/** Speeds at its near and far face, as seen from the source. */
export interface Slab {
  readonly thickness: number;
  readonly near: number;
  readonly far: number;
}

/** A ray's horizontal reach, and its intercept time τ = T − p x. */
export interface Leg {
  readonly reach: number;
  readonly intercept: number;
}

const BLOCKED: Leg = { reach: Number.POSITIVE_INFINITY, intercept: Number.POSITIVE_INFINITY };

/** The slabs from one depth to another, up or down, in that order. */
export function slabsBetween(profile: Profile, from: number, to: number): Slab[] {
  if (from === to) return [];
  const slabs = layersBetween(profile, Math.min(from, to), Math.max(from, to)).map((layer) => {
    const [upper, lower] = [speedIn(layer, layer.top), speedIn(layer, layer.bottom)];
    return {
      thickness: layer.bottom - layer.top,
      near: to > from ? upper : lower,
      far: to > from ? lower : upper,
    };
  });
  return to > from ? slabs : slabs.reverse();
}

/** The closed forms for arcs of circles, arranged to stay exact as the gradient vanishes. */
export function legThrough(slabs: readonly Slab[], p: number): Leg {
  let reach = 0;
  let time = 0;
  for (const { thickness, near, far } of slabs) {
    if (thickness === 0) continue;
    const cosNear = Math.sqrt(Math.max(0, 1 - (p * near) ** 2));
    const cosFar = Math.sqrt(Math.max(0, 1 - (p * far) ** 2));
    if (p * Math.max(near, far) > 1 + 1e-12 || cosNear + cosFar === 0) return BLOCKED;
    const tangent = (p * (near + far)) / (cosNear + cosFar);
    const bend = (p * tangent) / (1 + cosFar);
    reach += thickness * tangent;
    time += thickness * (logRatio(far / near - 1) / near + bend * logRatio(bend * (far - near)));
  }
  return { reach, intercept: time - p * reach };
}

/** Kilometres of a sphere's depth in each flat layer. The flattened speed is linear across one to 10⁻⁶. */
const FLATTENING_STEP = 20;

export function flattenedDepth(depth: number, radius: number): number {
  return -radius * Math.log1p(-depth / radius);
}

/** The flat profile whose times are those of a sphere's between two depths, at x = radius × angle. */
export function flattened(profile: Profile, radius: number, top: number, bottom: number): Profile {
  return layersBetween(profile, top, bottom).flatMap((layer) => {
    const count = Math.ceil((layer.bottom - layer.top) / FLATTENING_STEP);
    const knots = Array.from({ length: count + 1 }, (_, index) => {
      const depth = index === count ? layer.bottom : layer.top + (index * (layer.bottom - layer.top)) / count;
      return {
        depth: flattenedDepth(depth, radius),
        speed: (speedIn(layer, depth) * radius) / (radius - depth),
      };
    });
    return knots.slice(1).map((lower, index) => {
      const upper = knots[index];
      return {
        ...upper,
        top: upper.depth,
        bottom: lower.depth,
        gradient: (lower.speed - upper.speed) / (lower.depth - upper.depth),
      };
    });
  });
}
