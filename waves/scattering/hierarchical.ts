// H, the inverse of a hierarchical approximation of I − GV (Xiang and others 2021, equations 31 to 33).
import {
  DenseAlgebra,
  identity,
  type Matrix,
  rowsOf,
  subtractFrom,
  transposed,
  zeros,
} from '../../src/numerics/dense/index.js';
import { type Complex, complex, times } from '../../src/numerics/index.js';
import { branchesOf, type Cluster } from './clusters.js';
import { type Cell, Convolution, entryProducts } from './convolution.js';
import type { Green } from './green.js';

/** The cells that scatter, in the order of their tree. */
export interface Scatterer {
  readonly green: Green;
  readonly spacing: number;
  readonly parts: number;
  readonly cells: readonly Cell[];
  readonly root: Cluster;
  /** The diagonal of V, as a vector. */
  readonly contrasts: Float64Array;
}

/** Multiplies each column by an inverse. */
export type Inverse = (right: Matrix) => Matrix;

/** Normal deviates by Box and Muller, from a fixed seed, so that a run can be repeated. */
function gaussians(): (count: number) => Float64Array {
  let state = 1;
  const uniform = (): number => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return (count) => {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at += 2) {
      const [radius, angle] = [Math.sqrt(-2 * Math.log(uniform())), 2 * Math.PI * uniform()];
      values[at] = radius * Math.cos(angle);
      values[at + 1] = radius * Math.sin(angle);
    }
    return values;
  };
}

function mapRows(count: number, columns: number, rowOf: (row: number) => Float64Array): Matrix {
  const matrix = zeros(count, columns);
  for (let row = 0; row < count; row++) matrix.values.set(rowOf(row), 2 * row * columns);
  return matrix;
}

export class HierarchicalInverter {
  private readonly scatterer: Scatterer;
  private readonly algebra = new DenseAlgebra();
  private readonly random = gaussians();
  /** One for each depth, large enough for all its clusters. */
  private readonly convolutions: Convolution[] = [];
  private readonly nearby = new Map<string, Complex[][]>();

  constructor(scatterer: Scatterer) {
    this.scatterer = scatterer;
  }

  /**
   * The cluster's matrix is [[A₁, U₁W₁], [U₂W₂, A₂]]. With Z = A⁻¹U, the Schur complement of equation 33 differs from A₁
   * by a low rank, and only I − W₁Z₂W₂Z₁ needs a dense inverse. `breathe` is awaited after each cluster.
   */
  async inverseOf(
    cluster: Cluster,
    rankOf: (cluster: Cluster) => number,
    breathe: () => Promise<void>,
  ): Promise<Inverse> {
    const { algebra } = this;
    if (!cluster.halves) return this.leafInverse(cluster);
    const [first, second] = cluster.halves;
    const inverses = [
      await this.inverseOf(first, rankOf, breathe),
      await this.inverseOf(second, rankOf, breathe),
    ];
    const [[z1, w1], [z2, w2]] = [
      [first, second],
      [second, first],
    ].map(([to, from], nth) => {
      const [u, w] = this.lowRank(cluster, to, from, rankOf(cluster));
      return [inverses[nth](u), w];
    });
    const [p, q] = [algebra.product(w1, z2), algebra.product(w2, z1)];
    const core = algebra.solve(subtractFrom(identity(p.rows), algebra.product(p, q)), identity(p.rows));
    await breathe();
    return (right) => {
      const [y1, y2] = [
        inverses[0](rowsOf(right, 0, z1.rows)),
        inverses[1](rowsOf(right, z1.rows, right.rows)),
      ];
      const heard = algebra.product(w2, y1);
      const t1 = algebra.product(core, subtractFrom(algebra.product(w1, y2), algebra.product(p, heard)));
      const t2 = subtractFrom(heard, algebra.product(q, t1));
      const result = zeros(right.rows, right.columns);
      result.values.set(subtractFrom(y1, algebra.product(z1, t1)).values);
      result.values.set(subtractFrom(y2, algebra.product(z2, t2)).values, y1.values.length);
      return result;
    };
  }

  private leafInverse({ from, to }: Cluster): Inverse {
    const { green, spacing, parts, cells, contrasts } = this.scatterer;
    const size = (to - from) * parts;
    const matrix = identity(size);
    for (let own = from; own < to; own++)
      for (let other = from; other < to; other++) {
        const offset = cells[own].map((index, axis) => index - cells[other][axis]);
        const block = this.nearby.get(`${offset}`) ?? green.matrixAt(offset.map((count) => count * spacing));
        this.nearby.set(`${offset}`, block);
        for (let row = 0; row < parts; row++)
          for (let column = 0; column < parts; column++) {
            const at = 2 * (other * parts + column);
            const { re, im } = times(block[row][column], complex(contrasts[at], contrasts[at + 1]));
            const entry = 2 * (((own - from) * parts + row) * size + (other - from) * parts + column);
            matrix.values[entry] -= re;
            matrix.values[entry + 1] -= im;
          }
      }
    const inverse = this.algebra.solve(matrix, identity(size));
    return (right) => this.algebra.product(inverse, right);
  }

  /** The block E = −GV from one half to the other as UW, by a Gaussian range finder (Halko, Martinsson and Tropp 2011). */
  private lowRank(cluster: Cluster, to: Cluster, from: Cluster, rank: number): [Matrix, Matrix] {
    const { parts, cells, contrasts } = this.scatterer;
    const convolution = this.convolutionAt(cluster.depth);
    const [targets, sources] = [to, from].map((half) =>
      convolution.placesOf(cells.slice(half.from, half.to), cluster.corner),
    );
    const weights = contrasts.slice(2 * parts * from.from, 2 * parts * from.to).map((value) => -value);
    const [rows, columns] = [targets.length * parts, sources.length * parts];
    const samples = mapRows(Math.min(rank, rows, columns), rows, () =>
      convolution.apply(entryProducts(weights, this.random(2 * columns)), sources, targets),
    );
    const basis = this.algebra.basisOf(samples);
    // W = UᴴE has the rows Eᵀ conj(u), and Gᵀ = SGS, where S turns the gradient round.
    const turned = (vector: Float64Array, imaginarySign: number): Float64Array =>
      vector.map(
        (value, at) => ((at >> 1) % parts === 0 ? value : -value) * (at % 2 === 0 ? 1 : imaginarySign),
      );
    const shares = mapRows(basis.rows, columns, (row) =>
      entryProducts(
        weights,
        turned(convolution.apply(turned(rowsOf(basis, row, row + 1).values, -1), targets, sources), 1),
      ),
    );
    return [transposed(basis), shares];
  }

  private convolutionAt(depth: number): Convolution {
    const { green, spacing, parts, root } = this.scatterer;
    const boxes = (): (readonly number[])[] =>
      branchesOf(root).flatMap((cluster) => (cluster.depth === depth ? [cluster.box] : []));
    this.convolutions[depth] ??= new Convolution(
      [green],
      spacing,
      boxes().reduce((most, box) => most.map((count, axis) => Math.max(count, box[axis]))),
      parts,
    );
    return this.convolutions[depth];
  }
}
