// Grids, rings of stations and seeded noise, for every kind of survey.
import { Grid } from '../../../src/index.js';

export function centred(count: number, spacing: number, dimensions = 2): Grid {
  return new Grid({ shape: Array(dimensions).fill(count), spacing, origin: (-spacing * (count - 1)) / 2 });
}

export function ringOf(count: number, radius: number, [x, z]: readonly number[] = [0, 0]): number[][] {
  return Array.from({ length: count }, (_, nth) => [
    x + radius * Math.cos((2 * Math.PI * nth) / count),
    z + radius * Math.sin((2 * Math.PI * nth) / count),
  ]);
}

/** A repeatable stream of numbers in [0, 1). */
export function randomStream(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Normal numbers, by Box and Muller. */
export function normalStream(seed: number): () => number {
  const random = randomStream(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** For data that every level of a case shares. */
export function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
