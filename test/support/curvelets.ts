// The vessel case of Pan et al. (2021), section V-A, with a phantom of our own. Units are SI.
import { Grid, isotropic } from 'raybeam';
import { imageQuality, pstdOperator } from 'raybeam/inverse';
import { randomStream } from './checks.js';
import { onNodes } from './wave-truths.js';

const [SPACING, SPEED, SHAPE, STEPS] = [11.628e-6, 1500, [172, 42], 591];
const TIME_STEP = (0.3 * SPACING) / SPEED;

export function gaussianStream(seed) {
  const random = randomStream(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Three ridges under the middle half of the array. */
function vessels(x, z) {
  const [j, depth] = [x / SPACING, z / SPACING];
  const lines = [10 + 3 * Math.sin(j / 12), 20 + (j - 86) / 8, 32 - 4 * Math.cos(j / 15)];
  const inside = Math.min(1, Math.max(0, 44 - Math.abs(j - 86)));
  return inside * Math.max(...lines.map((line) => Math.exp(-(((depth - line) / 1.5) ** 2))));
}

/** So many indices, drawn without replacement, in the order of the draw. */
export function drawn(count, weights, seed) {
  const random = randomStream(seed);
  return weights
    .map((weight, index) => [Math.log(random()) / weight, index])
    .sort((a, b) => b[0] - a[0])
    .slice(0, count)
    .map(([, index]) => index);
}

/** A list with the trace of each sensor, by PSTD on a grid that is twice as fine. */
export async function finerTraces({ shape, spacing, origin }, velocity, pressure, layout) {
  const grid = new Grid({
    shape: shape.map((count) => 2 * count - 1),
    spacing: spacing.map((step) => step / 2),
    origin,
  });
  const operator = pstdOperator(isotropic({ grid, velocity }), { ...layout, threads: 1 });
  const traces = Float64Array.from(await operator.forward(onNodes(grid, pressure)));
  await operator.close();
  return layout.sensors.map((_, nth) => traces.subarray(nth * layout.steps, (nth + 1) * layout.steps));
}

/** `all` has every sensor, and `some` a quarter of them, of which those in the middle half were five times likelier. */
export async function vesselCase({ noise = 0.01, seed = 2021 } = {}) {
  const grid = new Grid({ shape: SHAPE, spacing: SPACING });
  const sensors = Array.from({ length: SHAPE[0] }, (_, j) => [j * SPACING, 0]);
  const next = gaussianStream(seed);
  const clean = await finerTraces(grid, SPEED, vessels, { sensors, timeStep: TIME_STEP, steps: STEPS });
  const data = clean.map((trace) => trace.map((value) => value + noise * next()));
  const chosen = drawn(
    43,
    sensors.map((_, j) => (j >= 43 && j < 129 ? 5 : 1)),
    seed + 1,
  );
  return {
    medium: isotropic({ grid, velocity: SPEED }),
    clean,
    all: { sensors, timeStep: TIME_STEP, data },
    some: { sensors: chosen.map((j) => sensors[j]), timeStep: TIME_STEP, data: chosen.map((j) => data[j]) },
  };
}

/** As the paper scores: without the values below 0. */
export const vesselScore = ({ grid, pressure }, factor = 1) =>
  imageQuality(
    pressure.map((value) => Math.max(0, factor * value)),
    onNodes(grid, vessels),
    { shape: grid.shape, peak: 1 },
  );
