import { expect } from 'chai';
import { Grid } from 'raybeam';
import { centroidOf } from '../../dist/inverse/photoacoustic/neumann/element.js';
import { GridInterior } from '../../dist/inverse/photoacoustic/neumann/grid-interior.js';
import { harmonicExtension } from '../../dist/inverse/photoacoustic/neumann/harmonic-extension.js';
import { Leapfrog, wholeForce } from '../../dist/inverse/photoacoustic/neumann/interior.js';
import { meshOf } from '../../dist/inverse/photoacoustic/neumann/mesh.js';
import { MeshInterior } from '../../dist/inverse/photoacoustic/neumann/mesh-interior.js';
import { Polygon, twiceArea } from '../../dist/inverse/photoacoustic/neumann/polygon.js';
import { regionOf } from '../../dist/inverse/photoacoustic/neumann/region.js';
import { forEachGaussPoint } from '../../dist/src/numerics/index.js';
import { below, randomStream } from '../support/checks.js';
import {
  centred,
  cubeFaces,
  NOTCHED,
  pointsAlong,
  ringOfNodes,
  shuffled,
  trefoil,
  wavy,
} from '../support/neumann.js';
import { ringOf } from '../support/photoacoustics.js';
import { onNodes } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

const dot = (a, b) => a.reduce((total, value, at) => total + value * b[at], 0);

/** Degree 0 stands for the grid form. */
function interiorOf(fluid, outline, degree, size) {
  const { enclosure, nodes } = regionOf(fluid.grid, [], outline);
  return degree === 0
    ? new GridInterior(fluid, enclosure, nodes)
    : new MeshInterior(fluid, meshOf(enclosure.polygon, size), degree, nodes);
}

describe('the harmonic extension', () => {
  const harmonic = ([x, z]) => x * x - z * z + x;
  async function errorOf(outline, degree, size) {
    const spacing = degree === 0 ? size : 0.07;
    const grid = centred(2 * Math.round(1.1 / spacing), spacing);
    const interior = interiorOf({ grid, speed: 1, density: 1 }, outline, degree, size);
    const boundary = Float64Array.from(interior.points, harmonic);
    const values = interior.onGrid(await harmonicExtension(interior, boundary, 1e-10), boundary);
    const nodes = [...values.keys()].filter((node) => values[node] !== 0);
    expect(nodes.length * spacing ** 2).to.be.closeTo(new Polygon(outline).area, 0.2);
    return relativeError(
      nodes.map((node) => values[node]),
      nodes.map((node) => harmonic(grid.position(node))),
    );
  }

  for (const [name, outline] of Object.entries({ disc: ringOf(200, 1), trefoil: trefoil(200) }))
    it(`is of second order on the grid and with degree 1, and exact with degree 2: ${name}`, async () => {
      for (const [degree, size] of [
        [0, 0.08],
        [1, 0.3],
      ]) {
        const [coarse, fine] = [
          await errorOf(outline, degree, size),
          await errorOf(outline, degree, size / 2),
        ];
        below(`degree ${degree}`, fine, degree === 0 ? 3e-4 : 3e-3);
        below('fine over coarse', fine / coarse, 2 ** -1.7);
      }
      below('degree 2', await errorOf(outline, 2, 0.3), 1e-8);
    });
});

