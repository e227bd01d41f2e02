// A ray at a wall: what its route asks there, and the leg that follows.
import { cross, dot, inSpace, unit, type Vector, vectorAt } from '../../src/index.js';
import { evaluateAnywhere, type Scene, slownessOf, stretchAt, type Wall, waveIn } from '../scene/scene.js';
import type { Leg } from '../tracing/leg.js';
import type { RayEnd } from '../tracing/ray.js';
import type { Turn } from './routes.js';
import { slownessJump } from './snell.js';
import { scatter, sideBeyond, solidAt, strengthOf } from './vibration.js';

export interface Meeting {
  readonly scene: Scene;
  readonly leg: Leg;
  /** The ray's state on the wall, and its rate. */
  readonly state: Float64Array;
  readonly rate: Float64Array;
  /** Only an S wave has one. */
  readonly frame: Vector | undefined;
  /** The wall is the layer's bottom, not its top. */
  readonly downward: boolean;
}

export interface Departure {
  readonly leg: Leg;
  /** The slowness gains `jump` × ∇φ, where φ is the wall's shape. */
  readonly jump: number;
  readonly normal: Float64Array;
  readonly curvature: Float64Array;
  /** The new frame vector, from the new direction. */
  frameFor(direction: Vector): number[];
}

/** The layer on the other side of the wall, past any that have thinned out there. Beyond an outer wall it is out of range. */
export function layerBeyond({ scene: { walls, layers, slack }, leg, state, downward }: Meeting): number {
  const sense = downward ? 1 : -1;
  let layer = leg.layer + sense;
  for (; layer >= 0 && layer < layers.length; layer += sense) {
    const farWall = walls[layer + Number(downward)];
    if (!farWall || sense * evaluateAnywhere(farWall.shape, state).value < -4 * slack) break;
  }
  return layer;
}

function turn(
  meeting: Meeting,
  far: number,
  { reflects, wave: converted }: Turn,
  isEvent: boolean,
): Departure | RayEnd {
  const { scene, leg, state, rate, frame, downward } = meeting;
  const { dimensions: d, layers, walls } = scene;
  const sense = downward ? 1 : -1;
  const name = converted ?? leg.wave.name;
  const layer = reflects ? leg.layer : far;
  const wave = waveIn(scene, layer, name);
  if (!wave) return 'off-code';
  const index = leg.layer + Number(downward);
  const wall = walls[index] as Wall;
  const { gradient: normal, hessian: curvature } = evaluateAnywhere(wall.shape, state);
  const level = dot(vectorAt(state, d, d), rate);
  const jump = slownessJump(
    evaluateAnywhere(wave.hamiltonian, state),
    state,
    normal,
    level,
    reflects ? -sense : sense,
  );
  if (Number.isNaN(jump)) return 'total-reflection';

  const near = solidAt(layers[leg.layer], state);
  const beyond = walls[downward ? layers.length : 0]?.beyond ?? 'vacuum';
  const incidence = {
    near,
    far: layers[far] ? solidAt(layers[far], state) : sideBeyond(beyond, state[0] / scene.scale[0], near),
    slowness: inSpace(slownessOf(scene, state)),
    normal: inSpace(
      unit(vectorAt(normal, 0, d).map((part, axis) => (sense * part) / stretchAt(scene, state, axis))),
    ),
    frame,
    dimensions: d,
  };
  const { vibration, binormal } = scatter(leg.vibration, incidence, {
    isShear: name === 'S',
    isReflected: reflects,
  });
  // A ray that only grazes the wall has no coefficient.
  if (!Number.isFinite(strengthOf(vibration))) return 'total-reflection';
  const mark =
    4 * (index + walls.length * (wall.facet?.() ?? 0)) + 2 * Number(reflects) + Number(name === 'S');
  const next: Leg = {
    route: leg.route,
    index: leg.index + 1,
    layer,
    wave,
    vibration,
    code: `${leg.code} ${wall.name}:${reflects ? 'r' : 't'}${name === leg.wave.name ? '' : name}`,
    signature: Math.imul(leg.signature + 1, 0x01000193) ^ mark,
    events: leg.events + Number(isEvent),
    meetings: leg.meetings + Number(layers[far] !== undefined),
    bounces: leg.bounces + Number(reflects),
    topBounces: leg.topBounces + Number(far < 0),
    bottomBounces: leg.bottomBounces + Number(far >= layers.length),
  };
  return { leg: next, jump, normal, curvature, frameFor: (direction) => cross(binormal, direction) };
}

/** Does what the route asks at a wall with the layer `far` beyond it, or says why the ray ends there. */
export function meetWall(meeting: Meeting, far: number): Departure | RayEnd {
  const { scene, leg, downward } = meeting;
  const { route } = leg;
  const isOuter = scene.layers[far] === undefined;
  // Where layers have thinned out, several walls are met at once.
  const [first, last] = [leg.layer + Number(downward), far + Number(!downward)];
  const event = route.events[leg.events];
  const isEvent =
    event?.wall === undefined
      ? !isOuter && event?.meeting === leg.meetings
      : (event.wall - first) * (event.wall - last) <= 0;
  const mayBounce = leg.bounces < route.bounces;
  if (isEvent) return event.wall === undefined && !mayBounce ? 'boundary' : turn(meeting, far, event, true);
  if (isOuter) return mayBounce && !route.strict ? turn(meeting, far, { reflects: true }, false) : 'boundary';
  if (route.strict?.includes(first)) return 'off-code';
  const through = turn(meeting, far, { reflects: false }, false);
  const turnsBack =
    mayBounce && (route.turnsBack === 'always' || (route.turnsBack === 'downwards' && downward));
  return through === 'total-reflection' && turnsBack
    ? turn(meeting, far, { reflects: true }, false)
    : through;
}
