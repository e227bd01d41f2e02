// Meshes of the usual apertures. In 2-D each is its section: a segment, an arc or a circle.
import { Delaunay } from 'd3-delaunay';
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPositive,
  checkRange,
  cross,
  isList,
  type Point,
  RaybeamError,
  show,
  unit,
} from '../../src/index.js';
import { Surface } from './surface.js';

export interface ShapeOptions {
  centre: Point;
  /** About the distance between vertices. Half the grid's spacing is ample. */
  spacing: number;
}

export interface DiscOptions extends ShapeOptions {
  radius: number;
  /** Where its front faces. Default +z. */
  normal?: Point;
  /** Makes it a spherical bowl, whose focus is this far in front of its centre. */
  focalLength?: number;
}

export interface RectangleOptions extends ShapeOptions {
  /** The two sides, as vectors. Its front faces their cross product. */
  sides: readonly [Point, Point];
}

export interface SphereOptions extends ShapeOptions {
  radius: number;
  /** Default `'inward'`. */
  facing?: 'inward' | 'outward';
}

const MOST_VERTICES = 4e6;

function checkVector(name: string, vector: unknown, lengths: readonly number[]): number[] {
  if (isList(vector) && lengths.includes(vector.length) && Array.from(vector).every(Number.isFinite))
    return Array.from(vector as number[]);
  throw badArgument(`${name} must be ${lengths.join(' or ')} finite numbers, but is ${show(vector)}.`);
}

function checkVertexCount(count: number): void {
  if (count > MOST_VERTICES)
    throw new RaybeamError(
      'too-large',
      `The mesh would have ${Math.round(count)} vertices, and the limit is ${MOST_VERTICES}. Give a larger spacing.`,
    );
}

function displaced(origin: Point, directions: readonly Point[], distances: readonly number[]): number[] {
  return origin.map((start, axis) =>
    distances.reduce((total, distance, nth) => total + distance * directions[nth][axis], start),
  );
}

/** Right-handed axes, of which the last is the normal. */
function frameOf(normal: Point): Point[] {
  const n = unit(normal);
  if (n.length === 2) return [[n[1], -n[0]], n];
  const first = unit(Math.abs(n[1]) < 0.9 ? [n[2], 0, -n[0]] : [n[1], -n[0], 0]);
  return [first, cross(n, first), n];
}

/** Rings round the origin of a plane, one unit apart, with `countOf(ring)` points each, and their anticlockwise triangles. */
function ringMesh(
  rings: number,
  countOf: (ring: number) => number,
  radiusOf: (ring: number) => number,
): { places: [number, number][]; elements: number[][] } {
  const places = Array.from({ length: rings + 1 }, (_, ring) => {
    const count = ring === 0 ? 1 : countOf(ring);
    return Array.from({ length: count }, (_, nth): [number, number] => [
      ring,
      (2 * Math.PI * (nth + (ring % 2) / 2)) / count,
    ]);
  }).flat();
  const { triangles } = Delaunay.from(
    places.map(([ring, angle]): [number, number] => [
      radiusOf(ring) * Math.cos(angle),
      radiusOf(ring) * Math.sin(angle),
    ]),
  );
  return {
    places,
    elements: Array.from({ length: triangles.length / 3 }, (_, nth) =>
      Array.from(triangles.subarray(3 * nth, 3 * nth + 3)).reverse(),
    ),
  };
}

function chain(count: number, isClosed: boolean): number[][] {
  return Array.from({ length: count }, (_, nth) => [nth, isClosed ? (nth + 1) % count : nth + 1]);
}

