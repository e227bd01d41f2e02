// The options that every ray job shares, and the tracer that they describe.
import {
  checkChoice,
  checkRange,
  locateInMedium,
  type Point,
  RaybeamError,
  show,
  showNumber,
} from '../../src/index.js';
import { DormandPrince, Extrapolation, type Stepper } from '../../src/numerics/index.js';
import { type Route, type RouteOptions, waveNamed } from '../interfaces/routes.js';
import type { RayMedium } from '../scene/build.js';
import { clearanceOf, layersAt, type Scene, type Wall } from '../scene/scene.js';
import { fitsKernel, SimdStepper } from '../simd/stepper.js';
import { type JacobianMethod, RayFlow } from './flow.js';
import { Tracer } from './tracer.js';

/** `'simd'` is Dormand-Prince in a WebAssembly kernel. */
export type Integrator = 'simd' | 'dormand-prince' | 'odex';

export interface TracingOptions extends RouteOptions {
  source: Point;
  /** Rays stop at this traveltime. */
  maxTime?: number;
  /** Rays stop once their coefficients multiply to less than this. Default 0.001 in an ocean without a code, and else 0. */
  weakest?: number;
  /** The error allowed in a step, relative to the grid's shortest side. Default 1e-7 on splines of samples, and else 1e-11. */
  tolerance?: number;
  /** Default: `'simd'` if the medium is one isotropic spline or profile, and else `'dormand-prince'`. */
  integrator?: Integrator;
}

export const TRACING_OPTIONS = [
  'source',
  'wave',
  'bounces',
  'code',
  'maxTime',
  'weakest',
  'tolerance',
  'integrator',
];

export interface Extras {
  jacobian?: JacobianMethod;
  propagator?: boolean;
  faintest?: number;
}

/** The scene's coordinates of a point that is in the medium. One that rounding leaves just outside is put on the boundary. */
export function placeIn(medium: RayMedium, scene: Scene, point: Point, label: string): number[] {
  const { grid } = medium;
  const isPlain = medium.kind === 'anisotropic' || (medium.kind === 'isotropic' && !medium.stack);
  if (isPlain) locateInMedium(medium, point, label);
  else grid.locate(point, label);
  const place = grid
    .inOwnLongitudes(point)
    .map((coordinate, axis) =>
      Math.min(Math.max(coordinate * scene.scale[axis], scene.low[axis]), scene.high[axis]),
    );
  for (const side of [0, 1] as const) {
    const layer = side * (scene.layers.length - 1);
    const clearance = clearanceOf(scene, layer, side, Float64Array.from(place));
    if (clearance >= 0) continue;
    place[place.length - 1] += side === 0 ? -clearance : clearance;
    if (isPlain || clearance >= -1e-6 * scene.size) continue;
    const z = showNumber(place[place.length - 1]);
    const name = (scene.walls[layer + side] as Wall).name;
    throw new RaybeamError(
      'outside-grid',
      `${label} at ${show(point)} is ${side === 0 ? 'above' : 'beneath'} the boundary ${show(name)}, which is at z = ${z} there.`,
    );
  }
  return place;
}

export function checkSourceWaves(scene: Scene, source: readonly number[], routes: readonly Route[]): void {
  const waves = layersAt(scene, source).flatMap((layer) => scene.layers[layer].waves);
  const route = routes.find(({ wave }) => !waves.some(({ name }) => name === waveNamed(wave)));
  if (route)
    throw new RaybeamError('invalid-argument', `The source is in a fluid, which has no ${route.wave} wave.`);
}

export function makeTracer(
  scene: Scene,
  options: Omit<TracingOptions, 'source'> & Extras & { code?: unknown },
): { tracer: Tracer; integrator: Integrator } {
  const jacobian = checkChoice('jacobian', options.jacobian ?? 'paraxial', ['paraxial', 'neighbours']);
  const propagator = checkChoice('propagator', options.propagator ?? false, [true, false]);
  const tolerance = checkRange(
    'tolerance',
    options.tolerance ?? (scene.isGridded ? 1e-7 : 1e-11),
    1e-14,
    1e-2,
  );
  const maxTime = checkRange(
    'maxTime',
    options.maxTime ?? Number.POSITIVE_INFINITY,
    Number.MIN_VALUE,
    Number.POSITIVE_INFINITY,
  );
  const weakest = checkRange(
    'weakest',
    options.weakest ?? (scene.isSea && options.code === undefined ? 1e-3 : 0),
    0,
    1,
  );
  const faintest = checkRange('faintest', options.faintest ?? 0, 0, 1);
  const canUseKernel = jacobian === 'paraxial' && fitsKernel(scene);
  const integrator = checkChoice(
    'integrator',
    options.integrator ?? (canUseKernel ? 'simd' : 'dormand-prince'),
    ['simd', 'dormand-prince', 'odex'],
  );
  if (integrator === 'simd' && !canUseKernel) {
    throw new RaybeamError(
      'unsupported',
      'The integrator "simd" takes one isotropic layer on a flat grid, from samples or a profile, with the paraxial Jacobian. Use "dormand-prince".',
    );
  }
  if (propagator && jacobian === 'neighbours')
    throw new RaybeamError('invalid-argument', 'The propagator needs the jacobian "paraxial".');
  if (scene.radius && scene.dimensions === 3 && scene.layers.some(({ waves }) => waves.length > 1))
    throw new RaybeamError(
      'unsupported',
      'On a 3-D geographic grid, rays take fluid layers only: shear polarisations are not followed there.',
    );
  const flow = new RayFlow(scene, { tolerance, jacobian, propagator });
  const stepper: Stepper =
    integrator === 'simd'
      ? new SimdStepper(scene, flow)
      : integrator === 'odex'
        ? new Extrapolation(flow)
        : new DormandPrince(flow);
  return { tracer: new Tracer(scene, flow, stepper, { maxTime, weakest, faintest }), integrator };
}

export function fadedNote(faintest: number): string {
  return `Later arrivals were left out where spreading makes them weaker than ${faintest} of a direct wave. --faintest lowers that limit.`;
}

/** What the caller should know of the scene and of the rays that the tracer has followed. */
export function notesOf({ scene, failure, hasFaded, limits }: Tracer): string[] {
  const thrown = failure instanceof Error ? failure.message : String(failure);
  return [
    ...scene.notes,
    ...(hasFaded ? [fadedNote(limits.faintest)] : []),
    ...(failure === undefined ? [] : [`Some rays failed, because the medium's function threw: ${thrown}`]),
  ];
}
