// Closed forms of waves, and what samples and measures them.
import bessel from 'bessel';
import { Grid } from 'raybeam';

export const sampled = (count, step, rule) =>
  Float64Array.from({ length: count }, (_, nth) => rule(nth * step, nth));
export const onNodes = (grid, rule) => sampled(grid.size, 1, (node) => rule(...grid.position(node)));
export const asParts = (values) => ({ re: values.map(({ re }) => re), im: values.map(({ im }) => im) });

export const pulse = (centre, width, period) => (t) =>
  Math.exp(-(((t - centre) / width) ** 2)) * Math.sin((2 * Math.PI * (t - centre)) / period);

export const add = (a, b) => ({ re: a.re + b.re, im: a.im + b.im });
export const mul = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
export const cis = (angle, size = 1) => ({ re: size * Math.cos(angle), im: size * Math.sin(angle) });
const real = (re) => ({ re, im: 0 });
const div = (a, b) => mul(a, cis(-Math.atan2(b.im, b.re), 1 / Math.hypot(b.re, b.im)));

const J = (n, x) => (n < 0 ? -J(-n, x) : bessel.besselj(x, n));
export const H = (n, x) => (n < 0 ? mul(real(-1), H(-n, x)) : { re: J(n, x), im: bessel.bessely(x, n) });
const slopeJ = (n, x) => (J(n - 1, x) - J(n + 1, x)) / 2;
const slopeH = (n, x) => mul(real(0.5), add(H(n - 1, x), mul(real(-1), H(n + 1, x))));

/** For each order n, what an incident Jₙ gives: Hₙ outside a cylinder, and Jₙ in it. `ratio` is its density over the background's. */
function cylinderTerms(radius, k0, k1, ratio) {
  const [outer, inner, q] = [k0 * radius, k1 * radius, k1 / (k0 * ratio)];
  return Array.from({ length: Math.ceil(Math.max(outer, inner)) + 14 }, (_, n) => {
    const top = q * slopeJ(n, inner) * J(n, outer) - J(n, inner) * slopeJ(n, outer);
    const a = div(
      real(top),
      add(mul(real(J(n, inner)), slopeH(n, outer)), mul(real(-q * slopeJ(n, inner)), H(n, outer))),
    );
    return [a, mul(real(1 / J(n, inner)), add(real(J(n, outer)), mul(a, H(n, outer))))];
  });
}

/** The field that a cylinder at the origin scatters to a point outside it, from the line source iH₀/4 at (−distance, 0). */
export function cylinderEcho(radius, k0, k1, distance, [x, z]) {
  const [r, angle] = [Math.hypot(x, z), Math.atan2(z, x)];
  return cylinderTerms(radius, k0, k1, 1)
    .map(([a], n) =>
      mul(
        mul(a, mul(H(n, k0 * distance), H(n, k0 * r))),
        cis(Math.PI / 2, (n === 0 ? 0.25 : 0.5) * Math.cos(n * (angle - Math.PI))),
      ),
    )
    .reduce(add);
}

/** The whole field round a cylinder at the origin, in exp(ik₀x). */
export function cylinderField(radius, k0, k1, ratio) {
  const terms = cylinderTerms(radius, k0, k1, ratio);
  return (x, z) => {
    const [r, angle] = [Math.hypot(x, z), Math.atan2(z, x)];
    return terms.reduce(
      (total, [a, b], n) => {
        const radial = r < radius ? mul(b, real(J(n, k1 * r))) : mul(a, H(n, k0 * r));
        return add(total, mul(radial, cis((n * Math.PI) / 2, (n === 0 ? 1 : 2) * Math.cos(n * angle))));
      },
      r < radius ? real(0) : cis(k0 * x),
    );
  };
}

/** The share of the square cell round a point that a disc at the origin covers. */
export function coveredShare(radius, cell, x, z) {
  if (Math.abs(Math.hypot(x, z) - radius) > cell) return Number(Math.hypot(x, z) < radius);
  const offsets = sampled(32, 1, (nth) => ((nth + 0.5) / 32 - 0.5) * cell);
  return (
    offsets.reduce(
      (total, dx) => total + offsets.filter((dz) => Math.hypot(x + dx, z + dz) < radius).length,
      0,
    ) / 1024
  );
}

/** The complex amplitude of a periodic row's nth harmonic. */
export function harmonicOf(values, order) {
  return values.reduce(
    (total, value, at) =>
      add(total, cis((-2 * Math.PI * order * at) / values.length, (2 * value) / values.length)),
    real(0),
  );
}

export const sizeOf = ({ re, im }) => Math.hypot(re, im);

export function simpson(from, to, steps, rule) {
  const step = (to - from) / steps;
  return (
    (sampled(
      steps + 1,
      1,
      (nth) => rule(from + nth * step) * (nth % steps === 0 ? 1 : 2 + 2 * (nth % 2)),
    ).reduce((a, b) => a + b) *
      step) /
    3
  );
}

export const line = (count, spacing = 1) => new Grid({ shape: [count], spacing });
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
