// The mesh form: staggered discontinuous Galerkin, equations 18 to 23 of Chung, Lam and Qian, with the flux eliminated.
import { along, forEachInBox, type Grid, type Point } from '../../../src/index.js';
import { multilinear } from '../../../src/numerics/index.js';
import { combined, type Field, type Fluid } from '../../../waves/index.js';
import { centroidOf, Element, legendre } from './element.js';
import { boundsOf } from './enclosure.js';
import type { Interior, Ties } from './interior.js';
import type { Mesh } from './mesh.js';
import { twiceArea } from './polygon.js';

/** Gauss's points on [0, 1] with their weights, for the degrees from 1. */
const SIDE_RULES = [
  [[Math.sqrt(1 / 3), 1]],
  [
    [0, 4 / 9],
    [Math.sqrt(3 / 5), 5 / 9],
  ],
  [-1, 1].map((sign) => [Math.sqrt((3 + 2 * sign * Math.sqrt(6 / 5)) / 7), (18 - sign * Math.sqrt(30)) / 36]),
].map((half) =>
  half.flatMap(([x, weight]) =>
    x === 0 ? [[0.5, weight]] : [-x, x].map((own) => [(1 + own) / 2, weight / 2]),
  ),
);

function readerOf(grid: Grid, field: Field): (point: Point) => number {
  if (typeof field === 'number') return () => field;
  const read = multilinear(grid, field);
  return (point) => read(Float64Array.from(point));
}

/** The angles of a triangle, to rounding. Most triangles of a mesh are alike, and share a matrix. */
function shapeOf([a, b, c]: readonly Point[]): string {
  const [side, other] = [along(b, -1, a), along(c, -1, a)];
  const square = side[0] ** 2 + side[1] ** 2;
  return [side[0] * other[0] + side[1] * other[1], twiceArea(a, b, c)]
    .map((part) => Math.round((1e9 * part) / square))
    .join();
}

export class MeshInterior implements Interior {
  readonly points: Point[] = [];
  readonly mass: Float64Array;
  readonly diagonal: Float64Array;
  readonly ties: Ties = {
    unknowns: new Int32Array(),
    stiffness: new Float64Array(),
    excess: new Float64Array(),
  };
  readonly groupings = [];
  readonly stableStep: number;
  private readonly element: Element;
  private readonly grid: Grid;
  private readonly nodes: Int32Array;
  private readonly corners: Point[][];
  /** Each triangle's functions: where their coefficients are, the boundary's coming after the unknowns, and their signs. */
  private readonly places: Int32Array;
  private readonly signs: Int8Array;
  private readonly matrices: Float64Array[] = [];
  /** 1/ρ in each triangle. */
  private readonly lightness: Float64Array;
  /** From the values at a side's points to Legendre's coefficients. */
  private readonly projection: number[][];
  private readonly state: Float64Array;
  private readonly sums: Float64Array;
  private readonly local: Float64Array;

  constructor({ grid, speed, density }: Fluid, mesh: Mesh, degree: number, nodes: Int32Array) {
    const element = new Element(degree);
    const [{ count }, rule] = [element, SIDE_RULES[degree - 1]];
    [this.element, this.grid, this.nodes] = [element, grid, nodes];
    this.corners = mesh.triangles.map((triangle) => triangle.map((vertex) => mesh.vertices[vertex]));
    this.places = new Int32Array(3 * count * mesh.triangles.length);
    this.signs = new Int8Array(this.places.length).fill(1);
    this.projection = rule.map((_, nth) =>
      rule.map(([x, weight]) => (2 * nth + 1) * weight * legendre(nth, x)),
    );
    const unknowns = this.number(
      mesh,
      rule.map(([x]) => x),
    );
    [this.state, this.sums] = [0, 1].map(() => new Float64Array(unknowns + this.points.length));
    this.local = new Float64Array(3 * count);

    const densityAt = readerOf(grid, density);
    const complianceAt = readerOf(
      grid,
      combined([speed, density], (c, rho) => 1 / (rho * c * c)),
    );
    this.lightness = Float64Array.from(this.corners, (corners) => 1 / densityAt(centroidOf(corners)));
    const [mass, diagonal] = [this.state.slice(), this.state.slice()];
    const shapes = new Map<string, { matrix: Float64Array; eigenvalue: number }>();
    let top = 0;
    for (const [triangle, corners] of this.corners.entries()) {
      const key = shapeOf(corners);
      const matrix = shapes.get(key)?.matrix ?? element.stiffness(corners);
      const eigenvalue = shapes.get(key)?.eigenvalue ?? element.largestEigenvalue(matrix);
      shapes.set(key, { matrix, eigenvalue });
      this.matrices.push(matrix);
      for (let third = 0; third < 3; third++) {
        const [a, b, c] = this.thirdOf(triangle, third);
        const weight = twiceArea(a, b, c) * complianceAt(centroidOf([a, b, c]));
        top = Math.max(top, (eigenvalue * this.lightness[triangle]) / weight);
        for (let nth = 0; nth < count; nth++) {
          const own = third * count + nth;
          mass[this.places[3 * count * triangle + own]] += weight * element.masses[nth];
          diagonal[this.places[3 * count * triangle + own]] +=
            this.lightness[triangle] * matrix[own * (3 * count + 1)];
        }
      }
    }
    [this.mass, this.diagonal] = [mass.slice(0, unknowns), diagonal.slice(0, unknowns)];
    // No mode of the mesh is quicker than the quickest of a lone triangle.
    this.stableStep = 2 / Math.sqrt(top);
  }

