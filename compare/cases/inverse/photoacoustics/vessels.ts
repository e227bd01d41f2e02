// The vessels of Pan and others (2021), section V-A, with a phantom of our own. Units are SI.
import { pstdOperator, type SensorData, type SensorLayout } from '../../../../inverse/index.js';
import { Grid, type IsotropicMedium, isotropic, type Property } from '../../../../src/index.js';
import { normalStream, randomStream } from '../sampling.js';
import { type Formula, onNodes } from '../scores.js';

const [SPACING, SPEED] = [11.628e-6, 1500];
const TIME_STEP = (0.3 * SPACING) / SPEED;
/** The paper's. A smaller copy keeps the cell, the time step and the ridges' width. */
const [COLUMNS, ROWS, STEPS] = [172, 42, 591];

/** Three ridges under the middle half of the array. */
function vessels(scale: number): Formula {
  return (x, z) => {
    const [j, depth] = [x / SPACING / scale, z / SPACING];
    const lines = [10 + 3 * Math.sin(j / 12), 20 + (j - 86) / 8, 32 - 4 * Math.cos(j / 15)];
    const inside = Math.min(1, Math.max(0, scale * (44 - Math.abs(j - 86))));
    return inside * Math.max(...lines.map((line) => Math.exp(-(((depth - scale * line) / 1.5) ** 2))));
  };
}

export function vesselsOn(grid: Grid): Float64Array {
  return onNodes(grid, vessels(grid.shape[0] / COLUMNS));
}

/** So many indices, drawn without replacement, in the order of the draw. */
export function drawn(count: number, weights: readonly number[], seed: number): number[] {
  const random = randomStream(seed);
  return weights
    .map((weight, index) => [Math.log(random()) / weight, index])
    .sort((a, b) => b[0] - a[0])
    .slice(0, count)
    .map(([, index]) => index);
}

/** A list with the trace of each sensor, by PSTD on a grid that is twice as fine. */
export async function finerTraces(
  { shape, spacing, origin }: Grid,
  velocity: Property,
  pressure: Formula,
  layout: SensorLayout,
): Promise<Float64Array[]> {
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
export async function vesselCase({ noise = 0.01, seed = 2021, columns = COLUMNS } = {}): Promise<{
  medium: IsotropicMedium;
  all: SensorData;
  some: SensorData;
}> {
  const scale = columns / COLUMNS;
  const grid = new Grid({ shape: [columns, Math.round(scale * ROWS)], spacing: SPACING });
  const sensors = Array.from({ length: columns }, (_, j) => [j * SPACING, 0]);
  const next = normalStream(seed);
  const clean = await finerTraces(grid, SPEED, vessels(scale), {
    sensors,
    timeStep: TIME_STEP,
    steps: Math.round(scale * STEPS),
  });
  const data = clean.map((trace) => trace.map((value) => value + noise * next()));
  const chosen = drawn(
    Math.round(columns / 4),
    sensors.map((_, j) => (j >= columns / 4 && j < (3 * columns) / 4 ? 5 : 1)),
    seed + 1,
  );
  return {
    medium: isotropic({ grid, velocity: SPEED }),
    all: { sensors, timeStep: TIME_STEP, data },
    some: { sensors: chosen.map((j) => sensors[j]), timeStep: TIME_STEP, data: chosen.map((j) => data[j]) },
  };
}
