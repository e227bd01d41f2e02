// The flat elements of a transducer, which lie in the plane z = 0 and face +z.
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkRange,
  isList,
  type Point,
  show,
} from '../../src/index.js';
import { forEachGaussPoint } from '../../src/numerics/index.js';

/** A disc by its `radius`, a rectangle by its `size`, or any polygon by its `outline`. Places are (x, y). */
export interface TransducerElement {
  /** Default (0, 0). An outline is relative to it. */
  centre?: Point;
  radius?: number;
  size?: readonly [number, number];
  outline?: readonly Point[];
  /** Multiplies the drive. Default 1. */
  weight?: number;
  /** Default 0. */
  delay?: number;
}

export interface Element {
  readonly weight: number;
  readonly delay: number;
  /** Opposite corners of a box round it. */
  readonly bounds: readonly [Point, Point];
  /** Visits points about `spacing` apart, with their areas. */
  forEachPoint(spacing: number, visit: (x: number, y: number, area: number) => void): void;
  /** The angle that the element covers of the circle round (x, y). */
  arcAt(x: number, y: number, radius: number): number;
  /** The radii at which that is not smooth. */
  kinksAt(x: number, y: number): number[];
}

type Shape = Omit<Element, 'weight' | 'delay'>;

function discShape([cx, cy]: Point, size: number): Shape {
  return {
    bounds: [
      [cx - size, cy - size],
      [cx + size, cy + size],
    ],
    forEachPoint(spacing, visit) {
      forEachGaussPoint(0, size, size / spacing, (radius, width) => {
        const count = 4 * Math.ceil((Math.PI * radius) / (2 * spacing) + 2);
        for (let nth = 0; nth < count; nth++) {
          const angle = (2 * Math.PI * nth) / count;
          visit(
            cx + radius * Math.cos(angle),
            cy + radius * Math.sin(angle),
            (2 * Math.PI * radius * width) / count,
          );
        }
      });
    },
    arcAt(x, y, radius) {
      const distance = Math.hypot(x - cx, y - cy);
      if (radius <= size - distance) return 2 * Math.PI;
      return (
        2 *
        Math.acos(
          Math.max(-1, Math.min((radius ** 2 + distance ** 2 - size ** 2) / (2 * radius * distance), 1)),
        )
      );
    },
    kinksAt: (x, y) => [-size, size].map((side) => Math.abs(Math.hypot(x - cx, y - cy) + side)),
  };
}

/** Its signed distance from a point, which is positive if the edge runs anticlockwise round it, and its ends along it from the nearest place. */
function edgeFrom(x: number, y: number, [[ax, ay], [bx, by]]: readonly Point[]): [number, number, number] {
  const length = Math.hypot(bx - ax, by - ay);
  const start = ((ax - x) * (bx - ax) + (ay - y) * (by - ay)) / length;
  return [((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / length, start, start + length];
}

/** A polygon is the signed sum of the triangles from any point to its edges. */
function polygonShape(corners: readonly Point[]): Shape {
  const edges = corners
    .map((corner, nth) => [corner, corners[(nth + 1) % corners.length]])
    .filter(([a, b]) => a[0] !== b[0] || a[1] !== b[1]);
  const sense = Math.sign(edges.reduce((total, [a, b]) => total + a[0] * b[1] - a[1] * b[0], 0));
  if (sense === 0) throw badArgument("An element's outline has no area.");
  const [cx, cy] = [0, 1].map(
    (axis) => corners.reduce((total, corner) => total + corner[axis], 0) / corners.length,
  );
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => pick(...corners.map((corner) => corner[axis]))),
  );
  return {
    bounds: [low, high],
    forEachPoint(spacing, visit) {
      for (const [[ax, ay], [bx, by]] of edges) {
        const twiceArea = sense * ((ax - cx) * (by - cy) - (ay - cy) * (bx - cx));
        const reach = Math.max(Math.hypot(ax - cx, ay - cy), Math.hypot(bx - cx, by - cy));
        forEachGaussPoint(0, 1, reach / spacing, (out, width) =>
          forEachGaussPoint(0, 1, (out * Math.hypot(bx - ax, by - ay)) / spacing, (along, length) =>
            visit(
              cx + out * (ax + along * (bx - ax) - cx),
              cy + out * (ay + along * (by - ay) - cy),
              twiceArea * out * width * length,
            ),
          ),
        );
      }
    },
    arcAt: (x, y, radius) =>
      edges.reduce((total, edge) => {
        const [distance, start, end] = edgeFrom(x, y, edge);
        const [from, to] = [start, end].map((along) => Math.atan2(along, Math.abs(distance)));
        const beyond = Math.acos(Math.min(1, Math.abs(distance) / radius) || 0);
        return (
          total +
          sense *
            Math.sign(distance) *
            (to - from - Math.max(0, Math.min(to, beyond) - Math.max(from, -beyond)))
        );
      }, 0),
    kinksAt: (x, y) =>
      edges.flatMap((edge) => {
        const [distance, start, end] = edgeFrom(x, y, edge);
        return [Math.hypot(distance, start), ...(start < 0 && end > 0 ? [Math.abs(distance)] : [])];
      }),
  };
}

function checkPair(name: string, pair: unknown): number[] {
  if (isList(pair) && pair.length === 2 && Array.from(pair).every(Number.isFinite))
    return Array.from(pair as number[]);
  throw badArgument(`${name} must be two finite numbers, for x and y, but is ${show(pair)}.`);
}

function shapeOf(label: string, { centre = [0, 0], radius, size, outline }: TransducerElement): Shape {
  const [cx, cy] = checkPair(`${label}'s centre`, centre);
  if ([radius, size, outline].filter((given) => given !== undefined).length !== 1)
    throw badArgument(`${label} needs one of a radius, a size and an outline.`);
  if (radius !== undefined) return discShape([cx, cy], checkPositive(`${label}'s radius`, radius));
  const [width, height] = checkPair(`${label}'s size`, size ?? [1, 1]).map(
    (side) => checkPositive(`${label}'s size`, side) / 2,
  );
  const corners = outline ?? [
    [-width, -height],
    [width, -height],
    [width, height],
    [-width, height],
  ];
  if (!Array.isArray(corners))
    throw badArgument(`${label}'s outline must be a list of points, but is ${show(corners)}.`);
  return polygonShape(
    corners.map((corner) => checkPair(`${label}'s corner`, corner)).map(([x, y]) => [cx + x, cy + y]),
  );
}

export function elementsOf(given: readonly TransducerElement[]): Element[] {
  if (!Array.isArray(given) || given.length === 0)
    throw badArgument(`elements must list at least one, but is ${show(given)}.`);
  return given.map((element: TransducerElement, nth) => {
    const label = `Element ${nth}`;
    checkOptions(label, element, ['centre', 'radius', 'size', 'outline', 'weight', 'delay']);
    return {
      ...shapeOf(label, element),
      weight: checkRange(`${label}'s weight`, element.weight ?? 1, -1e30, 1e30),
      delay: checkRange(`${label}'s delay`, element.delay ?? 0, 0, Number.MAX_VALUE),
    };
  });
}
