// Every arrival from a source: at receivers, or at all nodes of the grid.
import {
  checkChoice,
  checkOptions,
  checkRange,
  type Grid,
  type Point,
  RaybeamError,
  show,
} from '../src/index.js';
import { defaultResolution, WavefrontConstruction } from './fronts/construction.js';
import { ArrivalStore } from './fronts/store.js';
import { type MultivaluedTable, tableOf } from './fronts/table.js';
import { nodesOf, type Targets } from './fronts/targets.js';
import { type Route, routesOf } from './interfaces/routes.js';
import { type RayMedium, sceneOf } from './scene/build.js';
import { extentOf, speedAt } from './scene/scene.js';
import { EigenraySearch } from './search/eigenrays.js';
import { LAUNCH_OPTIONS, LaunchMesh, type LaunchOptions } from './search/launch-mesh.js';
import { PointIndex } from './search/point-index.js';
import type { NamedArrival, Ray } from './tracing/ray.js';
import {
  checkSourceWaves,
  makeTracer,
  notesOf,
  placeIn,
  TRACING_OPTIONS,
  type TracingOptions,
} from './tracing/setup.js';
import type { Tracer } from './tracing/tracer.js';

export interface MultivaluedOptions extends TracingOptions, LaunchOptions {
  /** Only the paths that these codes name. Without any, all unconverted paths of up to `bounces` reflections. */
  code?: string | readonly string[];
  /** For wavefronts: the greatest distance between rays, and between fronts. Default about 2 cells, or 4 in 3-D. */
  resolution?: number;
  /** Rays that have met a caustic stop once spreading makes them this much weaker than in a uniform medium. Default 0.02. */
  faintest?: number;
}

export interface MultivaluedTableOptions extends MultivaluedOptions {
  method?: 'wavefront';
}

export interface AllArrivalsOptions extends MultivaluedOptions {
  receivers: readonly Point[];
  /** `'rays'` (default) finds each ray itself. `'wavefront'` interpolates between rays, which suits many receivers. */
  method?: 'rays' | 'wavefront';
  /** For rays: whether to keep each one's path. Default true. */
  paths?: boolean;
}

export interface ArrivalLists<Item extends NamedArrival = NamedArrival> {
  /** The algorithm that ran. */
  readonly method: string;
  /** For each receiver, earliest first. */
  readonly arrivals: Item[][];
  /** The indices of the receivers that no ray reaches. */
  readonly shadowed: number[];
  /** Warnings, such as that the model is too rough or that arrivals may be missing. */
  readonly notes: string[];
}

export const FAINTEST = 0.02;
const SHARED_OPTIONS = [...TRACING_OPTIONS, ...LAUNCH_OPTIONS, 'method', 'resolution', 'faintest'];

interface Job {
  readonly medium: RayMedium;
  readonly tracer: Tracer;
  readonly source: number[];
  readonly routes: Route[];
  readonly mesh: LaunchMesh;
}

function jobOf(
  caller: string,
  medium: RayMedium,
  options: MultivaluedOptions,
  known: readonly string[],
): Job {
  const scene = sceneOf(caller, medium);
  checkOptions(caller, options, known);
  const source = placeIn(medium, scene, options.source, 'The source');
  const routes = routesOf(scene, options, options.code);
  checkSourceWaves(scene, source, routes);
  return {
    medium,
    source,
    routes,
    mesh: new LaunchMesh(scene.dimensions, options),
    tracer: makeTracer(scene, { ...options, faintest: options.faintest ?? FAINTEST }).tracer,
  };
}

function frontResolution({ tracer, routes }: Job, { resolution }: MultivaluedOptions, grid: Grid): number {
  if (routes.some(({ head }) => head))
    throw new RaybeamError('unsupported', 'Wavefronts have no head waves. Use the method "rays" for those.');
  const longest = Math.max(...extentOf(tracer.scene));
  return resolution === undefined
    ? defaultResolution(grid, tracer)
    : checkRange('resolution', resolution, 1e-5 * longest, longest);
}

function constructFronts(
  job: Job,
  options: MultivaluedOptions,
  targets: Targets,
  emit: (target: number, arrival: NamedArrival) => void,
  grid = job.medium.grid,
): string[] {
  const { medium, tracer, source, routes, mesh } = job;
  const resolution = frontResolution(job, options, grid);
  const speed = medium.kind === 'isotropic' ? medium.maxVelocity : 1.5 * speedAt(tracer.scene, source);
  return new WavefrontConstruction(tracer, source, mesh, resolution, speed).run(routes, targets, emit);
}

