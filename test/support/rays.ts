// Media with known rays, and truths that raybeam did not produce.
import { expect } from 'chai';
import { allArrivals, Grid } from 'raybeam';

export const DEGREE = Math.PI / 180;

export const dot = (a, b) => a.reduce((sum, part, axis) => sum + part * b[axis], 0);

export function expectRelative(actual, expected, tolerance, label = '') {
  expect(actual, label).to.be.closeTo(expected, tolerance * Math.abs(expected));
}

export const listAt = (medium, source, receiver, options = {}) =>
  allArrivals(medium, { source, receivers: [receiver], ...options }).arrivals[0];

/** An arrival as a complex number. */
export const signed = ({ amplitude, phase }) => [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];

/** A grid of `nodes` along each axis, from [low, high] pairs. */
export const boxGrid = (nodes, ...spans) =>
  new Grid({
    shape: spans.map(() => nodes),
    origin: spans.map(([low]) => low),
    spacing: spans.map(([low, high]) => (high - low) / (nodes - 1)),
  });

const sinusoid = (x, z) => 1 + 0.2 * Math.sin((Math.PI * z) / 2) * Math.sin(3 * Math.PI * x);

/**
 * The media of Symes and Qian (2003) and of Leung and Qian (2007), with all arrivals on z = 2 from a
 * dense Runge-Kutta fan. Each is its time, then its count of caustics where that is known.
 */
export const ARRIVAL_CASES = {
  S1: {
    velocity: sinusoid,
    span: [-0.5, 1.6],
    source: [0.55, 0],
    arrivals: [
      [0.2, [1.911196, 0], [2.142036, 0], [2.18255, 1]],
      [0.3, [1.927186, 0], [2.079256, 0], [2.186087, 1]],
      [0.5, [1.955574, 0], [2.010686, 0], [2.246908, 1], [2.288452, 1], [2.305344, 2]],
      [0.55, [1.929279, 0], [2.0395, 0], [2.269592, 1], [2.269592, 1], [2.302756, 2]],
      [0.6, [1.906207, 0], [2.070172, 0], [2.253541, 1], [2.293214, 1], [2.305568, 2]],
      [0.8, [1.855802, 0], [2.19666, 0], [2.23183, 1]],
      [1, [1.882253, 0]],
    ],
  },
  L1: {
    velocity: (x) => 3 - 2.5 * Math.exp((-x * x) / 2),
    span: [-1.25, 1.25],
    source: [0, 0],
    arrivals: [
      [0, [3.49019, 0], [3.49019, 0], [4, 1]],
      [0.125, [3.261832, 0], [3.71683, 0], [4.008885, 1]],
      [0.25, [3.050802, 0], [3.921736, 0], [4.038931, 1]],
      [0.375, [2.868754, 0], [4.088482, 0], [4.098906, 1]],
      [0.5, [2.718875, 0]],
      [0.75, [2.504687, 0]],
    ],
  },
  L2: {
    velocity: sinusoid,
    span: [-1, 1],
    source: [0, 0],
    arrivals: [
      [-0.5, [1.983898], [2.114598], [2.144606]],
      [-0.25, [1.957052], [2.042057], [2.178843]],
      [0, [1.833439], [2.185645], [2.29817], [2.29817], [2.310678]],
      [0.125, [1.808292], [2.264212], [2.296302]],
      [0.25, [1.813617]],
    ],
  },
};

/** One classical Runge-Kutta step. */
export function rungeKutta(rate, state, step) {
  const moved = (slope, share) => state.map((value, index) => value + share * step * slope[index]);
  const k1 = rate(state);
  const k2 = rate(moved(k1, 0.5));
  const k3 = rate(moved(k2, 0.5));
  const k4 = rate(moved(k3, 1));
  return state.map(
    (value, index) => value + (step * (k1[index] + 2 * k2[index] + 2 * k3[index] + k4[index])) / 6,
  );
}

/**
 * The range and the time across a layer whose speed is linear in depth, for the horizontal slowness p.
 * If the ray turns in it, they are those down to the turning point.
 */
export function acrossGradient(p, from, to, thickness) {
  const cosine = (speed) => (speed >= 1 / p ? 0 : Math.sqrt(1 - (p * speed) ** 2));
  if (from === to)
    return {
      range: (thickness * p * from) / cosine(from),
      time: thickness / from / cosine(from),
      turns: false,
    };
  const [gradient, end] = [(to - from) / thickness, Math.min(to, 1 / p)];
  return {
    range: (cosine(from) - cosine(end)) / (p * gradient),
    time: Math.log((end * (1 + cosine(from))) / (from * (1 + cosine(end)))) / gradient,
    turns: end < to,
  };
}

/** A Bellhop .arr, with its arrivals by source and receiver. */
export function parseArrivals(text) {
  const numbers = text.trim().split(/\s+/).slice(1).map(Number);
  const take = (count) => numbers.splice(0, count);
  const [frequency] = take(1);
  const [sources, depths, ranges] = [0, 1, 2].map(() => take(take(1)[0]));
  const names = ['amplitude', 'phase', 'time', 'imaginary', 'launch', 'arrival', 'top', 'bottom'];
  const arrival = () => Object.fromEntries(take(8).map((value, index) => [names[index], value]));
  const lists = sources.map(() => {
    const [most] = take(1);
    const bySource = Array.from({ length: depths.length * ranges.length }, () =>
      Array.from({ length: take(1)[0] }, arrival),
    );
    expect(Math.max(...bySource.map(({ length }) => length))).to.equal(most);
    return bySource;
  });
  expect(numbers).to.deep.equal([]);
  return { frequency, sources, depths, ranges, lists };
}

export function parseRays(text) {
  const lines = text.trim().split('\n');
  const rows = lines.slice(7).map((line) => line.trim().split(/\s+/).map(Number));
  const rays = [];
  while (rows.length > 0) {
    const [[angle], [count, top, bottom]] = rows.splice(0, 2);
    rays.push({ angle, top, bottom, path: rows.splice(0, count) });
  }
  return { header: lines.slice(0, 7).map((line) => line.trim()), rays };
}

/** A Bellhop environment. By default, 200 m of uniform water on a rigid floor. */
export function environmentText({
  options = 'CVW',
  extra = '',
  profile = '0 1500 /\n200 1500 /',
  bottom = "'R' 0.0",
  depths = '1\n50 /',
  ranges = '1\n0.4 /',
  run = 'A',
  fan = '11\n-40 40 /',
} = {}) {
  return `'Test sea'\t! title\n100.0\n1\n'${options}'\n${extra}0 0.0 200.0\n${profile}\n${bottom}\n1\n50 /\n${depths}\n${ranges}\n'${run}'\n${fan}\n0.0 250.0 1.0\n`;
}
