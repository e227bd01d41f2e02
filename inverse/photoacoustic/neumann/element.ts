// The element of staggered discontinuous Galerkin: a triangle, split in three at its centroid. The pressure is continuous
// across the triangle's sides, and the flux's normal part across the three spokes. So the flux is local, and is eliminated.
// A third has the coordinates (a, b): its side runs from (0, 0) to (1, 0), and the centroid is at (0, 1).
import { dot, type Point } from '../../../src/index.js';
import { forEachGaussPoint } from '../../../src/numerics/index.js';
import { twiceArea } from './polygon.js';

export const MOST_DEGREE = 3;
/** Legendre's polynomials on [0, 1], by rising powers. */
const LEGENDRE = [[1], [-1, 2], [1, -6, 6], [-1, 12, -30, 20]];
/** Squarings of a matrix, whose norm then bounds its largest eigenvalue closely. */
const SQUARINGS = 3;

export function legendre(degree: number, x: number): number {
  return LEGENDRE[degree].reduceRight((total, part) => total * x + part, 0);
}

function integral(integrand: (x: number) => number): number {
  let total = 0;
  forEachGaussPoint(0, 1, 1, (x, weight) => {
    total += weight * integrand(x);
  });
  return total;
}

const factorial = (count: number): number => (count > 1 ? count * factorial(count - 1) : 1);
/** Of aⁱbʲ over a third. */
const moment = (i: number, j: number): number => (factorial(i) * factorial(j)) / factorial(i + j + 2);

export class Element {
  /** A third's functions: first those that are Legendre's polynomials on its side, then those that are 0 there. */
  readonly onSide: number;
  readonly count: number;
  /** The integrals of their squares. They are orthogonal, so the mass matrix is diagonal. */
  readonly masses: readonly number[];
  private readonly powers: (readonly [number, number])[] = [];
  private readonly basis: number[][] = [];
  /** For each function, and then each multiplier on the two spokes: its weak derivatives by a and b, in a unit basis. */
  private readonly gradients: number[][][];

  constructor(degree: number) {
    for (let j = 0; j <= degree; j++) for (let i = 0; i + j <= degree; i++) this.powers.push([i, j]);
    [this.onSide, this.count] = [degree + 1, this.powers.length];
    for (let nth = this.count - 1; nth >= 0; nth--) {
      const start = this.powers.map((_, at) =>
        nth < this.onSide ? (LEGENDRE[nth][at] ?? 0) : Number(at === nth),
      );
      this.basis[nth] = this.basis.slice(Math.max(nth + 1, this.onSide)).reduce((own, other) => {
        const share = this.product(own, other) / this.product(other, other);
        return own.map((part, at) => part - share * other[at]);
      }, start);
    }
    this.masses = this.basis.map((own) => this.product(own, own));
    const tested = (rule: (test: number) => number): number[] =>
      this.masses.map((mass, test) => rule(test) / Math.sqrt(mass));
    const ofFunctions = this.basis.map((own, nth) =>
      [0, 1].map((axis) =>
        tested(
          (test) =>
            -this.product(own, this.derivative(this.basis[test], axis)) -
            axis * integral((a) => this.value(nth, a, 0) * this.value(test, a, 0)),
        ),
      ),
    );
    const ofSpokes = [0, 1].flatMap((end) =>
      LEGENDRE.slice(0, this.onSide).map((_, nth) =>
        (end ? [1, 1] : [-1, 0]).map((normal) =>
          tested((test) => normal * integral((b) => legendre(nth, b) * this.value(test, end * (1 - b), b))),
        ),
      ),
    );
    this.gradients = [...ofFunctions, ...ofSpokes];
  }

  value(nth: number, a: number, b: number): number {
    return this.powers.reduce((total, [i, j], at) => total + this.basis[nth][at] * a ** i * b ** j, 0);
  }

  /** BᵀM⁻¹B of a triangle, row by row, for the functions of its three thirds. It does not depend on the triangle's size. */
  stiffness(corners: readonly Point[]): Float64Array {
    const { count, onSide, gradients } = this;
    const [kept, size] = [3 * count, 3 * (count + onSide)];
    const matrix = new Float64Array(size * size);
    const centre = centroidOf(corners);
    for (const [third, from] of corners.entries()) {
      const to = corners[(third + 1) % 3];
      const [side, spoke] = [to, centre].map(([x, z]) => [x - from[0], z - from[1]]);
      const jacobian = twiceArea(from, to, centre);
      const slopes = gradients.map(([byA, byB]) => [
        ...byA.map((part, at) => spoke[1] * part - side[1] * byB[at]),
        ...byA.map((part, at) => side[0] * byB[at] - spoke[0] * part),
      ]);
      const places = gradients.map((_, nth) =>
        nth < count ? third * count + nth : kept + ((third * onSide + nth - count) % (3 * onSide)),
      );
      for (let row = 0; row < places.length; row++)
        for (let column = 0; column < places.length; column++)
          matrix[places[row] * size + places[column]] += dot(slopes[row], slopes[column]) / jacobian;
    }
    // The multipliers hold the normal flux continuous across the spokes. Gauss's elimination removes them.
    for (let pivot = size - 1; pivot >= kept; pivot--)
      for (let row = 0; row < pivot; row++) {
        const share = matrix[row * size + pivot] / matrix[pivot * size + pivot];
        for (let column = 0; column < pivot; column++)
          matrix[row * size + column] -= share * matrix[pivot * size + column];
      }
    return new Float64Array(kept * kept).map((_, at) => matrix[Math.floor(at / kept) * size + (at % kept)]);
  }

  /** A bound from above on the eigenvalues of a stiffness over the masses. */
  largestEigenvalue(stiffness: Float64Array): number {
    const size = 3 * this.count;
    const roots = Array.from({ length: size }, (_, at) => Math.sqrt(this.masses[at % this.count]));
    let rows = roots.map((own, row) =>
      roots.map((other, column) => stiffness[row * size + column] / (own * other)),
    );
    for (let squaring = 0; squaring < SQUARINGS; squaring++)
      rows = rows.map((row, _, all) => all.map((other) => dot(row, other)));
    return rows.reduce((total, row) => total + dot(row, row), 0) ** (0.5 ** (SQUARINGS + 1));
  }

  private product(one: readonly number[], other: readonly number[]): number {
    let total = 0;
    for (const [row, [i, j]] of this.powers.entries())
      for (const [column, [k, l]] of this.powers.entries())
        total += one[row] * other[column] * moment(i + k, j + l);
    return total;
  }

  private derivative(own: readonly number[], axis: number): number[] {
    return this.powers.map((power) => {
      const higher = this.powers.findIndex(
        (other) => other[axis] === power[axis] + 1 && other[1 - axis] === power[1 - axis],
      );
      return higher < 0 ? 0 : own[higher] * (power[axis] + 1);
    });
  }
}

export function centroidOf([a, b, c]: readonly Point[]): Point {
  return [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3];
}
