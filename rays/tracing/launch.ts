// How a ray leaves a point source.
import { cross, dot, inSpace, unit, type Vector } from '../../src/index.js';
import type { Field } from '../../src/numerics/index.js';
import { type Route, waveNamed } from '../interfaces/routes.js';
import { SH_VIBRATION, UNIT_VIBRATION, verticalFrame } from '../interfaces/vibration.js';
import { evaluateAnywhere, layerAt, type Scene, stretchAt, waveIn } from '../scene/scene.js';
import type { RayFlow } from './flow.js';
import type { Leg } from './leg.js';

/** The unit vectors along which the launch angles turn a wavefront normal. With it they are right-handed. */
export function turningAxes(normal: Vector): number[][] {
  if (normal.length === 2) return [[normal[1], -normal[0]]];
  const first = unit(verticalFrame(normal, 3));
  return [first, cross(normal, first)];
}

/** Fills the state of the ray whose wavefront leaves `source` with this unit normal. */
export function setLaunchState(
  state: Float64Array,
  scene: Scene,
  flow: RayFlow,
  hamiltonian: Field,
  source: Vector,
  normal: Vector,
): void {
  const d = scene.dimensions;
  state.fill(0);
  for (let i = 0; i < d; i++) {
    state[i] = source[i];
    state[d + i] = normal[i] * stretchAt(scene, source, i);
  }
  // The second pass mends the rounding of a caller's Hamiltonian far from its slowness surface.
  let slowness = 1;
  for (let pass = 0; pass < 2; pass++) {
    if (pass === 0) evaluateAnywhere(hamiltonian, state);
    else hamiltonian.evaluate(state, 1);
    const factor = 1 / Math.sqrt(hamiltonian.value);
    for (let i = 0; i < d; i++) state[d + i] *= factor;
    slowness *= factor;
  }
  const velocity = normal.map((_, i) => hamiltonian.gradient[d + i] / 2);
  const axes = turningAxes(normal);
  axes.forEach((axis, index) => {
    const turned = axis.map((part, i) => slowness * part * stretchAt(scene, source, i));
    // The slowness changes its length as it turns, so as to stay on its surface: ẋ·δp = 0.
    const excess = dot(velocity, turned);
    for (let i = 0; i < d; i++) state[2 * d * (index + 1) + d + i] = turned[i] - excess * state[d + i];
  });
  for (let column = d - 1; column < flow.columns; column++)
    state[2 * d * (column + 1) + column - (d - 1)] = 1;
  if (flow.hasFrame) state.set(axes[0], flow.lengthIndex + 1);
}

/** A source on an interface may send a ray into a layer that lacks the route's wave. */
export function firstLeg(
  scene: Scene,
  source: Vector,
  normal: Vector,
  route: Route,
): { leg: Leg; hasWave: boolean } {
  const layer = scene.layers.length > 1 ? layerAt(scene, Float64Array.from(source), normal) : 0;
  const wave = waveIn(scene, layer, waveNamed(route.wave));
  const leg = {
    route,
    index: 0,
    layer,
    wave: wave ?? scene.layers[layer].waves[0],
    vibration: route.wave === 'SH' ? SH_VIBRATION : UNIT_VIBRATION,
    code: route.wave,
    signature: layer,
    events: 0,
    meetings: 0,
    bounces: 0,
    topBounces: 0,
    bottomBounces: 0,
  };
  return { leg, hasWave: wave !== undefined };
}

/** The sign of an eigenvector is free. We take that of the P, SV or SH wave which it is most like. */
export function launchPolarisation(eigenvector: Float64Array, normal: Vector): Float64Array {
  const direction = inSpace(normal);
  const frame = verticalFrame(direction, normal.length);
  const likeness = [direction, frame, cross(direction, frame)].map((axis) => dot(axis, eigenvector));
  const sign = Math.sign(likeness.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
  return eigenvector.map((part) => sign * part);
}
