// The examples of Chung, Qian, Uhlmann and Zhao (2011), and their data from a solver that shares nothing with the
// inversion: odex on the formulas, in the ray's angle, with obstacles as level sets.
import { Delaunay } from 'd3-delaunay';
import { Solver } from 'odex';
import { Grid, isotropic } from 'raybeam';
import { invertPhaseSpace } from 'raybeam/inverse';
import { randomStream } from './checks.js';

const { PI, sin, cos, hypot, exp } = Math;

function gradientOf(field, x, z) {
  const step = 1e-5;
  return [
    (field(x + step, z) - field(x - step, z)) / (2 * step),
    (field(x, z + step) - field(x, z - step)) / (2 * step),
  ];
}

/** Each shape has the `curve` that the library takes, and a `level` that is negative inside it. */
export const circle = (x0, z0, radius) => ({
  curve: { centre: [x0, z0], radius },
  level: (x, z) => hypot(x - x0, z - z0) - radius,
});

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

/** Positive between the rim and the obstacles. */
function roomOf({ low, side, rim, obstacles = [] }) {
  const inside = rim
    ? (x, z) => -rim.level(x, z)
    : (x, z) => Math.min(x - low, z - low, low + side - x, low + side - z);
  return [inside, ...obstacles.map(({ level }) => level)];
}

/** The time and the level of the first wall that a piece of ray goes through. */
function firstHit({ x0, x1, f }, levels, spacing) {
  const crossed = (time) => {
    const [x, z] = [f(0, time), f(1, time)];
    return levels.find((level) => level(x, z) < 0);
  };
  const samples = Math.ceil((x1 - x0) / spacing);
  for (let sample = 1; sample <= samples; sample++) {
    let [early, late] = [sample - 1, sample].map((nth) => x0 + ((x1 - x0) * nth) / samples);
    if (!crossed(late)) continue;
    while (late - early > 1e-13) {
      const middle = (early + late) / 2;
      if (crossed(middle)) late = middle;
      else early = middle;
    }
    return { time: early, level: crossed(late) };
  }
}

/** A ray from a point of the rim until it is back there. Its angle is from +z. */
export function exactRay(example, [x, z], angle) {
  const { speed, side, accuracy = 1e-10 } = example;
  const levels = roomOf(example);
  const stateOf = ([x, z, angle]) => [x, z, sin(angle) / speed(x, z), cos(angle) / speed(x, z)];
  const rate = (_, [x, z, angle], out) => {
    const [c, [byX, byZ]] = [speed(x, z), gradientOf(speed, x, z)];
    [out[0], out[1], out[2]] = [c * sin(angle), c * cos(angle), byZ * sin(angle) - byX * cos(angle)];
  };
  const settings = {
    rawFunction: true,
    absoluteTolerance: accuracy,
    relativeTolerance: accuracy,
    initialStepSize: side / 10,
    maxStepSize: side / 4,
  };
  let [time, now] = [0, [x, z, angle]];
  for (let reflections = 0; ; reflections++) {
    for (const segment of new Solver(rate, 3, settings).solutionSegments(time, now)) {
      const hit = firstHit(segment, levels, side / (levels.length > 1 ? 400 : 50));
      if (!hit) continue;
      [time, now] = [hit.time, [0, 1, 2].map((index) => segment.f(index, hit.time))];
      if (hit.level === levels[0])
        return { entry: stateOf([x, z, angle]), exit: stateOf(now), time, reflections };
      now[2] = PI + 2 * Math.atan2(...gradientOf(hit.level, now[0], now[1])) - now[2];
      break;
    }
  }
}

/** Places on the rim, each with the angle that faces inwards. */
export function sourcesOf({ low, side, rim, sides = 4 }, count) {
  if (rim)
    return Array.from({ length: count }, (_, nth) => {
      const [{ centre, radius }, angle] = [rim.curve, (2 * PI * nth) / count];
      return { at: [centre[0] - radius * sin(angle), centre[1] - radius * cos(angle)], inward: angle };
    });
  return Array.from({ length: count }, (_, nth) => {
    const round = (sides * (nth + 0.5)) / count;
    const [edge, along, high] = [Math.floor(round), low + side * (round % 1), low + side];
    const places = [
      [along, low],
      [low, along],
      [along, high],
      [high, along],
    ];
    return { at: places[edge], inward: (edge * PI) / 2 };
  });
}

export function exactRays(example, sources, directions) {
  return sourcesOf(example, sources).flatMap(({ at, inward }) =>
    Array.from({ length: directions }, (_, nth) =>
      exactRay(example, at, inward + PI * ((nth + 0.5) / directions - 0.5)),
    ),
  );
}

/** Each part of each ray's change of state is off by a share that is even in ±`level`. */
export function withNoise(rays, level) {
  const random = randomStream(2011);
  return rays.map(({ entry, exit, time }) => ({
    entry,
    exit: exit.map((part, row) => part + level * (2 * random() - 1) * (part - entry[row])),
    time,
  }));
}

export function gridOf({ low, side }, nodes) {
  return new Grid({ shape: [nodes, nodes], spacing: side / (nodes - 1), origin: low });
}

export const startOf = (example, nodes) =>
  isotropic({ grid: gridOf(example, nodes), velocity: example.start });
export const curvesOf = ({ obstacles = [] }) => obstacles.map(({ curve }) => curve);

/** The relative L² error over the nodes between the rim and the obstacles, or over those of them that `counts`. */
export function modelError(example, { grid, velocity }, counts = (_node) => true) {
  const levels = roomOf(example);
  let [error, size] = [0, 0];
  for (let node = 0; node < grid.size; node++) {
    const [x, z] = grid.position(node);
    if (levels.some((level) => level(x, z) < -1e-9) || !counts(node)) continue;
    error += (velocity[node] - example.speed(x, z)) ** 2;
    size += example.speed(x, z) ** 2;
  }
  return Math.sqrt(error / size);
}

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

const UNIT_SQUARE = { low: 0, side: 1, start: 0.8 };
const KITE_SQUARE = { low: -2, side: 4, start: 0.8 };

export const EXAMPLES = {
  checkerboard: { ...UNIT_SQUARE, sides: 1, speed: (x, z) => 1 + 0.3 * sin(2 * PI * x) * sin(2 * PI * z) },
  mirror: {
    ...UNIT_SQUARE,
    speed: (x, z) => 1 + 0.2 * sin(2 * PI * x) * sin(PI * z),
    obstacles: [circle(0.5, 0.5, 0.3)],
  },
  disc: {
    ...UNIT_SQUARE,
    start: 0.6,
    speed: (x, z) => 1 + 0.3 * cos(hypot(x - 0.5, z - 0.5)),
    rim: circle(0.5, 0.5, 0.4),
  },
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
