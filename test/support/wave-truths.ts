// Closed forms of waves, and what samples and measures them.
import bessel from 'bessel';
import { Grid } from 'raybeam';

export { coveredShare, cylinderEcho, cylinderField } from '../../dist/compare/cases/waves/cylinder-series.js';
export { harmonicOf } from '../../dist/compare/cases/waves/measures.js';
export { onNodes, pulse, sampled, simpson } from '../../dist/compare/cases/waves/sampling.js';

export const asParts = (values) => ({ re: values.map(({ re }) => re), im: values.map(({ im }) => im) });

export const add = (a, b) => ({ re: a.re + b.re, im: a.im + b.im });
export const mul = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
export const cis = (angle, size = 1) => ({ re: size * Math.cos(angle), im: size * Math.sin(angle) });

/** From another package than the solvers' and the catalogue's. The order is at least −1. */
export const H = (n, x) =>
  n < 0 ? mul({ re: -1, im: 0 }, H(-n, x)) : { re: bessel.besselj(x, n), im: bessel.bessely(x, n) };

export const sizeOf = ({ re, im }) => Math.hypot(re, im);

export const line = (count, spacing = 1) => new Grid({ shape: [count], spacing });
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
