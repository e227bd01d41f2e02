// The examples of Chung, Qian, Uhlmann and Zhao (2011) beyond those of the comparison suite, and measures of hulls.
import { Delaunay } from 'd3-delaunay';
import { invertPhaseSpace } from 'raybeam/inverse';
import { circle } from '../../dist/compare/cases/inverse/traveltimes/broken-rays.js';
import {
  DISC,
  MIRROR,
  roomScore,
  startOf,
  UNIT_SQUARE,
} from '../../dist/compare/cases/inverse/traveltimes/phase-space.js';
import { randomStream } from './checks.js';

export { exactRay, exactRays, sourcesOf } from '../../dist/compare/cases/inverse/traveltimes/broken-rays.js';
export { gridOf } from '../../dist/compare/cases/inverse/traveltimes/phase-space.js';
export { circle, startOf };

const { PI, sin, cos, hypot, exp } = Math;

export const ellipse = (x0, z0, a, b) => ({
  curve: (t) => [x0 + a * cos(t), z0 + b * sin(t)],
  level: (x, z) => hypot((x - x0) / a, (z - z0) / b) - 1,
});

export const kite = (x0, z0, size) => ({
  curve: (t) => [x0 + size * (cos(t) + 0.65 * cos(2 * t) - 0.65), z0 + size * 1.5 * sin(t)],
  level(x, z) {
    const sine = (z - z0) / (1.5 * size);
    return hypot((x - x0) / size + 1.3 * sine * sine, sine) - 1;
  },
});

export const flower = {
  curve: (t) => [cos(t), sin(t)].map((part) => 2 + part * (1 + 0.6 * cos(3 * t))),
  level: (x, z) => hypot(x - 2, z - 2) - 1 - 0.6 * cos(3 * Math.atan2(z - 2, x - 2)),
};

/** Each part of each ray's change of state is off by a share that is even in ±`level`. */
export function withNoise(rays, level) {
  const random = randomStream(2011);
  return rays.map(({ entry, exit, time }) => ({
    entry,
    exit: exit.map((part, row) => part + level * (2 * random() - 1) * (part - entry[row])),
    time,
  }));
}

export const curvesOf = ({ obstacles = [] }) => obstacles.map(({ curve }) => curve);

export const modelError = (example, { grid, velocity }, counts = undefined) =>
  roomScore(example, grid, velocity, counts).error;

/** Hausdorff's distance between two polygons. */
export function polygonGap(one, other) {
  const toSide = ([x, z], [ax, az], [bx, bz]) => {
    const along = ((x - ax) * (bx - ax) + (z - az) * (bz - az)) / ((bx - ax) ** 2 + (bz - az) ** 2) || 0;
    const share = Math.min(1, Math.max(0, along));
    return Math.sqrt((x - ax - share * (bx - ax)) ** 2 + (z - az - share * (bz - az)) ** 2);
  };
  const farthest = (from, to) =>
    Math.max(...from.map((point) => Math.min(...to.map((end, nth) => toSide(point, to.at(nth - 1), end)))));
  return Math.max(farthest(one, other), farthest(other, one));
}

export const pointsOf = (curve, count = 200) =>
  Array.from({ length: count }, (_, nth) => curve((2 * PI * nth) / count));

export const convexHull = (points) => Array.from(Delaunay.from(points).hull, (nth) => points[nth]);

/** How far the deepest of a polygon's corners is inside a convex one. It is negative if all are outside. */
export function depthIn(convex, polygon) {
  const depthOf = ([x, z]) =>
    Math.min(
      ...convex.map(([bx, bz], nth) => {
        const [ax, az] = convex.at(nth - 1);
        return ((bz - az) * (x - ax) - (bx - ax) * (z - az)) / hypot(bx - ax, bz - az);
      }),
    );
  return Math.max(...polygon.map(depthOf));
}

/** Inverts from the example's constant start. Obstacles that it calls `hidden` are to be found. */
export function invertExample(example, nodes, rays, options = {}) {
  const obstacles = example.hidden ? { findObstacles: true } : { obstacles: curvesOf(example) };
  return invertPhaseSpace(startOf(example, nodes), { rays, ...obstacles, ...options });
}

/** For each obstacle: the distance from its convex hull to the nearest found one, and how far that cuts into it. */
export function hullErrors(example, hulls) {
  return curvesOf(example).map((curve) => {
    const truth = convexHull(pointsOf(curve));
    const gaps = hulls.map((hull) => polygonGap(hull, truth));
    const gap = Math.min(...gaps);
    return { gap, cut: depthIn(truth, hulls[gaps.indexOf(gap)]) };
  });
}

const KITE_SQUARE = { low: -2, side: 4, start: 0.8 };

export const EXAMPLES = {
  checkerboard: { ...UNIT_SQUARE, sides: 1, speed: (x, z) => 1 + 0.3 * sin(2 * PI * x) * sin(2 * PI * z) },
  mirror: MIRROR,
  disc: DISC,
  kite: {
    ...KITE_SQUARE,
    speed: (x, z) => 1 + 0.1 * sin(0.5 * PI * x) * sin(0.5 * PI * z),
    obstacles: [kite(0, 0, 1)],
  },
  hiddenKite: { ...KITE_SQUARE, hidden: true, speed: () => 1, obstacles: [kite(0, 0, 1)] },
  hiddenKites: {
    ...KITE_SQUARE,
    hidden: true,
    speed: () => 1,
    obstacles: [kite(-0.8, -0.8, 0.35), kite(1, 0.8, 0.35)],
  },
  hiddenEllipse: {
    ...UNIT_SQUARE,
    hidden: true,
    speed: (x, z) => 1 - 0.3 * exp(-2 * ((x - 0.5) ** 2 + (z - 0.5) ** 2)),
    obstacles: [ellipse(0.5, 0.5, 0.2, 0.3)],
  },
  hiddenFlower: {
    ...{ low: 0, side: 4, start: 0.8, hidden: true },
    speed: (x, z) => 1 + 0.2 * sin(hypot(x - 2, z - 2)),
    rim: circle(2, 2, 2),
    obstacles: [flower],
  },
};