/** A sea's default count of bounces may cut off arrivals that are still strong. */
function notesOfJob({ tracer }: Job, { bounces, code }: MultivaluedOptions): string[] {
  const { isSea, defaultBounces } = tracer.scene;
  const isCut = isSea && tracer.hasBouncedOut && (bounces ?? code) === undefined;
  return [
    ...notesOf(tracer),
    ...(isCut
      ? [`Paths of more than ${defaultBounces} reflections were left out. bounces changes that.`]
      : []),
  ];
}

function refuseUnused(method: string, name: string, value: unknown): void {
  if (value !== undefined)
    throw new RaybeamError(
      'invalid-argument',
      `${name} does nothing with the method "${method}". Leave it out.`,
    );
}

/** Refuses the options that a search by this method would, and traces nothing. */
export function checkSearch(
  medium: RayMedium,
  method: 'rays' | 'wavefront',
  options: MultivaluedOptions,
): void {
  const job = jobOf('allArrivals', medium, options, SHARED_OPTIONS);
  if (method === 'rays') refuseUnused(method, 'resolution', options.resolution);
  else frontResolution(job, options, medium.grid);
}

/** Finds every arrival at each receiver. Two rays with equal times are two arrivals. */
export function allArrivals(
  medium: RayMedium,
  options: AllArrivalsOptions & { method?: 'rays' },
): ArrivalLists<Ray>;
export function allArrivals(medium: RayMedium, options: AllArrivalsOptions): ArrivalLists;
export function allArrivals(medium: RayMedium, options: AllArrivalsOptions): ArrivalLists {
  const job = jobOf('allArrivals', medium, options, [...SHARED_OPTIONS, 'receivers', 'paths']);
  const { tracer, source, routes, mesh } = job;
  const method = checkChoice('method', options.method ?? 'rays', ['rays', 'wavefront']);
  if (!Array.isArray(options.receivers) || options.receivers.length === 0)
    throw new RaybeamError(
      'invalid-argument',
      `receivers must be a list of points, but is ${show(options.receivers)}.`,
    );
  const receivers = options.receivers.map((point, index) =>
    placeIn(medium, tracer.scene, point, `Receiver ${index}`),
  );
  let found: { arrivals: NamedArrival[][]; notes: string[] };
  if (method === 'rays') {
    refuseUnused(method, 'resolution', options.resolution);
    found = new EigenraySearch(
      tracer,
      source,
      receivers,
      mesh,
      checkChoice('paths', options.paths ?? true, [true, false]),
    ).run(routes);
  } else {
    refuseUnused(method, 'paths', options.paths);
    const lists = receivers.map((): NamedArrival[] => []);
    const notes = constructFronts(job, options, new PointIndex(receivers), (receiver, arrival) =>
      lists[receiver].push(arrival),
    );
    found = { arrivals: lists.map((list) => list.sort((a, b) => a.time - b.time)), notes };
  }
  const shadowed = found.arrivals.flatMap((list, receiver) => (list.length === 0 ? [receiver] : []));
  return { method, arrivals: found.arrivals, shadowed, notes: [...notesOfJob(job, options), ...found.notes] };
}

/** Finds every arrival at each node of the medium's grid. */
export function multivaluedTable(medium: RayMedium, options: MultivaluedTableOptions): MultivaluedTable {
  const job = jobOf('multivaluedTable', medium, options, SHARED_OPTIONS);
  const method = checkChoice('method', options.method ?? 'wavefront', ['wavefront']);
  const { grid } = medium;
  const store = new ArrivalStore();
  const notes = constructFronts(job, options, nodesOf(grid, job.tracer.scene), store.add);
  return tableOf({
    grid,
    method,
    ...store.sorted(grid.size),
    notes: [...notesOfJob(job, options), ...notes],
  });
}

/** Reports every arrival at each node of a grid that spans the medium's, and keeps none. Returns the notes. */
export function visitArrivals(
  medium: RayMedium,
  grid: Grid,
  options: MultivaluedOptions,
  visit: (node: number, arrival: NamedArrival) => void,
): string[] {
  const job = jobOf('visitArrivals', medium, options, SHARED_OPTIONS);
  const notes = constructFronts(job, options, nodesOf(grid, job.tracer.scene), visit, grid);
  return [...notesOfJob(job, options), ...notes];
}
