// Media with known rays, and truths that raybeam did not produce.
import { expect } from 'chai';
import { allArrivals, Grid } from 'raybeam';

export { ARRIVAL_CASES } from '../../dist/compare/cases/arrivals/folded-fronts.js';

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
