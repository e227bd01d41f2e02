// How near an image is to a known one.
import {
  badArgument,
  checkOptions,
  checkPositive,
  countOf,
  isList,
  largestOf,
  show,
} from '../../../src/index.js';
import { gaussianMap, mapAxes } from '../../../src/numerics/index.js';
import { checkedVector } from '../../linear/operator.js';

export interface ImageQualityOptions {
  /** Of both images, in C order. */
  shape: readonly number[];
  /** The range of values, for PSNR and SSIM. Default: the largest size in the truth. */
  peak?: number;
}

export interface ImageQuality {
  readonly mse: number;
  /** In dB. */
  readonly psnr: number;
  /** The mean over all nodes, with Gaussian windows that are cut off at the edges. */
  readonly ssim: number;
}

/** SSIM's usual window, in nodes, and the squares of its two usual constants. */
const [SIGMA, MEAN_FLOOR, SPREAD_FLOOR] = [1.5, 0.01 ** 2, 0.03 ** 2];

export function imageQuality(
  image: ArrayLike<number>,
  truth: ArrayLike<number>,
  options: ImageQualityOptions,
): ImageQuality {
  checkOptions('imageQuality', options, ['shape', 'peak']);
  const shape = isList(options.shape) ? Array.from(options.shape) : [];
  if (shape.length === 0 || !shape.every((count) => Number.isInteger(count) && count > 0))
    throw badArgument(`shape must list whole numbers above 0, but is ${show(options.shape)}.`);
  const size = countOf(shape);
  const given = [checkedVector('The image', image, size), checkedVector('The truth', truth, size)];
  if (options.peak === undefined && largestOf(given[1]) === 0)
    throw badArgument('The truth is 0 everywhere, so it sets no range of values. Give a peak.');
  const peak = checkPositive('peak', options.peak ?? largestOf(given[1]));
  const [a, b] = given.map((values) => values.map((value) => value / peak));
  const windows = shape.map((count) => gaussianMap(count, SIGMA));
  const [meanA, meanB, squares, products] = [
    a,
    b,
    a.map((value, at) => value * value + b[at] * b[at]),
    a.map((value, at) => value * b[at]),
  ].map((values) => mapAxes(values, shape, windows));
  let [error, similarity] = [0, 0];
  for (let at = 0; at < size; at++) {
    const cross = meanA[at] * meanB[at];
    const own = meanA[at] ** 2 + meanB[at] ** 2;
    error += (a[at] - b[at]) ** 2;
    similarity +=
      ((2 * cross + MEAN_FLOOR) * (2 * (products[at] - cross) + SPREAD_FLOOR)) /
      ((own + MEAN_FLOOR) * (squares[at] - own + SPREAD_FLOOR));
  }
  return { mse: (peak * peak * error) / size, psnr: -10 * Math.log10(error / size), ssim: similarity / size };
}