  force(u: Float64Array, boundary: Float64Array, out: Float64Array): void {
    const { places, signs, matrices, lightness, state, sums, local } = this;
    const size = local.length;
    this.load(u, boundary);
    sums.fill(0);
    for (let triangle = 0; triangle < matrices.length; triangle++) {
      const matrix = matrices[triangle];
      const first = triangle * size;
      for (let at = 0; at < size; at++)
        local[at] = lightness[triangle] * signs[first + at] * state[places[first + at]];
      // Three rows at a time, for the sums to overlap in the processor.
      for (let row = 0; row < size; row += 3) {
        let one = 0;
        let two = 0;
        let three = 0;
        for (let column = 0, at = row; column < size; column++, at += size) {
          const value = local[column];
          one += matrix[at] * value;
          two += matrix[at + 1] * value;
          three += matrix[at + 2] * value;
        }
        sums[places[first + row]] -= signs[first + row] * one;
        sums[places[first + row + 1]] -= signs[first + row + 1] * two;
        sums[places[first + row + 2]] -= signs[first + row + 2] * three;
      }
    }
    out.set(sums.subarray(0, out.length));
  }

  onGrid(u: Float64Array, boundary: Float64Array): Float64Array {
    const { grid, element } = this;
    const found = new Float64Array(grid.size);
    this.load(u, boundary);
    for (const [triangle, corners] of this.corners.entries()) {
      const [low, high] = boundsOf(corners).map((bound) =>
        bound.map((part, axis) => (part - grid.origin[axis]) / grid.spacing[axis]),
      );
      const last = high.map((index, axis) => Math.min(Math.floor(index + 1e-9), grid.shape[axis] - 1));
      forEachInBox(
        low.map((index) => Math.max(0, Math.ceil(index - 1e-9))),
        last,
        (indices) => {
          const point = grid.pointAt(indices);
          for (let third = 0; third < 3; third++) {
            const [from, to, centre] = this.thirdOf(triangle, third);
            const [a, b] = [twiceArea(from, point, centre), twiceArea(from, to, point)].map(
              (part) => part / twiceArea(from, to, centre),
            );
            if (Math.min(a, b, 1 - a - b) < -1e-9) continue;
            const first = (3 * triangle + third) * element.count;
            found[indices[0] * grid.strides[0] + indices[1]] = element.masses.reduce(
              (total, _, nth) =>
                total +
                this.signs[first + nth] * this.state[this.places[first + nth]] * element.value(nth, a, b),
              0,
            );
          }
        },
      );
    }
    const values = new Float64Array(grid.size);
    for (const node of this.nodes) values[node] = found[node];
    return values;
  }

  private thirdOf(triangle: number, third: number): Point[] {
    const corners = this.corners[triangle];
    return [corners[third], corners[(third + 1) % 3], centroidOf(corners)];
  }

  private load(u: Float64Array, boundary: Float64Array): void {
    const { state, projection } = this;
    const count = projection.length;
    state.set(u);
    for (let first = 0; first < boundary.length; first += count)
      for (let nth = 0; nth < count; nth++) {
        let total = 0;
        for (let at = 0; at < count; at++) total += projection[nth][at] * boundary[first + at];
        state[u.length + first + nth] = total;
      }
  }

  /** Sets the places, the signs and the boundary's points. Returns the number of unknowns. */
  private number({ vertices, triangles }: Mesh, fractions: readonly number[]): number {
    const { count, onSide } = this.element;
    const ends = triangles.flatMap((triangle) =>
      triangle.map((from, third) => [from, triangle[(third + 1) % 3]]),
    );
    const sides = new Map(ends.map(([from, to], side) => [from * vertices.length + to, side]));
    const twins = ends.map(([from, to]) => sides.get(to * vertices.length + from));
    const shared = twins.filter((twin) => twin !== undefined).length / 2;
    const unknowns = shared * onSide + ends.length * (count - onSide);
    let next = 0;
    for (const [side, twin] of twins.entries())
      for (let nth = 0, at = side * count; nth < count; nth++, at++) {
        if (nth >= onSide || (twin !== undefined && twin > side)) this.places[at] = next++;
        else if (twin === undefined) {
          const [from, to] = ends[side].map((vertex) => vertices[vertex]);
          this.places[at] = unknowns + this.points.length;
          this.points.push(along(from, fractions[nth], along(to, -1, from)));
        } else {
          // The neighbour runs along the side the other way.
          this.places[at] = this.places[twin * count + nth];
          this.signs[at] = nth % 2 === 0 ? 1 : -1;
        }
      }
    return unknowns;
  }
}
