// The quick operator and the direct reconstruction for a flat array of sensors.
import {
  badArgument,
  checkOptions,
  countOf,
  type Grid,
  type IsotropicMedium,
  type Point,
  RaybeamError,
} from '../../../src/index.js';
import { type Fluid, fluidOf } from '../../../waves/index.js';
import { checkedVector } from '../../linear/operator.js';
import {
  checkData,
  checkLayout,
  DATA_OPTIONS,
  LAYOUT_OPTIONS,
  type Reconstruction,
  type SensorData,
  type SensorLayout,
  type SensorOperator,
} from '../survey.js';
import { SensorPlane } from './plane.js';

/** Places this many cells apart are the same. */
const SAME_CELLS = 1e-3;
/** So are gaps between sensors that differ by this share. */
const SAME_SHARE = 0.02;

function faultOf(
  { grid, speed, density, absorption, walls }: Fluid,
  sensors: readonly Point[],
): string | undefined {
  const z = grid.dimensions - 1;
  if (z === 0) return 'the grid has one axis';
  if (typeof speed !== 'number' || typeof density !== 'number') return 'the medium is not uniform';
  if (absorption || walls) return 'the medium has loss or walls';
  const stray = sensors.findIndex(
    (sensor) => Math.abs(sensor[z] - sensors[0][z]) > SAME_CELLS * grid.spacing[z],
  );
  return stray < 0 ? undefined : `sensor ${stray} has another z than sensor 0`;
}

/** Whether `flatSensorOperator` applies. */
export function isFlatArray(medium: IsotropicMedium, sensors: readonly Point[]): boolean {
  return faultOf(fluidOf('isFlatArray', medium), sensors) === undefined;
}

function checkedSpeed(fluid: Fluid, sensors: readonly Point[]): number {
  const fault = faultOf(fluid, sensors);
  if (!fault) return fluid.speed as number;
  throw new RaybeamError(
    'unsupported',
    `The FFT needs sensors at one z in a uniform medium, but ${fault}. Time reversal takes any.`,
  );
}

/** As `pstdOperator`, for sensors at one z in a uniform medium. It takes no steps in time. */
export function flatSensorOperator(medium: IsotropicMedium, options: SensorLayout): SensorOperator {
  checkOptions('flatSensorOperator', options, LAYOUT_OPTIONS);
  const fluid = fluidOf('flatSensorOperator', medium);
  const layout = checkLayout(fluid.grid, options);
  const plane = new SensorPlane(fluid.grid, checkedSpeed(fluid, layout.sensors), layout);
  const [rows, columns] = [layout.sensors.length * layout.steps, fluid.grid.size];
  return {
    rows,
    columns,
    notes: [],
    forward: (pressure) => plane.forward(checkedVector('The initial pressure', pressure, columns)),
    adjoint: (traces) => plane.adjoint(checkedVector('The traces', traces, rows)),
    close: async () => {},
  };
}

/** The distance between sensors along each axis of their plane. */
function pitchesOf(grid: Grid, sensors: readonly Point[]): number[] {
  const gaps = grid.spacing.slice(0, -1).map((spacing, axis) => {
    const places = Float64Array.from(sensors, (sensor) => sensor[axis]).sort();
    return places
      .subarray(1)
      .map((place, nth) => place - places[nth])
      .filter((gap) => gap > SAME_CELLS * spacing);
  });
  const pitches = gaps.map((own) => own.reduce((sum, gap) => sum + gap, 0) / own.length);
  const isEven = gaps.every(
    (own, axis) => own.length > 0 && own.every((gap) => Math.abs(gap / pitches[axis] - 1) < SAME_SHARE),
  );
  if (isEven && countOf(gaps.map(({ length }) => length + 1)) === sensors.length) return pitches;
  throw badArgument(
    'The FFT needs a whole array of evenly spaced sensors. Curvelets and time reversal take a part of one.',
  );
}

/** Inverts (2) of Pan and others (2021). The pressure is taken to lie on one side, so a grid that has both shows it twice. */
export function flatSensorReconstruction(medium: IsotropicMedium, options: SensorData): Reconstruction {
  checkOptions('flatSensorReconstruction', options, DATA_OPTIONS);
  const fluid = fluidOf('flatSensorReconstruction', medium);
  const { grid } = fluid;
  const { traces, ...layout } = checkData(grid, options);
  const [speed, pitches] = [checkedSpeed(fluid, layout.sensors), pitchesOf(grid, layout.sensors)];
  const { timeStep, steps } = layout;
  // p̂₀(k) + p̂₀(−k_z) = 4 (dω/dk_z) ∫ ĝ cos ωt dt, by the trapezoidal rule.
  const scale = (4 * speed * timeStep * countOf(pitches)) / countOf(grid.spacing);
  for (let at = 0; at < traces.length; at += steps) traces[at] /= 2;
  const pressure = new SensorPlane(grid, speed, layout).adjoint(traces, (along, across) => {
    const size = Math.hypot(...along, across);
    const isSampled =
      speed * size * timeStep < Math.PI &&
      along.every((k, axis) => Math.abs(k) * pitches[axis] < 1.000001 * Math.PI);
    return isSampled ? scale * (size === 0 ? 1 : across / size) : 0;
  });
  return { grid, pressure, notes: [] };
}