export function disc(options: DiscOptions): Surface {
  checkOptions('disc', options, ['centre', 'spacing', 'radius', 'normal', 'focalLength']);
  const centre = checkVector('centre', options.centre, [2, 3]);
  const normal = checkVector(
    'normal',
    options.normal ?? centre.map((_, axis) => Number(axis === centre.length - 1)),
    [centre.length],
  );
  if (Math.hypot(...normal) === 0) throw badArgument('normal must not be 0.');
  const [radius, spacing] = [
    checkPositive('radius', options.radius),
    checkPositive('spacing', options.spacing),
  ];
  const curvature =
    options.focalLength === undefined
      ? 0
      : 1 / checkRange('focalLength', options.focalLength, radius, Number.MAX_VALUE);
  const arc = curvature ? Math.asin(Math.min(1, radius * curvature)) / curvature : radius;
  const rings = Math.max(2, Math.ceil(arc / spacing));
  checkVertexCount(Math.PI * rings ** (centre.length - 1));
  const frame = frameOf(normal);
  /** How far out and how far forward a ring lies. */
  const profile = (ring: number): number[] => {
    const along = (arc * ring) / rings;
    return curvature
      ? [Math.sin(along * curvature) / curvature, (1 - Math.cos(along * curvature)) / curvature]
      : [along, 0];
  };
  if (centre.length === 2) {
    const vertices = Array.from({ length: 2 * rings + 1 }, (_, nth) =>
      displaced(centre, frame, profile(nth - rings)),
    );
    return new Surface({ vertices, elements: chain(2 * rings, false) });
  }
  const { places, elements } = ringMesh(
    rings,
    (ring) => 6 * ring,
    (ring) => ring,
  );
  // The polygon is widened to have the circle's area.
  const widening = Math.sqrt(Math.PI / (3 * rings) / Math.sin(Math.PI / (3 * rings)));
  const vertices = places.map(([ring, angle]) => {
    const [out, forward] = profile(ring);
    return displaced(centre, frame, [
      widening * out * Math.cos(angle),
      widening * out * Math.sin(angle),
      forward,
    ]);
  });
  return new Surface({ vertices, elements });
}

export function rectangle(options: RectangleOptions): Surface {
  checkOptions('rectangle', options, ['centre', 'spacing', 'sides']);
  const centre = checkVector('centre', options.centre, [3]);
  const sides = [0, 1].map((nth) => checkVector(`Side ${nth}`, options.sides?.[nth], [3]));
  const [across, along] = sides.map((side) =>
    Math.max(1, Math.ceil(Math.hypot(...side) / checkPositive('spacing', options.spacing))),
  );
  checkVertexCount(across * along);
  const vertices = Array.from({ length: (across + 1) * (along + 1) }, (_, nth) =>
    displaced(centre, sides, [
      Math.floor(nth / (along + 1)) / across - 0.5,
      (nth % (along + 1)) / along - 0.5,
    ]),
  );
  const elements = Array.from(
    { length: across * along },
    (_, cell) => cell + Math.floor(cell / along),
  ).flatMap((corner) => [
    [corner, corner + along + 1, corner + along + 2],
    [corner, corner + along + 2, corner + 1],
  ]);
  return new Surface({ vertices, elements });
}

export function sphere(options: SphereOptions): Surface {
  checkOptions('sphere', options, ['centre', 'spacing', 'radius', 'facing']);
  const centre = checkVector('centre', options.centre, [2, 3]);
  const radius = checkPositive('radius', options.radius);
  const isInward = checkChoice('facing', options.facing ?? 'inward', ['inward', 'outward']) === 'inward';
  const rings = Math.max(4, Math.ceil((Math.PI * radius) / checkPositive('spacing', options.spacing)));
  checkVertexCount(2 * rings ** (centre.length - 1));
  const turned = (directions: Point[], elements: number[][]): Surface =>
    new Surface({
      vertices: directions.map((direction) => displaced(centre, [direction], [radius])),
      elements: isInward ? elements : elements.map((element) => element.toReversed()),
    });
  if (centre.length === 2)
    return turned(
      Array.from({ length: 2 * rings }, (_, nth) => [
        Math.cos((Math.PI * nth) / rings),
        Math.sin((Math.PI * nth) / rings),
      ]),
      chain(2 * rings, true),
    );
  // Stereographic projection keeps circles, so Delaunay's triangles in the plane are those on the sphere. A fan closes the far pole.
  const polar = (ring: number): number => (Math.PI * ring) / rings;
  const countOf = (ring: number): number => Math.round(2 * rings * Math.sin(polar(ring)));
  const { places, elements } = ringMesh(rings - 1, countOf, (ring) => Math.tan(polar(ring) / 2));
  const [pole, last] = [places.length, countOf(rings - 1)];
  const fan = chain(last, true).map(([from, to]) => [pole - last + to, pole - last + from, pole]);
  const directions = [...places, [rings, 0]].map(([ring, angle]) => [
    Math.sin(polar(ring)) * Math.cos(angle),
    Math.sin(polar(ring)) * Math.sin(angle),
    -Math.cos(polar(ring)),
  ]);
  return turned(directions, [...elements, ...fan]);
}
