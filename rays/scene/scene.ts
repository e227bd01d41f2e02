// A medium as the tracer sees it: layers in a box, each with a Hamiltonian for each of its waves.
import { type Boundary, dot, vectorAt } from '../../src/index.js';
import type { Field, PointFunction } from '../../src/numerics/index.js';

export interface Wave {
  readonly name: string;
  /** G(x, p), which is 1 on rays: see ../hamiltonians. */
  readonly hamiltonian: Field;
  /** Only an isotropic wave has one. */
  readonly speed?: Field;
  /** 1/Q. */
  readonly loss: number | PointFunction;
  /** w(x, p), such that amplitude² × w × the ray tube's Jacobian is constant along a ray. */
  readonly energyWeight: PointFunction;
}

export interface Layer {
  readonly waves: readonly Wave[];
  readonly density: PointFunction;
}

export interface Wall {
  readonly name: string;
  /** Zero on the wall, positive beneath it, and about the distance from it. */
  readonly shape: Field;
  /** The z of a horizontal wall. */
  readonly level?: number;
  /** Near the wall no step is longer than this, lest it pass through a bump. */
  readonly resolution: number;
  /** The most that `shape` changes in a unit of length. */
  readonly steepness: number;
  /** Only a gradient jumps here, so rays go through unrecorded. */
  readonly isSeam?: boolean;
  readonly beyond?: Boundary['beyond'];
  /** Which smooth part of the wall was last confined to. */
  facet?(): number;
}

export interface Scene {
  readonly dimensions: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** Our coordinates over the caller's. It is 1 but for angles on a sphere, which we turn into lengths. */
  readonly scale: readonly number[];
  /** On a sphere. */
  readonly radius?: number;
  /** The length that tolerances are relative to. */
  readonly size: number;
  /** A point this near to a wall is on it. */
  readonly slack: number;
  /** The most that a step may move along each axis without missing a feature of the medium. */
  readonly stride: readonly number[];
  readonly layers: readonly Layer[];
  /** Wall k is above layer k. Where an outer one is missing, rays leave the box. */
  readonly walls: readonly (Wall | undefined)[];
  /** The gradient of a speed jumps between its pieces. */
  readonly isKinked: boolean;
  /** Some field is a spline of samples. */
  readonly isGridded: boolean;
  /** Its samples have structure that they do not resolve. */
  readonly isRough?: boolean;
  /** A 2-D medium stands for the 3-D one that it makes when turned about the vertical through the source. */
  readonly isAxial: boolean;
  /** Arrivals are summed to a field, so a point on a reflector has both the incident and the reflected one. */
  readonly isSea: boolean;
  readonly defaultBounces: number;
  /** Its waves have no coefficients at its walls, and end there. */
  readonly cannotReflect?: boolean;
  readonly obstacles?: { readonly spacing: readonly number[]; contains(at: Float64Array): boolean };
  readonly notes: readonly string[];
}

export function boxMeasures(
  low: readonly number[],
  high: readonly number[],
): Pick<Scene, 'low' | 'high' | 'size' | 'slack'> {
  const size = Math.min(...high.map((end, axis) => end - low[axis]));
  const reach = Math.max(...[...low, ...high].map(Math.abs));
  return { low, high, size, slack: 1e-10 * size + 16 * Number.EPSILON * reach };
}

export function extentOf({ low, high }: Scene): number[] {
  return high.map((end, axis) => end - low[axis]);
}

/** The true length of a unit step along an axis. */
export function stretchAt(
  { radius, dimensions }: Pick<Scene, 'radius' | 'dimensions'>,
  at: ArrayLike<number>,
  axis: number,
): number {
  if (radius === undefined || axis === dimensions - 1) return 1;
  return (1 - at[dimensions - 1] / radius) * (dimensions === 3 && axis === 0 ? Math.cos(at[1] / radius) : 1);
}

const [UNUSED_LOW, UNUSED_HIGH] = [new Float64Array(3), new Float64Array(3)];

/** Evaluates a field at a point that may lie in another of its pieces than the last. */
export function evaluateAnywhere(field: Field, at: Float64Array): Field {
  field.confine(at, UNUSED_LOW, UNUSED_HIGH);
  field.evaluate(at, 2);
  return field;
}

/** The layer that holds a point. On a wall, that is the layer which `heading` leads into. */
export function layerAt(
  { walls, layers, slack }: Scene,
  at: Float64Array,
  heading: readonly number[],
): number {
  for (let layer = 0; layer < layers.length - 1; layer++) {
    const { value, gradient } = evaluateAnywhere((walls[layer + 1] as Wall).shape, at);
    if (value < -slack || (value <= slack && dot(gradient, heading) <= 0)) return layer;
  }
  return layers.length - 1;
}

/** How far a point is inside a layer's top or bottom. Infinite if there is none. */
export function clearanceOf({ walls }: Scene, layer: number, side: 0 | 1, at: Float64Array): number {
  const wall = walls[layer + side];
  return wall ? (side === 0 ? 1 : -1) * evaluateAnywhere(wall.shape, at).value : Number.POSITIVE_INFINITY;
}

/** Whether a point is in a layer or on one of its walls. */
export function isInLayer(scene: Scene, layer: number, at: Float64Array): boolean {
  return clearanceOf(scene, layer, 0, at) >= -scene.slack && clearanceOf(scene, layer, 1, at) >= -scene.slack;
}

/** Whether a point is on one of a layer's walls, and a wave with this slowness is leaving that wall. */
export function isLeavingWall(
  scene: Scene,
  layer: number,
  at: Float64Array,
  slowness: ArrayLike<number>,
): boolean {
  return ([0, 1] as const).some((side) => {
    if (clearanceOf(scene, layer, side, at) > 2 * scene.slack) return false;
    const wall = scene.walls[layer + side] as Wall;
    return !wall.isSeam && (side === 0 ? 1 : -1) * dot(wall.shape.gradient, slowness) > 0;
  });
}

/** One layer, or more for a point on an interface. */
export function layersAt(scene: Scene, point: readonly number[]): number[] {
  const at = Float64Array.from(point);
  return scene.layers.flatMap((_, layer) => (isInLayer(scene, layer, at) ? [layer] : []));
}

export function waveIn({ layers }: Scene, layer: number, name: string): Wave | undefined {
  return layers[layer]?.waves.find((wave) => wave.name === name);
}

/** A state's slowness in true lengths, also on a sphere. */
export function slownessOf(scene: Scene, state: Float64Array): number[] {
  const d = scene.dimensions;
  return vectorAt(state, d, d).map((part, axis) => part / stretchAt(scene, state, axis));
}

/** The speed along z of the first wave at a point. It sets scales of time. */
export function speedAt(scene: Scene, point: readonly number[]): number {
  const state = Float64Array.from([...point, ...point.map((_, axis) => Number(axis === point.length - 1))]);
  const [{ hamiltonian }] = scene.layers[layerAt(scene, state, point)].waves;
  return Math.sqrt(evaluateAnywhere(hamiltonian, state).value);
}
