// Dense complex matrices.
import { Workspace } from '../fft/index.js';
import { instantiate } from '../kernels.js';
import { KERNEL_BASE64 } from './kernel.generated.js';

/** By rows, with each real part beside its imaginary one. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

interface Kernel {
  multiplyRows(out: number, a: number, b: number, aRows: number, bRows: number, length: number): void;
  orthonormaliseRows(rows: number, count: number, length: number, least: number): number;
  eliminate(rows: number, count: number, length: number): void;
}

/** What is left of a row is rounding if it is this small. */
const DEPENDENT = 1e-8;

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float64Array(2 * rows * columns) };
}

export function identity(size: number): Matrix {
  const matrix = zeros(size, size);
  for (let nth = 0; nth < size; nth++) matrix.values[2 * nth * (size + 1)] = 1;
  return matrix;
}

/** A view. */
export function rowsOf({ columns, values }: Matrix, from: number, to: number): Matrix {
  return { rows: to - from, columns, values: values.subarray(2 * from * columns, 2 * to * columns) };
}

export function transposed({ rows, columns, values }: Matrix): Matrix {
  if (rows === 1 || columns === 1) return { rows: columns, columns: rows, values };
  const result = zeros(columns, rows);
  for (let row = 0, from = 0; row < rows; row++)
    for (let to = 2 * row; to < values.length; to += 2 * rows) {
      result.values[to] = values[from++];
      result.values[to + 1] = values[from++];
    }
  return result;
}

/** Changes `target`, and returns it. */
export function subtractFrom(target: Matrix, { values }: Matrix): Matrix {
  for (let at = 0; at < values.length; at++) target.values[at] -= values[at];
  return target;
}

/** The operations whose cost is cubic. It keeps the memory of its largest. */
export class DenseAlgebra {
  private readonly workspace = new Workspace();
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64, this.workspace.memory);

  product(a: Matrix, b: Matrix): Matrix {
    const [left, right] = this.load(a, transposed(b));
    const out = this.workspace.reserve(16 * a.rows * b.columns);
    this.kernel.multiplyRows(out, left, right, a.rows, b.columns, a.columns);
    return this.take(out, a.rows, b.columns);
  }

  /** Orthonormal rows with the same span, which may be fewer. */
  basisOf(matrix: Matrix): Matrix {
    const [address] = this.load(matrix);
    return this.take(
      address,
      this.kernel.orthonormaliseRows(address, matrix.rows, matrix.columns, DEPENDENT),
      matrix.columns,
    );
  }

  /** A⁻¹B. */
  solve(a: Matrix, b: Matrix): Matrix {
    const [size, length] = [a.rows, a.rows + b.columns];
    const joined = zeros(size, length);
    for (let row = 0; row < size; row++) {
      joined.values.set(rowsOf(a, row, row + 1).values, 2 * row * length);
      joined.values.set(rowsOf(b, row, row + 1).values, 2 * (row * length + size));
    }
    const [address] = this.load(joined);
    this.kernel.eliminate(address, size, length);
    return transposed(rowsOf(transposed(this.take(address, size, length)), size, length));
  }

  private load(...matrices: Matrix[]): number[] {
    this.workspace.rewind();
    return matrices.map(({ values }) => this.workspace.addFloats(values, 'float64'));
  }

  private take(address: number, rows: number, columns: number): Matrix {
    return {
      rows,
      columns,
      values: new Float64Array(this.workspace.floats(address, 2 * rows * columns, 'float64')),
    };
  }
}
