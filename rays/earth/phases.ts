// Named seismic phases in a 1-D Earth, by the same tracer and search as in any other medium.
import type { EarthLayers } from '../../src/datasets/index.js';
import {
  anglesOf,
  checkChoice,
  checkOptions,
  checkRange,
  EARTH_RADIUS_KM,
  isList,
  isSolid,
  RADIANS_PER_DEGREE,
  RaybeamError,
  show,
} from '../../src/index.js';
import { EigenraySearch } from '../search/eigenrays.js';
import { LaunchMesh } from '../search/launch-mesh.js';
import type { Arrival, Ray } from '../tracing/ray.js';
import { makeTracer } from '../tracing/setup.js';
import { type Landmarks, routeOfPhase } from './phase-names.js';
import { earthScene, isFluid, type Shell, shellsOf } from './scene.js';

export interface PhaseOptions {
  /** Such as P, pP, ScS or PKIKP. */
  phases: readonly string[];
  /** The source's, in km. */
  depth: number;
  /** To each receiver on the surface, in degrees from 0 to 180. */
  distances: ArrayLike<number>;
  /** Default true. */
  paths?: boolean;
}

/** Its angles are from the local downward vertical, and its amplitude is the incident wave's displacement, per km. */
export interface PhaseArrival extends Arrival {
  readonly name: string;
  /** In seconds for each degree of distance. */
  readonly rayParameter: number;
  /** It went round the other way, over more than 180°. */
  readonly isLongWay: boolean;
  /** Points of distance in degrees and depth in km, and the time at each. */
  readonly path?: number[][];
  readonly times?: number[];
}

export interface PhaseLists {
  /** For each distance, earliest first. */
  readonly arrivals: PhaseArrival[][];
  /** The indices of the distances at which none of the phases arrives. */
  readonly shadowed: number[];
  readonly notes: string[];
}

const TOLERANCE = 1e-9;

function landmarksOf(shells: readonly Shell[]): Landmarks {
  const outerCore = shells.findIndex(
    (shell, index) => index > 0 && isFluid(shell) && !isFluid(shells[index - 1]),
  );
  const innerCore =
    outerCore < 0 ? -1 : shells.findIndex((shell, index) => index > outerCore && !isFluid(shell));
  return {
    surface: 0,
    foot: shells.length,
    ...(outerCore > 0 && { outerCore }),
    ...(innerCore > 0 && { innerCore }),
  };
}

/** The main phases that a model can have. */
export function usualPhases({ rows, radius = EARTH_RADIUS_KM }: EarthLayers): string[] {
  const { outerCore, innerCore } = landmarksOf(shellsOf(rows, radius));
  return [
    ...['p', 's', 'P', 'S', 'pP', 'sP', 'sS', 'PP', 'SS'],
    ...(outerCore ? ['PcP', 'ScS', 'PKP', 'SKS'] : []),
    ...(innerCore ? ['PKiKP', 'PKIKP'] : []),
  ];
}

/** The take-off angles of the rays that turn just above each row. Between those, the distance is a smooth function of the angle. */
function turningAngles(
  shells: readonly Shell[],
  radius: number,
  sourceSlowness: number,
  waves: readonly string[],
): number[] {
  const rows = shells.flatMap(({ upper, lower }) => [upper, lower]);
  const sines = rows.flatMap((row) =>
    waves.map((wave) => (radius - row.depth) / (wave === 'S' ? row.S : row.P) / sourceSlowness),
  );
  return sines
    .filter((sine) => sine > 0 && sine < 1)
    .flatMap((sine) => [Math.asin(sine) + 1e-7, Math.PI - Math.asin(sine) - 1e-7]);
}

function inDegreesAndDepth(path: readonly number[][], radius: number): number[][] {
  let travelled = 0;
  return path.map(([x, z]) => {
    const angle = Math.atan2(x, -z) / RADIANS_PER_DEGREE;
    travelled = angle + 360 * Math.ceil((travelled - angle - 90) / 360);
    return [travelled + 0, Math.max(0, radius - Math.hypot(x, z))];
  });
}

function phaseArrivalOf(name: string, ray: Ray, radius: number, sourceRadius: number): PhaseArrival {
  const { time, amplitude, phase, caustics, tStar, takeoff, position, slowness, path, times } = ray;
  const [x, z] = position.map((part) => part / Math.hypot(...position));
  const [incidence] =
    time > 0
      ? anglesOf([Math.abs(slowness[1] * x - slowness[0] * z), -slowness[0] * x - slowness[1] * z])
      : [0];
  const isLongWay = x < -1e-9;
  const azimuth = isLongWay ? 1.5 * Math.PI : Math.PI / 2;
  return {
    ...{
      name,
      time,
      amplitude,
      phase,
      caustics,
      tStar,
      takeoff: Math.abs(takeoff),
      incidence,
      azimuth,
      incidenceAzimuth: azimuth,
      isLongWay,
    },
    rayParameter: Math.abs(ray.sourceSlowness[0]) * sourceRadius * RADIANS_PER_DEGREE,
    ...(path && { path: inDegreesAndDepth(path, radius), times }),
  };
}

