// The exact field round a fluid cylinder at the origin, as a series of Bessel's functions.
// It has its own of those, since the solvers that it judges use the library's.
import {
  type Complex,
  complex,
  minus,
  over,
  plus,
  polar,
  scaled,
  times,
} from '../../../src/numerics/index.js';

const EULER = 0.5772156649015329;

const toComplex = (value: number | Complex): Complex => (typeof value === 'number' ? complex(value) : value);

/** J₀, J₁, … by Miller's downward recurrence: at least `count`, and on until they are negligible. */
export function besselOrders(count: number, argument: number | Complex): Complex[] {
  const z = toComplex(argument);
  const size = Math.hypot(z.re, z.im);
  const top = Math.ceil(Math.max(count, size + 12 * Math.cbrt(size))) + 12;
  if (size < 1e-30) return Array.from({ length: top }, (_, n) => complex(Number(n === 0)));
  const twiceInverse = over(complex(2), z);
  const orders = new Array<Complex>(top + 2).fill(complex(0));
  orders[top] = complex(1);
  for (let n = top; n > 0; n--) {
    orders[n - 1] = minus(scaled(times(twiceInverse, orders[n]), n), orders[n + 1]);
    if (Math.abs(orders[n - 1].re) + Math.abs(orders[n - 1].im) > 1e100)
      for (let higher = n - 1; higher <= top; higher++) orders[higher] = scaled(orders[higher], 1e-100);
  }
  // J₀ + 2J₂ + 2J₄ + … = 1.
  let total = orders[0];
  for (let n = 2; n <= top; n += 2) total = plus(total, scaled(orders[n], 2));
  const factor = over(complex(1), total);
  return orders.map((value) => times(value, factor));
}

/** H₀, H₁, … of the first kind. Y₀ and Y₁ are Neumann's series in the Jₙ, and the rest follow upwards. */
export function hankelOrders(count: number, x: number): Complex[] {
  const j = besselOrders(count, x).map(({ re }) => re);
  const logarithm = Math.log(x / 2) + EULER;
  const y = [logarithm * j[0], logarithm * j[1] - j[0] / x];
  for (let k = 1, sign = -1; 2 * k + 1 < j.length; k++, sign = -sign) {
    y[0] -= (2 * sign * j[2 * k]) / k;
    y[1] += (sign * (j[2 * k - 1] - j[2 * k + 1])) / k;
  }
  for (let n = 1; n + 1 < count; n++) y.push(((2 * n) / x) * y[n] - y[n - 1]);
  return y.slice(0, count).map((value, n) => complex(j[n], (2 / Math.PI) * value));
}

/** iH₀(kr)/4: the field of a unit line source in a uniform fluid. */
export function lineSourceField(kr: number): Complex {
  return times(complex(0, 0.25), hankelOrders(1, kr)[0]);
}

export interface CylinderTerm {
  /** What an incident Jₙ(k₀r) gives: so much of Hₙ(k₀r) outside, and so much of Jₙ(k₁r) inside. */
  readonly outside: Complex;
  readonly inside: Complex;
}

const slopeOf = (orders: readonly Complex[], n: number): Complex =>
  n === 0 ? scaled(orders[1], -1) : scaled(minus(orders[n - 1], orders[n + 1]), 0.5);

/** `k1` is complex if the cylinder absorbs. `ratio` is its density over the background's. */
export function cylinderTerms(radius: number, k0: number, k1: number | Complex, ratio = 1): CylinderTerm[] {
  const [outer, inner] = [k0 * radius, scaled(toComplex(k1), radius)];
  const count = Math.ceil(Math.max(outer, inner.re)) + 14;
  const q = scaled(inner, 1 / (outer * ratio));
  const [within, outgoing] = [besselOrders(count + 1, inner), hankelOrders(count + 1, outer)];
  const regular = outgoing.map(({ re }) => complex(re));
  return Array.from({ length: count }, (_, n) => {
    const mismatch = (orders: readonly Complex[]): Complex =>
      minus(times(within[n], slopeOf(orders, n)), times(times(q, slopeOf(within, n)), orders[n]));
    return {
      outside: scaled(over(mismatch(regular), mismatch(outgoing)), -1),
      // By the Wronskian, which spares a division by Jₙ(k₁a) at its zeros.
      inside: over(complex(0, 2 / (Math.PI * outer)), mismatch(outgoing)),
    };
  });
}

/** The sum over the orders from −∞ to ∞ of a term that is even in n, times exp(inθ). */
function sumOfOrders(terms: readonly Complex[], angle: number): Complex {
  return terms.map((term, n) => scaled(term, (n === 0 ? 1 : 2) * Math.cos(n * angle))).reduce(plus);
}

/** The field that the cylinder scatters to a point outside it, from the line source iH₀/4 at (−distance, 0). */
export function cylinderEcho(
  radius: number,
  k0: number,
  k1: number | Complex,
  distance: number,
  [x, z]: readonly number[],
  ratio = 1,
): Complex {
  const terms = cylinderTerms(radius, k0, k1, ratio);
  const [sent, heard] = [distance, Math.hypot(x, z)].map((r) => hankelOrders(terms.length, k0 * r));
  const orders = terms.map(({ outside }, n) => times(times(outside, sent[n]), heard[n]));
  return times(complex(0, 0.25), sumOfOrders(orders, Math.atan2(z, x) - Math.PI));
}

/** The whole field in and round the cylinder, in the plane wave exp(ik₀x). */
export function cylinderField(
  radius: number,
  k0: number,
  k1: number | Complex,
  ratio = 1,
): (x: number, z: number) => Complex {
  const terms = cylinderTerms(radius, k0, k1, ratio);
  const ordersAt = (r: number): Complex[] => {
    const radial =
      r < radius ? besselOrders(terms.length, scaled(toComplex(k1), r)) : hankelOrders(terms.length, k0 * r);
    return terms.map(({ inside, outside }, n) =>
      times(times(r < radius ? inside : outside, radial[n]), polar(1, (n * Math.PI) / 2)),
    );
  };
  // The nodes of a grid share their distances from the axis, up to eight to one.
  const known = new Map<number, Complex[]>();
  return (x, z) => {
    const r = Math.hypot(x, z);
    const orders = known.get(r) ?? ordersAt(r);
    if (known.size < 20_000) known.set(r, orders);
    const sum = sumOfOrders(orders, Math.atan2(z, x));
    return r < radius ? sum : plus(sum, polar(1, k0 * x));
  };
}

/** The share of the square cell round a point that a disc at the origin covers. */
export function coveredShare(radius: number, cell: number, x: number, z: number): number {
  if (Math.abs(Math.hypot(x, z) - radius) > cell) return Number(Math.hypot(x, z) < radius);
  const offsets = Array.from({ length: 32 }, (_, nth) => ((nth + 0.5) / 32 - 0.5) * cell);
  let covered = 0;
  for (const dx of offsets) for (const dz of offsets) covered += Number(Math.hypot(x + dx, z + dz) < radius);
  return covered / offsets.length ** 2;
}
