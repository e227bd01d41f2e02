// The first example of Chung, Lam and Qian: its phantom, its speed and its data.
import type { SensorData } from '../../../../inverse/index.js';
import { isotropic, type Point, type Property } from '../../../../src/index.js';
import { propagate } from '../../../../waves/index.js';
import { centred } from '../sampling.js';
import type { Formula } from '../scores.js';

/** Shepp and Logan's ellipses, with the usual raised contrast: value, half axes, centre, degrees. */
const ELLIPSES = [
  [1, 0.69, 0.92, 0, 0, 0],
  [-0.8, 0.6624, 0.874, 0, -0.0184, 0],
  [-0.2, 0.11, 0.31, 0.22, 0, -18],
  [-0.2, 0.16, 0.41, -0.22, 0, 18],
  [0.1, 0.21, 0.25, 0, 0.35, 0],
  [0.1, 0.046, 0.046, 0, 0.1, 0],
  [0.1, 0.046, 0.046, 0, -0.1, 0],
  [0.1, 0.046, 0.023, -0.08, -0.605, 0],
  [0.1, 0.023, 0.023, 0, -0.606, 0],
  [0.1, 0.023, 0.046, 0.06, -0.605, 0],
];

/** The phantom, scaled and blurred by a Gaussian. It is a sum over fine pixels, so it can be read anywhere. */
export function sheppLogan(scale: number, deviation: number): Formula {
  const step = deviation / 3;
  const half = Math.ceil(scale / step);
  const pixels = Array.from({ length: 2 * half + 1 }, (_, i) =>
    Float64Array.from({ length: 2 * half + 1 }, (__, j) =>
      ELLIPSES.reduce((total, [value, a, b, x0, z0, degrees]) => {
        const [x, z] = [((i - half) * step) / scale - x0, ((j - half) * step) / scale - z0];
        const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
        return total + (((x * cos + z * sin) / a) ** 2 + ((z * cos - x * sin) / b) ** 2 < 1 ? value : 0);
      }, 0),
    ),
  );
  const tapsAt = (place: number): [number, number[]] => {
    const first = Math.round(place / step) - 14;
    const weightOf = (_: unknown, nth: number): number =>
      Math.exp(-((first + nth - place / step) ** 2) / 18) / Math.sqrt(18 * Math.PI);
    return [first + half, Array.from({ length: 29 }, weightOf)];
  };
  return (x, z) => {
    const [[row, across], [column, down]] = [tapsAt(x), tapsAt(z)];
    let total = 0;
    for (let i = Math.max(0, -row); i < 29 && row + i <= 2 * half; i++)
      for (let j = Math.max(0, -column); j < 29 && column + j <= 2 * half; j++)
        total += across[i] * down[j] * pixels[row + i][column + j];
    return total;
  };
}

/** Data from a grid of `count` nodes across [−1.1, 1.1]², in steps that are `stride` to a sample. */
export async function recorded(
  properties: { velocity: Property; density?: Property },
  truth: Formula,
  sensors: readonly Point[],
  { count, time, timeStep, stride = 2 }: { count: number; time: number; timeStep: number; stride?: number },
): Promise<SensorData & { threads: 1 }> {
  const { traces } = await propagate(isotropic({ grid: centred(count, 2.2 / (count - 1)), ...properties }), {
    initial: truth,
    receivers: sensors,
    timeStep: timeStep / stride,
    steps: Math.round(time / timeStep) * stride + 1,
    threads: 1,
  });
  return {
    sensors,
    timeStep,
    data: traces.map((trace) => trace.filter((_, step) => step % stride === 0)),
    threads: 1,
  };
}

/** A speed inside the unit disc, and 1 outside. */
export function inDisc(speed: Formula): Formula {
  return (x, z) => (Math.hypot(x, z) < 1 ? speed(x, z) : 1);
}

/** The paper's c1. */
export const wavy: Formula = (x, z) => 1 + 0.2 * Math.sin(2 * Math.PI * x) + 0.1 * Math.cos(2 * Math.PI * z);
