// Compact stores as sets of tables.
import { badArgument, checkPositive, show } from '../checks.js';
import type { StoreFormat } from '../formats/store/file.js';
import type { Precision } from '../grid/indexing.js';

/** The least tolerance, over the longest time: two last places of a float32, or what a residual's bits can count. */
const FINEST = { float32: 2 ** -22, float64: 2 ** -30 };

/** `longest` is about the longest time that the store will hold. */
export function storeFormat(tolerance: unknown, precision: Precision, longest: number): StoreFormat {
  const format = { tolerance: checkPositive("The store's tolerance", tolerance), precision };
  const least = Number((FINEST[precision] * longest).toPrecision(2));
  if (format.tolerance >= least) return format;
  throw badArgument(
    `A store of ${precision} cannot hold times of about ${longest.toPrecision(2)} s to ${show(tolerance)} s. Give a tolerance of ` +
      `${show(least)} or more, or ${precision === 'float32' ? 'solve with --precision float64' : 'write .npy'}.`,
  );
}
