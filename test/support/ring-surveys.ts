// Discs in water inside a ring of transducers, in metres and seconds. The data come from cells of half the size.
import { Grid, isotropic, propagate, ricker, toneBurst } from 'raybeam';
import { ringOf as stationsOn } from '../../dist/compare/cases/inverse/sampling.js';
import { randomStream } from './checks.js';

export const CELL = 5e-4;
export const TIME_STEP = 1e-7;
export const EXPONENT = 1.5;
export const WATER = { velocity: 1500, decibels: 0.0022 };

const TISSUES = [
  { velocity: 1470, decibels: 0.63 },
  { velocity: 1560, decibels: 0.65 },
  { velocity: 1510, decibels: 0.75 },
];

function discsOf(body, lesion, offset, lossiness) {
  const places = [
    [0, body],
    [offset, lesion],
    [-offset, lesion],
  ];
  return places.map(([x, radius], nth) => ({
    x: x / 1000,
    radius: radius / 1000,
    velocity: TISSUES[nth].velocity,
    decibels: lossiness * TISSUES[nth].decibels,
  }));
}

/** The acquisition of Pérez-Liva and others, and a copy of a third of the size, which takes as much from a wave. */
export const FULL_RING = { nodes: 256, radius: 0.054, count: 200, steps: 854, discs: discsOf(35, 6, 15, 1) };
export const SMALL_RING = { nodes: 70, radius: 0.015, count: 32, steps: 300, discs: discsOf(12, 3.5, 6, 3) };

export function centredGrid(nodes, spacing) {
  return new Grid({ shape: [nodes, nodes], spacing, origin: [0, 0].fill((-spacing * (nodes - 1)) / 2) });
}

export const ringOf = ({ radius, count }) => stationsOn(count, radius);

/** A burst of three cycles at 1 MHz, smoothed by a windowed sinc that is down to nothing by 1.3 MHz. */
export function ringPulse() {
  const [burst, reach, cutOff] = [toneBurst(1e6, 3), 40, 1.1e6 * TIME_STEP];
  const tap = (lag) =>
    (lag === 0 ? 2 * cutOff : Math.sin(2 * Math.PI * cutOff * lag) / (Math.PI * lag)) *
    Math.cos((Math.PI * lag) / (2 * reach)) ** 2;
  const values = Float64Array.from({ length: 125 }, (_, sample) => {
    let total = 0;
    for (let lag = -reach; lag <= reach; lag++) total += tap(lag) * burst((sample - 30 - lag) * TIME_STEP);
    return total;
  });
  return { values, interval: TIME_STEP };
}

/** Each edge is spread over one cell, as its area is. */
export function phantomOn(grid, { discs }) {
  const property = (name) => (x, z) =>
    discs.reduce((outside, disc) => {
      const depth = (disc.radius - Math.hypot(x - disc.x, z)) / grid.spacing[0];
      return outside + (disc[name] - outside) * Math.min(1, Math.max(0, depth + 0.5));
    }, WATER[name]);
  const absorption = { decibels: property('decibels'), exponent: EXPONENT };
  return isotropic({ grid, velocity: property('velocity'), absorption });
}

export function waterOn(grid) {
  const absorption = { decibels: WATER.decibels, exponent: EXPONENT };
  return isotropic({ grid, velocity: WATER.velocity, absorption });
}

/** One source's traces, one after another. */
export async function fineShot(ring, source) {
  const grid = centredGrid(Math.ceil((4 * ring.radius) / CELL) + 12, CELL / 2);
  const receivers = ringOf(ring);
  const { traces } = await propagate(phantomOn(grid, ring), {
    sources: [{ position: receivers[source], signal: ringPulse() }],
    receivers,
    timeStep: TIME_STEP / 2,
    steps: 2 * ring.steps - 1,
    referenceVelocity: 1485,
    threads: 1,
  });
  return Float32Array.from(traces.flatMap((trace) => Array.from(trace.filter((_, step) => step % 2 === 0))));
}

