// The one type of linear map that inversions work with.
import { badArgument, checkWhole, dot, isList, norm, show } from '../../src/index.js';

/** A map that is known by its products. Either may be a job on workers or a GPU. */
export interface LinearOperator {
  readonly rows: number;
  readonly columns: number;
  forward(model: Float64Array): ArrayLike<number> | Promise<ArrayLike<number>>;
  adjoint(data: Float64Array): ArrayLike<number> | Promise<ArrayLike<number>>;
  /** The sum of its squared entries, if that is known. */
  readonly squaredNorm?: number;
}

/** A row's entries that are not 0. Those of one column add up. */
export interface SparseRow {
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

const MOST_LENGTH = 2 ** 31;

/** A copy of a list of so many finite numbers. */
export function checkedVector(name: string, values: unknown, length: number): Float64Array {
  if (!isList(values) || values.length !== length)
    throw badArgument(`${name} must be a list of ${length} numbers, but is ${show(values)}.`);
  for (let at = 0; at < length; at++)
    if (!Number.isFinite(values[at]))
      throw badArgument(`${name} has ${show(values[at])} at the index ${at}. It must be finite.`);
  return new Float64Array(values as ArrayLike<number>);
}

/** The operator's products, each of which is checked and is the caller's to change. */
export function productsOf(
  operator: LinearOperator,
): Record<'forward' | 'adjoint', (vector: Float64Array) => Promise<Float64Array>> {
  if (typeof operator?.forward !== 'function' || typeof operator.adjoint !== 'function')
    throw badArgument(`An operator has rows, columns, forward and adjoint, but this is ${show(operator)}.`);
  const [rows, columns] = (['rows', 'columns'] as const).map((name) =>
    checkWhole(name, operator[name], 1, MOST_LENGTH),
  );
  return {
    forward: async (model) =>
      checkedVector("The operator's forward product", await operator.forward(model.slice()), rows),
    adjoint: async (data) =>
      checkedVector("The operator's adjoint product", await operator.adjoint(data.slice()), columns),
  };
}

/** Repeatable, and even in ±1. */
function noise(length: number, seed: number): Float64Array {
  let state = seed;
  return new Float64Array(length).map(() => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  });
}

/** The gap between (Mx)·y and x·(Mᵀy) for noise, over their usual size. It is about the rounding if the adjoint is right, and about 1 if not. */
export async function dotTest(operator: LinearOperator): Promise<number> {
  const { forward, adjoint } = productsOf(operator);
  const [model, data] = [noise(operator.columns, 20_011), noise(operator.rows, 77_003)];
  const [image, back] = [await forward(model), await adjoint(data)];
  return Math.abs(dot(image, data) - dot(model, back)) / Math.max(norm(image), norm(back)) || 0;
}

/** The operator of a matrix, such as that of rays' lengths in cells. */
export function sparseOperator(given: readonly SparseRow[], columnCount: number): LinearOperator {
  checkWhole('The count of columns', columnCount, 1, MOST_LENGTH);
  if (!Array.isArray(given) || given.length === 0)
    throw badArgument(`sparseOperator takes a list of rows, but got ${show(given)}.`);
  const rows = given.map((row: SparseRow, nth) => {
    const columns = checkedVector(`Row ${nth}'s columns`, row?.columns, row?.columns?.length ?? 0);
    const entries = new Map<number, number>();
    for (const [at, value] of checkedVector(`Row ${nth}'s values`, row.values, columns.length).entries())
      entries.set(
        checkWhole(`A column of row ${nth}`, columns[at], 0, columnCount - 1),
        value + (entries.get(columns[at]) ?? 0),
      );
    return { columns: Int32Array.from(entries.keys()), values: Float64Array.from(entries.values()) };
  });
  return {
    rows: rows.length,
    columns: columnCount,
    squaredNorm: rows.reduce((total, { values }) => total + dot(values, values), 0),
    forward: (model) =>
      Float64Array.from(rows, ({ columns, values }) =>
        values.reduce((total, value, at) => total + value * model[columns[at]], 0),
      ),
    adjoint(data) {
      const model = new Float64Array(columnCount);
      for (const [nth, { columns, values }] of rows.entries())
        for (let at = 0; at < columns.length; at++) model[columns[at]] += values[at] * data[nth];
      return model;
    },
  };
}
