// A fan of rays from a point.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPositive,
  directionOf,
  isList,
  norm,
  type Point,
  RaybeamError,
  show,
  unit,
} from '../src/index.js';
import { type Route, routesOf } from './interfaces/routes.js';
import { type RayMedium, sceneOf } from './scene/build.js';
import { extentOf, speedAt } from './scene/scene.js';
import type { JacobianMethod } from './tracing/flow.js';
import { PathRecorder } from './tracing/path.js';
import { describeRay, type Ray } from './tracing/ray.js';
import {
  checkSourceWaves,
  type Integrator,
  makeTracer,
  notesOf,
  placeIn,
  TRACING_OPTIONS,
  type TracingOptions,
} from './tracing/setup.js';

/** Give at most one of `angles`, `directions` and `count`. Each is of the wavefront's normal, which in an isotropic medium is the ray. */
export interface FanOptions extends TracingOptions {
  /** From +z, in radians. In 3-D there is a ray for each of these at each of the `azimuths`. */
  angles?: ArrayLike<number>;
  azimuths?: ArrayLike<number>;
  /** Vectors of any length. */
  directions?: readonly Point[];
  /** That many rays, spread evenly over all directions. Default 72 in 2-D and 200 in 3-D. */
  count?: number;
  /** What the rays do at interfaces. Without one they go through, and reflect only where they must. */
  code?: string;
  /** Default true. Without paths, memory does not grow with a ray's length. */
  paths?: boolean;
  /** Keep the path at multiples of this time, and at interfaces. */
  timeStep?: number;
  /** Default `'paraxial'`. */
  jacobian?: JacobianMethod;
  propagator?: boolean;
}

export interface RayFan {
  /** One for each direction, in order. */
  readonly rays: Ray[];
  readonly integrator: Integrator;
  /** Warnings, such as that the model is too rough. */
  readonly notes: string[];
}

const MOST_RAYS = 10_000_000;
const MOST_PATH_POINTS = 1_000_000;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

function finiteList(name: string, list: unknown): number[] {
  if (isList(list) && list.length > 0 && Array.from(list).every(Number.isFinite))
    return Array.from(list as number[]);
  throw badArgument(`${name} must be a list of finite numbers, but is ${show(list)}.`);
}

/** The unit normals that the options ask for. */
export function launchDirections(
  { angles, azimuths, directions, count }: Omit<FanOptions, 'source'>,
  dimensions: number,
): number[][] {
  if ([angles, directions, count].filter((option) => option !== undefined).length > 1)
    throw badArgument('Give only one of angles, directions and count.');
  if ((azimuths !== undefined) !== (angles !== undefined && dimensions === 3))
    throw badArgument(
      azimuths === undefined ? 'In 3-D, angles need azimuths.' : 'Azimuths go with angles, and only in 3-D.',
    );
  if (angles !== undefined) {
    const headings = azimuths === undefined ? [undefined] : finiteList('azimuths', azimuths);
    return headings.flatMap((azimuth) =>
      finiteList('angles', angles).map((angle) => directionOf(angle, azimuth)),
    );
  }
  if (directions !== undefined) {
    if (!Array.isArray(directions) || directions.length === 0)
      throw badArgument(`directions must be a list of vectors, but is ${show(directions)}.`);
    return directions.map((direction) => {
      const vector = finiteList('A direction', direction);
      if (vector.length !== dimensions || norm(vector) === 0)
        throw badArgument(`A direction needs ${dimensions} numbers, not all 0, but is ${show(direction)}.`);
      return unit(vector);
    });
  }
  const total = count ?? (dimensions === 2 ? 72 : 200);
  if (!(Number.isInteger(total) && total >= 1 && total <= MOST_RAYS))
    throw badArgument(`count must be a whole number from 1 to ${MOST_RAYS}, but is ${show(count)}.`);
  return Array.from({ length: total }, (_, index) =>
    dimensions === 2
      ? directionOf(Math.PI * ((2 * index + 1) / total - 1))
      : directionOf(Math.acos(1 - (2 * index + 1) / total), GOLDEN_ANGLE * index),
  );
}

function fanRoute(routes: readonly Route[], code: unknown): Route {
  if (Array.isArray(code)) throw badArgument('A fan follows one code, not a list.');
  if (routes[0].head) throw badArgument('A head wave has no fan. Ask allArrivals for it.');
  return code === undefined ? { ...routes[0], turnsBack: 'always' } : routes[0];
}

/** Traces rays from a source. Each ends with a reason, and none that fails stops the others. */
export function traceRays(medium: RayMedium, options: FanOptions): RayFan {
  const scene = sceneOf('traceRays', medium);
  checkOptions('traceRays', options, [
    ...TRACING_OPTIONS,
    'angles',
    'azimuths',
    'directions',
    'count',
    'paths',
    'timeStep',
    'jacobian',
    'propagator',
  ]);
  const source = placeIn(medium, scene, options.source, 'The source');
  const directions = launchDirections(options, scene.dimensions);
  const route = fanRoute(routesOf(scene, options, options.code), options.code);
  checkSourceWaves(scene, source, [route]);
  const keepsPaths = checkChoice('paths', options.paths ?? true, [true, false]);
  const timeStep = options.timeStep === undefined ? undefined : checkPositive('timeStep', options.timeStep);
  if (timeStep && !keepsPaths) throw badArgument('timeStep does nothing without paths.');
  const { tracer, integrator } = makeTracer(scene, options);
  const crossing = Math.min(tracer.limits.maxTime, Math.hypot(...extentOf(scene)) / speedAt(scene, source));
  if (timeStep && crossing / timeStep > MOST_PATH_POINTS)
    throw new RaybeamError(
      'too-large',
      `A ray takes about ${show(crossing)}, which is over ${MOST_PATH_POINTS} times the timeStep.`,
    );

  const rays = directions.map((direction) => {
    const recorder = keepsPaths ? new PathRecorder(scene, source, timeStep) : undefined;
    return describeRay(tracer, tracer.trace(source, direction, route, recorder), recorder);
  });
  return { rays, integrator, notes: notesOf(tracer) };
}
