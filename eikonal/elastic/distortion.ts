// Θ(N) of Desquilbet et al. (2021): the greatest angle between a ray and its slowness.
import { directionOf, inSpace } from '../../src/index.js';
import { LocalWave } from './local-wave.js';
import type { Records } from './records.js';

/** A search at every node would cost more than the march, which itself watches the angles that it meets. */
const SAMPLED_NODES = 97;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A slowness's angle from +z and its azimuth. */
type Angles = readonly [number, number];

/** Directions spread evenly over a half circle, or a hemisphere. */
function spread(dimensions: number): Angles[] {
  const count = dimensions === 2 ? 24 : 96;
  return Array.from({ length: count }, (_, index) =>
    dimensions === 2
      ? [(Math.PI * index) / count, Math.PI / 2]
      : [Math.acos((index + 0.5) / count), index * GOLDEN_ANGLE],
  );
}

/** A compass search for the least cosine near a direction. */
function refined(wave: LocalWave, start: Angles, dimensions: number): number {
  const cosineAt = ([polar, azimuth]: Angles): number => {
    const [x, y, z] = inSpace(directionOf(polar, dimensions === 2 ? undefined : azimuth));
    return wave.rayCosine(x, y, z);
  };
  let [best, least] = [start, cosineAt(start)];
  for (let step = 0.2; step > 1e-4; ) {
    const [polar, azimuth] = best;
    const tried: Angles[] = [-step, step].flatMap((move): Angles[] => [
      [polar + move, azimuth],
      [polar, azimuth + move],
    ]);
    const better = tried.find((angles) => cosineAt(angles) < least - 1e-12);
    if (better) [best, least] = [better, cosineAt(better)];
    else step /= 2;
  }
  return least;
}

/** In radians, over nodes spread through the medium. */
export function sampledDistortion(records: Records): number {
  const { dimensions } = records.medium.grid;
  const directions = spread(dimensions);
  const vectors = directions.map(([polar, azimuth]) => directionOf(polar, azimuth));
  const samples = Math.min(records.count, SAMPLED_NODES);
  const candidates = Array.from({ length: samples }, (_, sample) => {
    // Steps of the golden ratio fall on no one plane of the grid.
    const node =
      samples === records.count
        ? sample
        : Math.floor((((sample * GOLDEN_ANGLE) / (2 * Math.PI)) % 1) * records.count);
    const wave = new LocalWave(records, records.onNode(node).slice());
    const cosines = vectors.map((vector) => wave.rayCosine(vector[0], vector[1], vector[2]));
    return { wave, cosines, least: Math.min(...cosines) };
  });
  const [{ wave, cosines }] = candidates.sort((a, b) => a.least - b.least);
  const starts = [...directions.keys()].sort((a, b) => cosines[a] - cosines[b]).slice(0, 6);
  return Math.acos(Math.min(1, ...starts.map((start) => refined(wave, directions[start], dimensions))));
}