describe('the interior waves', () => {
  /** The square from 0 to 1, in right triangles. */
  function squareMesh(count) {
    const at = (i, j) => i * (count + 1) + j;
    const cells = (length) =>
      [...Array(length ** 2).keys()].map((nth) => [Math.floor(nth / length), nth % length]);
    return {
      vertices: cells(count + 1).map((cell) => cell.map((index) => index / count)),
      triangles: cells(count).flatMap(([i, j]) => [
        [at(i, j), at(i + 1, j), at(i + 1, j + 1)],
        [at(i, j), at(i + 1, j + 1), at(i, j + 1)],
      ]),
    };
  }

  /** The coefficients of the nearest field in L2, by Gauss's points in each third of each triangle. */
  function projected({ element, places, signs, corners, mass }, field) {
    const rule = [];
    forEachGaussPoint(0, 1, 1, (a, outer) =>
      forEachGaussPoint(0, 1 - a, 1, (b, inner) =>
        rule.push([a, b, element.masses.map((_, nth) => outer * inner * element.value(nth, a, b))]),
      ),
    );
    const sums = new Float64Array(mass.length);
    for (let third = 0; third < 3 * corners.length; third++) {
      const own = corners[Math.floor(third / 3)];
      const [from, to, centre] = [own[third % 3], own[(third + 1) % 3], centroidOf(own)];
      for (const [a, b, weights] of rule) {
        const value =
          twiceArea(from, to, centre) *
          field(...from.map((part, axis) => (1 - a - b) * part + a * to[axis] + b * centre[axis]));
        for (let nth = 0, at = third * weights.length; nth < weights.length; nth++, at++)
          if (places[at] < sums.length) sums[places[at]] += signs[at] * weights[nth] * value;
      }
    }
    return sums.map((sum, at) => sum / mass[at]);
  }

  /** The error of sin πx sin πz cos √2πt at t = 0.6. */
  function standingError(degree, count) {
    const grid = new Grid({ shape: [17, 19], spacing: [0.0587, 0.0521], origin: [0.031, 0.029] });
    const interior = new MeshInterior(
      { grid, speed: 1, density: 1 },
      squareMesh(count),
      degree,
      Int32Array.from(Array(grid.size).keys()),
    );
    const mode = (x, z) => Math.sin(Math.PI * x) * Math.sin(Math.PI * z);
    const [steps, walls] = [Math.ceil(2.4 / interior.stableStep), new Float64Array(interior.points.length)];
    const leapfrog = new Leapfrog(interior, 0.6 / steps);
    const start = projected(interior, mode);
    leapfrog.now.set(start);
    leapfrog.before.set(start.map((value) => value * Math.cos((Math.SQRT2 * Math.PI * 0.6) / steps)));
    for (let step = 0; step < steps; step++) leapfrog.advance(walls, walls, walls);
    return relativeError(
      interior.onGrid(leapfrog.now, walls),
      onNodes(grid, (x, z) => mode(x, z) * Math.cos(Math.SQRT2 * Math.PI * 0.6)),
    );
  }

  for (const [degree, count, limit] of [
    [1, 4, 0.01],
    [2, 3, 1e-3],
    [3, 2, 3e-4],
  ])
    it(`are of order ${degree + 1} with staggered DG of degree ${degree}`, () => {
      const [coarse, fine] = [standingError(degree, count), standingError(degree, 2 * count)];
      below('error', fine, limit);
      below('order missed by', degree + 1 - Math.log2(coarse / fine), 0.25);
    });

  for (const degree of [0, 1, 2, 3])
    it(`have a symmetric stiffness, and keep their energy at the stable step: degree ${degree}`, () => {
      const grid = centred(24, 0.1);
      const fluid = { grid, speed: onNodes(grid, wavy), density: onNodes(grid, (x, z) => wavy(z, x) ** 3) };
      const interior = interiorOf(fluid, trefoil(60), degree, 0.45);
      const { mass, ties, stableStep } = interior;
      const [random, walls] = [randomStream(3), new Float64Array(interior.points.length)];
      const stiff = (u) => {
        const out = u.slice();
        wholeForce(interior, u, walls, out);
        return out.map((value) => -value);
      };
      const leapfrog = new Leapfrog(interior, stableStep);
      for (const state of [leapfrog.now, leapfrog.before]) state.set(mass.map(() => random() - 0.5));
      const { now, before } = leapfrog;
      below(
        'dot test',
        Math.abs(dot(now, stiff(before)) - dot(before, stiff(now))) / dot(now, stiff(now)),
        1e-10,
      );
      const inertia = mass.map((own) => own / stableStep ** 2);
      for (const [at, unknown] of ties.unknowns.entries()) inertia[unknown] += ties.excess[at] / 4;
      const energy = () =>
        dot(
          inertia,
          leapfrog.now.map((value, at) => (value - leapfrog.before[at]) ** 2),
        ) + dot(leapfrog.now, stiff(leapfrog.before));
      const first = energy();
      for (let step = 0; step < 400; step++) leapfrog.advance(walls, walls, walls);
      below('energy', Math.abs(energy() / first - 1), 1e-10);
    });
});

describe('the mesh', () => {
  const OUTLINES = {
    'a notched square': NOTCHED,
    'a slit that is narrower than a triangle': [
      [-1, -1],
      [1, -1],
      [1, 1],
      [0.02, 1],
      [0.02, -0.47],
      [0, -0.3],
      [0, 0.9],
      [-1, 1],
    ],
    'a sharp wedge, clockwise': [
      [-1, 0],
      [0.8, 0.2],
      [1, -0.1],
    ],
  };
  for (const [name, outline] of Object.entries(OUTLINES))
    it(`fills ${name} exactly, in any unit`, () => {
      for (const unit of [1e-9, 1e6]) {
        const polygon = new Polygon(outline.map((point) => point.map((part) => unit * part)));
        const { vertices, triangles } = meshOf(polygon, 0.3 * unit);
        const areas = triangles.map(
          (triangle) => twiceArea(...triangle.map((vertex) => vertices[vertex])) / 2,
        );
        expect(Math.min(...areas) / unit ** 2).to.be.above(1e-3);
        expect(areas.reduce((total, area) => total + area) / polygon.area).to.be.closeTo(1, 1e-12);
      }
    });
});

describe('the data between sensors', () => {
  const field = (point) => Math.sin(point.reduce((total, part, axis) => total + (1 + axis / 2) * part, 0.3));
  const square = NOTCHED.filter(([x]) => Math.abs(x) === 1);
  const places = (count, shift) =>
    Array.from({ length: count + 1 - 2 * shift }, (_, nth) => (2 * (nth + shift)) / count - 1);
  const CASES = {
    'a shuffled ring': [shuffled(ringOf(32, 1)), ringOf(51, 1), 2e-4],
    'a ring whose first sensor comes again': [[...ringOf(32, 1), [1, 0]], ringOf(51, 1), 2e-4],
    'a ring of nodes, row by row': [
      ringOfNodes(centred(45, 0.05), 1),
      ringOfNodes(centred(45, 0.05), 1),
      1e-9,
    ],
    'a shuffled notched square': [shuffled(pointsAlong(NOTCHED, 0.15)), pointsAlong(NOTCHED, 0.11), 1e-4],
    'a given outline without sensors at its corners': [
      pointsAlong(square, 0.1, 0.5),
      pointsAlong(square, 0.11),
      3e-3,
      square,
    ],
    'the faces of a cube': [shuffled(cubeFaces(places(8, 0))), cubeFaces(places(3, 0)), 1e-3],
    'the same without its edges': [cubeFaces(places(8, 0.5)), cubeFaces(places(3, 0.5)), 1e-3],
  };
  for (const [name, [sensors, points, limit, outline]] of Object.entries(CASES))
    it(`follow a smooth field: ${name}`, () => {
      const count = sensors[0].length === 2 ? 45 : 12;
      const { enclosure } = regionOf(centred(count, 2.2 / (count - 1), sensors[0].length), sensors, outline);
      const read = (point) =>
        enclosure
          .sharesAt(point)
          .reduce((total, [sensor, weight]) => total + weight * field(sensors[sensor]), 0);
      below(name, relativeError(points.map(read), points.map(field)), limit);
    });
});
