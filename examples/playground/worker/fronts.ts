// A fan of rays, and the fronts that join neighbouring rays at equal times. Those fold where rays cross.
import { type Medium, type Point, type Ray, traceRays } from 'raybeam';
import type { Segments } from '../jobs.js';
import { fractionsOf, segmentsAlong } from './sampling.js';

const RAY_COUNT = 72;
/** Rays in a guide would go on for ever. */
const MOST_FRONTS = 48;
const FIRST_RAYS = 120;
const MOST_RAYS = 1500;
const ROUNDS = 6;
/** As fractions of the model: neighbours further apart get a ray between them, or in the end are not joined. */
const FINE_GAP = 0.025;
const WIDEST_GAP = 0.08;

interface Lines {
  readonly segments: Segments;
  readonly notes: readonly string[];
}

interface Track {
  readonly angle: number;
  /** Where the ray is at each multiple of the interval, as fractions. */
  readonly points: readonly Point[];
}

/** One reflection, as in layers: a sea's usual twenty would fill the picture. Rays end at a topography. */
function limitsOf({ kind, topography }: Medium, interval: number): { maxTime: number; bounces: number } {
  return { maxTime: MOST_FRONTS * interval, bounces: kind === 'isotropic' && !topography ? 1 : 0 };
}

export function raysOf(medium: Medium, source: Point, interval: number): Lines {
  const { rays, notes } = traceRays(medium, { source, count: RAY_COUNT, ...limitsOf(medium, interval) });
  const paths = rays.map(({ path = [] }) => path);
  return { segments: segmentsAlong(medium.grid, paths), notes };
}

/** A path also has its corners and its end, which lie between the multiples. */
function pointsOnFronts({ path = [], times = [] }: Ray, interval: number): Point[] {
  const points: Point[] = [];
  times.forEach((time, nth) => {
    if (Math.abs(time / interval - points.length) < 1e-9) points.push(path[nth]);
  });
  return points;
}

const gapOf = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function areApart({ points: a }: Track, { points: b }: Track): boolean {
  return a.length !== b.length || a.some((point, front) => gapOf(point, b[front]) > FINE_GAP);
}

export function frontsOf(medium: Medium, source: Point, interval: number): Lines {
  const options = { source, timeStep: interval, ...limitsOf(medium, interval) };
  let angles = Array.from({ length: FIRST_RAYS + 1 }, (_, nth) => Math.PI * ((2 * nth) / FIRST_RAYS - 1));
  const tracks: Track[] = [];
  let notes: string[] | undefined;
  for (let round = 0; round < ROUNDS && angles.length > 0; round++) {
    if (tracks.length + angles.length > MOST_RAYS) break;
    const fan = traceRays(medium, { ...options, angles });
    notes ??= fan.notes;
    for (const [nth, ray] of fan.rays.entries()) {
      const points = pointsOnFronts(ray, interval).map((point) => fractionsOf(medium.grid, point));
      tracks.push({ angle: angles[nth], points });
    }
    tracks.sort((a, b) => a.angle - b.angle);
    angles = tracks
      .slice(1)
      .flatMap((track, nth) => (areApart(tracks[nth], track) ? [(tracks[nth].angle + track.angle) / 2] : []));
  }
  const numbers: number[] = [];
  for (let front = 1; front <= MOST_FRONTS; front++) {
    for (let nth = 1; nth < tracks.length; nth++) {
      const [a, b] = [tracks[nth - 1].points[front], tracks[nth].points[front]];
      if (a && b && gapOf(a, b) < WIDEST_GAP) numbers.push(...a, ...b);
    }
  }
  return { segments: new Float32Array(numbers), notes: notes ?? [] };
}
