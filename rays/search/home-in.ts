// From a ray that passes near a receiver to the one that hits it, by Newton's method.
import { distance, norm, type Vector, vectorAt } from '../../src/index.js';
import { isLeavingWall } from '../scene/scene.js';
import { arrives } from '../tracing/leg.js';
import { PathRecorder } from '../tracing/path.js';
import { describeRay, positionOf, type Ray } from '../tracing/ray.js';
import { aimAt, turned } from './aim.js';
import type { Family } from './family.js';
import { halfway } from './launch-mesh.js';
import type { Pass, Survey } from './shot.js';

export interface Eigenray {
  readonly ray: Ray;
  readonly family: Family;
  /** In its family. */
  readonly direction: Vector;
  readonly leg: number;
  /** Rays within this angle hit the receiver as well as this one does. On a caustic it is large. */
  readonly blur: number;
  /** The same, for the angle at which it arrives. */
  readonly endBlur: number;
}

const MOST_SHOTS = 18;
/** From this shot on, each accepts a wider miss if that is only the integrator's noise. */
const FIRST_LENIENT_SHOT = 12;
const LARGEST_TURN = 0.3;
const NO_ANGLES = { takeoff: 0, incidence: 0, azimuth: 0, incidenceAzimuth: 0 };

/** `'none'` if the ray that would hit is cut off by a wall first, and `'stalled'` if the method does not settle. */
export function homeIn(
  survey: Survey,
  first: Family,
  receiver: Vector,
  pass: Pass,
  keepsPath: boolean,
): Eigenray | 'none' | 'stalled' {
  const { tracer, source } = survey;
  const { scene } = tracer;
  const { leg } = pass;
  let { target: direction, time, from: lastGood } = pass;
  let family = first;
  let wasCutOff = false;
  for (let shot = 0; shot < MOST_SHOTS; shot++) {
    const end = family.trace(direction, undefined, { leg, time });
    if (tracer.leg.index !== leg || !arrives(tracer.leg) || end === 'failed') {
      direction = halfway(direction, lastGood);
      wasCutOff = true;
      continue;
    }
    const { delay, miss, turn, width } = aimAt(receiver, tracer.state, tracer.stepper.rateAfter);
    const angle = norm(turn);
    const isNoise = angle < 1000 * family.noise;
    const hitDistance = survey.hitDistance * (isNoise ? 3 ** Math.max(0, shot - FIRST_LENIENT_SHOT) : 1);
    if (distance(receiver, tracer.state) <= hitDistance) {
      // A ray that reflects at the receiver is the one that arrives there, counted again.
      const slowness = tracer.state.subarray(scene.dimensions);
      if (
        leg > 0 &&
        !scene.isSea &&
        isLeavingWall(scene, tracer.leg.layer, Float64Array.from(receiver), slowness)
      )
        return 'none';
      const recorder = keepsPath ? new PathRecorder(scene, source) : undefined;
      if (recorder) family.traceWhole(direction, recorder, { leg, time });
      const position = positionOf(scene, receiver);
      const arrivalTime = Math.max(0, tracer.time + delay);
      recorder?.endAt(position, arrivalTime);
      const ray = {
        ...describeRay(tracer, 'receiver', recorder),
        time: arrivalTime,
        position,
        ...(arrivalTime === 0 && NO_ANGLES),
      };
      const blur = hitDistance / width;
      const d = scene.dimensions;
      const turning =
        norm(vectorAt(tracer.state, 3 * d, d)) + (d === 3 ? norm(vectorAt(tracer.state, 15, 3)) : 0);
      return {
        ray,
        family,
        direction,
        leg,
        blur,
        endBlur: (blur * turning) / norm(vectorAt(tracer.state, d, d)),
      };
    }
    wasCutOff ||= tracer.time !== time;
    if (tracer.time !== time && miss < hitDistance / 1000) return 'none';
    lastGood = direction;
    if (Number.isFinite(angle))
      direction = turned(
        direction,
        turn.map((part) => part * Math.min(1, LARGEST_TURN / angle)),
      );
    time = tracer.time + delay;
    // What is left is the integrator's noise, magnified. A family that starts later has less.
    const renewed = shot >= 2 && turn.length === 1 && isNoise ? family.around(direction, width) : undefined;
    if (renewed && renewed.family.time < time) {
      family = renewed.family;
      lastGood = direction = halfway(renewed.arc[0], renewed.arc[1]);
    }
  }
  return wasCutOff ? 'none' : 'stalled';
}