/** The model must be as a file's reader leaves it, also if the caller made it. */
function checkRows({ rows, radius = EARTH_RADIUS_KM }: EarthLayers): void {
  const fault = rows.findIndex(({ depth, P, S, density, qp = 0, qs = 0 }, index) => {
    const hasDensity = rows[0].density === undefined ? density === undefined : Number(density) > 0;
    const isInOrder = depth >= (rows[index - 1]?.depth ?? depth) && depth <= radius;
    return !(isInOrder && S >= 0 && isSolid(P, S) && Number.isFinite(P) && hasDensity && qp >= 0 && qs >= 0);
  });
  if (fault < 0 && rows.length > 1 && rows[0].depth < rows[rows.length - 1].depth) return;
  throw new RaybeamError(
    'invalid-medium',
    fault < 0
      ? 'A 1-D model needs rows at two depths or more.'
      : `The model's row at depth ${show(rows[fault].depth)} is impossible. Depths must not fall, Vs must be from 0 to 0.866 Vp, a density positive, and a Q not negative.`,
  );
}

/** Finds every arrival of each named phase at each distance. */
export function phaseArrivals(earth: EarthLayers, options: PhaseOptions): PhaseLists {
  if (!Array.isArray(earth?.rows))
    throw new RaybeamError(
      'invalid-argument',
      `phaseArrivals takes a model from readEarthModel first, but got ${show(earth)}.`,
    );
  checkOptions('phaseArrivals', options, ['phases', 'depth', 'distances', 'paths']);
  if (
    !Array.isArray(options.phases) ||
    !isList(options.distances) ||
    options.phases.length * options.distances.length === 0
  )
    throw new RaybeamError(
      'invalid-argument',
      'phases and distances must be lists, with at least one item each.',
    );
  checkRows(earth);
  const radius = earth.radius ?? EARTH_RADIUS_KM;
  const shells = shellsOf(earth.rows, radius);
  const landmarks = landmarksOf(shells);
  const [top, floor] = [
    shells[0].upper.depth,
    shells[(landmarks.outerCore ?? shells.length) - 1].lower.depth,
  ];
  const depth = checkRange('The depth, which must be above any core,', options.depth, top, floor);
  const distances = Array.from(options.distances, (distance) =>
    checkRange('A distance in degrees', distance, 0, 180),
  );
  const phases = [...new Set(options.phases)].map((name) => ({ name, ...routeOfPhase(name, landmarks) }));
  const keepsPaths = checkChoice('paths', options.paths ?? true, [true, false]);
  const scene = earthScene(shells, radius);

  // Rays leave towards +x only, so those that go the long way round arrive at the mirror image.
  const stations = distances.flatMap((distance, index) =>
    (distance % 180 === 0 ? [1] : [1, -1]).map((side) => {
      const angle = distance * RADIANS_PER_DEGREE;
      return {
        index,
        point: [side * Math.sin(angle), -Math.cos(angle)].map((part) => part * (radius - top)),
      };
    }),
  );
  const { tracer } = makeTracer(scene, { tolerance: TOLERANCE });
  const arrivals = distances.map((): PhaseArrival[] => []);
  const notes = new Set<string>();
  for (const { name, route, leavesUpwards } of phases) {
    const shell = shells.find(({ upper, lower }) =>
      leavesUpwards
        ? upper.depth < depth && depth <= lower.depth
        : upper.depth <= depth && depth < lower.depth,
    );
    if (!shell || (depth === floor && !leavesUpwards)) continue;
    const [above, beneath] = [shell.upper, shell.lower].map((row) => (route.wave === 'S' ? row.S : row.P));
    const speed =
      above + ((beneath - above) * (depth - shell.upper.depth)) / (shell.lower.depth - shell.upper.depth);
    const waves = [...new Set([route.wave, ...route.events.map(({ wave }) => wave ?? route.wave)])];
    // A horizontal ray counts as leaving downwards.
    const angleRange: [number, number] = leavesUpwards
      ? [Math.PI / 2 + 1e-7, Math.PI]
      : [0, Math.PI / 2 - 1e-12];
    const mesh = new LaunchMesh(
      2,
      { angleRange, count: 64 },
      turningAngles(shells, radius, (radius - depth) / speed, waves),
    );
    const found = new EigenraySearch(
      tracer,
      [0, depth - radius],
      stations.map(({ point }) => point),
      mesh,
      keepsPaths,
    ).run([route]);
    for (const note of found.notes) notes.add(`${name}: ${note}`);
    found.arrivals.forEach((rays, station) => {
      arrivals[stations[station].index].push(
        ...rays.map((ray) => phaseArrivalOf(name, ray, radius, radius - depth)),
      );
    });
  }
  return {
    arrivals: arrivals.map((list) => list.sort((a, b) => a.time - b.time)),
    shadowed: arrivals.flatMap((list, index) => (list.length === 0 ? [index] : [])),
    notes: [...notes],
  };
}