/** The phantom is its own mirror image, so half of the shots give the rest. The noise is 50 dB below the traces. */
export async function ringSurvey(ring, shotOf = (source) => fineShot(ring, source)) {
  const { count, steps } = ring;
  const data = new Float32Array(count * count * steps);
  for (let source = 0; source <= count / 2; source++) {
    const shot = await shotOf(source);
    for (let receiver = 0; receiver < count; receiver++) {
      const trace = shot.subarray(receiver * steps, (receiver + 1) * steps);
      data.set(trace, (source * count + receiver) * steps);
      data.set(trace, (((count - source) % count) * count + ((count - receiver) % count)) * steps);
    }
  }
  const random = randomStream(11);
  const noise =
    10 ** (-50 / 20) * Math.sqrt(data.reduce((sum, value) => sum + value * value, 0) / data.length);
  for (let at = 0; at < data.length; at++)
    data[at] += noise * Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const stations = ringOf(ring);
  return { sources: stations, receivers: stations, pulse: ringPulse(), timeStep: TIME_STEP, steps, data };
}

const COEFFICIENT_OF_DECIBEL = (100 * Math.LN10) / 20 / (2e6 * Math.PI) ** EXPONENT;

export const decibelsOf = (medium) =>
  medium.absorption.coefficient.map((value) => value / COEFFICIENT_OF_DECIBEL);

/** For each tissue, its mean's relative error, over the nodes that are `margin` inside its edges. */
export function biasesOf(medium, { discs }, margin) {
  const { grid, velocity } = medium;
  const [nodes, decibels] = [Array.from(velocity.keys()), decibelsOf(medium)];
  const depthIn = ({ x, radius }, node) =>
    radius - Math.hypot(grid.position(node)[0] - x, grid.position(node)[1]);
  return discs.map((disc, nth) => {
    const inside = nodes.filter(
      (node) =>
        depthIn(disc, node) > margin && discs.slice(nth + 1).every((later) => depthIn(later, node) < -margin),
    );
    const meanOf = (values) => inside.reduce((sum, node) => sum + values[node], 0) / inside.length;
    return {
      velocity: meanOf(velocity) / disc.velocity - 1,
      absorption: meanOf(decibels) / disc.decibels - 1,
    };
  });
}

/** The distance in which the speed goes from 10% to 90% of its jump at the body's edge, in the mean round it. */
export function edgeWidthOf({ grid, velocity }, { discs: [body] }) {
  const step = CELL / 4;
  const bins = Array.from({ length: 33 }, () => []);
  for (const [node, speed] of velocity.entries())
    bins[Math.round((Math.hypot(...grid.position(node)) - body.radius) / step) + 16]?.push(speed);
  const shares = bins.map(
    (speeds) =>
      (speeds.reduce((sum, speed) => sum + speed, 0) / speeds.length - body.velocity) /
      (WATER.velocity - body.velocity),
  );
  return step * (shares.findLastIndex((share) => share < 0.9) - shares.findIndex((share) => share > 0.1) + 1);
}

/** Of unit cells and speed, with a varying density. The shares are those of a bump in the speed and in the loss. */
export function tinyMedium(ofSpeed, ofLoss = ofSpeed) {
  const bump = (x, z) => Math.exp(-((x - 7) ** 2 + (z - 8) ** 2) / 10);
  return isotropic({
    grid: new Grid({ shape: [16, 16], spacing: 1 }),
    velocity: (x, z) => 1 + 0.1 * ofSpeed * bump(x, z),
    density: (x) => 1 + 0.01 * x,
    absorption: { coefficient: (x, z) => 0.005 * (1 + ofLoss * bump(x, z)), exponent: 1.5 },
  });
}

/** From the solver that is inverted with, so it is only for tests of derivatives and of plumbing. */
export async function tinySurvey(medium) {
  const sources = [
    [1.5, 3.2],
    [2, 12],
  ];
  const receivers = [3.3, 8, 12.6].map((z) => [13.4, z]);
  const layout = { sources, receivers, pulse: ricker(0.14), timeStep: 0.3, steps: 100 };
  const data = [];
  for (const position of sources) {
    const { timeStep, steps, pulse: signal } = layout;
    const { traces } = await propagate(medium, {
      sources: [{ position, signal }],
      receivers,
      timeStep,
      steps,
      layer: 4,
    });
    data.push(...traces.flatMap((trace) => Array.from(trace)));
  }
  return { ...layout, data: Float64Array.from(data) };
}
