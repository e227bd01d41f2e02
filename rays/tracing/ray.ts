// A ray as callers get it.
import { anglesOf, inSpace, norm, type RayAngles, unit, vectorAt, wrappedAngle } from '../../src/index.js';
import { majorAxis, polarisationOf, strengthOf } from '../interfaces/vibration.js';
import { type Scene, slownessOf, stretchAt } from '../scene/scene.js';
import { tubeJacobian } from './caustics.js';
import type { Tracer } from './tracer.js';

/** Why a ray goes no further. docs/rays.md explains each. */
export type RayEnd =
  | 'receiver'
  | 'left-model'
  | 'max-time'
  | 'boundary'
  | 'off-code'
  | 'total-reflection'
  | 'weak'
  | 'obstacle'
  | 'singularity'
  | 'trapped'
  | 'failed';

/** One wave at one point: amplitude × exp(i phase) × exp(iω(time − t)) × exp(−ω tStar/2). */
export interface Arrival extends RayAngles {
  readonly time: number;
  /** 1/r in a uniform medium, and 1/√r from a line source. Infinite on a caustic. */
  readonly amplitude: number;
  /** From the interfaces, and −π/2 for each caustic. In (−π, π]. */
  readonly phase: number;
  readonly caustics: number;
  /** The integral of 1/Q over the time. */
  readonly tStar: number;
}

/** An arrival with the way that it came. */
export interface NamedArrival extends Arrival {
  /** The wave that left the source, and each interface since: a code that names this path. */
  readonly code: string;
  /** Reflections from the medium's top and from its bottom. */
  readonly topBounces: number;
  readonly bottomBounces: number;
}

/** Each member describes the ray's end. */
export interface Ray extends NamedArrival {
  readonly end: RayEnd;
  readonly position: number[];
  /** The derivatives of the time by the end's position. Those by the source's are −`sourceSlowness`. */
  readonly slowness: number[];
  readonly sourceSlowness: number[];
  readonly length: number;
  /** The wavefront's area for a unit of solid angle at the source: r² in a uniform medium, and r from a line source. */
  readonly spreading: number;
  /** |det ∂x/∂(time, launch angles)|, which is the spreading times the speed. */
  readonly jacobian: number;
  /** The unit displacement in (x, y, z), also in 2-D. */
  readonly polarisation: number[];
  /** With `propagator`: ∂(x, p)/∂(x₀, p₀) at a fixed time, by rows. */
  readonly propagator?: number[][];
  /** With `paths`: points from the source to the end, and the time at each. */
  readonly path?: number[][];
  readonly times?: number[];
}

export function wrappedPhase(phase: number): number {
  const wrapped = wrappedAngle(phase);
  return wrapped < -Math.PI + 1e-12 ? Math.PI : wrapped + 0;
}

/** A state's position in the caller's coordinates. Walls are met a slack late, which must not show. */
export function positionOf({ low, high, scale }: Scene, state: ArrayLike<number>): number[] {
  return low.map((least, axis) => Math.min(Math.max(state[axis], least), high[axis]) / scale[axis]);
}

/** The direction of travel, in true lengths. */
export function headingOf(scene: Scene, state: Float64Array, rate: ArrayLike<number>): number[] {
  return vectorAt(rate, 0, scene.dimensions).map((part, axis) => part * stretchAt(scene, state, axis));
}

/** In an axial scene, the width across the plane of a tube of unit angle. It is negative beyond the axis. */
function widthAcross({ launchState }: Tracer, state: Float64Array): number {
  const sine = launchState[2] / Math.hypot(launchState[2], launchState[3]);
  // Along the axis the tube is round.
  if (Math.abs(sine) < 1e-7) return Math.hypot(state[4], state[5]);
  return (state[0] - launchState[0]) / sine;
}

/** |det ∂x/∂(time, launch angles)|, in true lengths. */
export function jacobianOf(tracer: Tracer, state: Float64Array): number {
  const { scene } = tracer;
  const stretch = stretchAt(scene, state, 0) * stretchAt(scene, state, 1);
  return Math.abs(
    tubeJacobian(scene.dimensions, state) * stretch * (scene.isAxial ? widthAcross(tracer, state) : 1),
  );
}

/** The amplitude times the root of the Jacobian. It is finite at caustics. */
export function strengthAt(tracer: Tracer, state: Float64Array): number {
  const launchSpeed = 1 / norm(slownessOf(tracer.scene, tracer.launchState));
  return (
    strengthOf(tracer.leg.vibration) *
    Math.sqrt((launchSpeed * tracer.launchWeight) / tracer.leg.wave.energyWeight(state))
  );
}

/** `count` is that of the caustics in the plane. In an axial scene, the axis is one more. */
export function causticsAt(tracer: Tracer, state: Float64Array, count: number): number {
  return count + Number(tracer.scene.isAxial && widthAcross(tracer, state) < -1e-6 * tracer.scene.size);
}

export function phaseAt(tracer: Tracer, caustics: number): number {
  return wrappedPhase(majorAxis(tracer.leg.vibration).phase - (caustics * Math.PI) / 2);
}

function propagatorOf({ state, scene, flow }: Tracer): number[][] | undefined {
  const d = scene.dimensions;
  if (flow.columns < d) return undefined;
  const units = [...scene.scale.map((scale) => 1 / scale), ...scene.scale];
  return units.map((rowUnit, row) =>
    units.map((columnUnit, column) => (state[2 * d * (d + column) + row] * rowUnit) / columnUnit),
  );
}

/** The ray that the tracer has just ended. */
export function describeRay(tracer: Tracer, end: RayEnd, record?: Pick<Ray, 'path' | 'times'>): Ray {
  const { scene, state, launchState } = tracer;
  const [takeoff, azimuth] = anglesOf(headingOf(scene, launchState, tracer.launchRate));
  const [incidence, incidenceAzimuth] = anglesOf(headingOf(scene, state, tracer.stepper.rateAfter));
  const slowness = slownessOf(tracer.scene, state);
  const jacobian = jacobianOf(tracer, state);
  const caustics = causticsAt(tracer, state, tracer.caustics.count);
  const isAnisotropic = tracer.leg.wave.name.startsWith('q');
  const propagator = propagatorOf(tracer);
  return {
    end,
    code: tracer.leg.code,
    time: tracer.time,
    // A medium that made the ray fail may fail again if it is asked.
    amplitude: end === 'failed' ? 0 : strengthAt(tracer, state) / Math.sqrt(jacobian),
    phase: phaseAt(tracer, caustics),
    caustics,
    tStar: tracer.tStar,
    takeoff,
    incidence,
    azimuth,
    incidenceAzimuth,
    position: positionOf(scene, state),
    slowness,
    sourceSlowness: slownessOf(tracer.scene, launchState),
    length: state[tracer.flow.lengthIndex],
    spreading: jacobian * norm(slowness),
    jacobian,
    polarisation: isAnisotropic
      ? Array.from(tracer.polarisation)
      : polarisationOf(tracer.leg.vibration, unit(inSpace(slowness)), tracer.frame()),
    topBounces: tracer.leg.topBounces,
    bottomBounces: tracer.leg.bottomBounces,
    ...(propagator && { propagator }),
    ...(record && { path: record.path, times: record.times }),
  };
}
