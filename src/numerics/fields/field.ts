// A smooth function of a few variables, with its first and second derivatives.

/** The highest derivative wanted. */
export type Order = 0 | 1 | 2;

/** Results are left in members and not returned, so that an evaluation allocates nothing. */
export abstract class Field {
  value = Number.NaN;
  readonly variables: number;
  readonly gradient: Float64Array;
  /** Row by row. */
  readonly hessian: Float64Array;

  constructor(variables: number) {
    this.variables = variables;
    this.gradient = new Float64Array(variables);
    this.hessian = new Float64Array(variables * variables);
  }

  /** Reads only the first `variables` numbers of `at`. */
  abstract evaluate(at: Float64Array, order: Order): void;

  /**
   * A field made of pieces takes up the piece that holds `at`, and narrows the box to that piece.
   * Until the next call it continues that piece everywhere, so an integrator's step meets no seam.
   */
  confine(_at: Float64Array, _low: Float64Array, _high: Float64Array): void {}
}

export class ConstantField extends Field {
  constructor(variables: number, value: number) {
    super(variables);
    this.value = value;
  }

  evaluate(): void {}
}

/** Evenly spaced samples, in C order. */
export interface Lattice {
  readonly shape: readonly number[];
  readonly origin: readonly number[];
  readonly spacing: readonly number[];
}
