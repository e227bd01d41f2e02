// What every photoacoustic method takes and gives.
import {
  badArgument,
  checkPositive,
  checkWhole,
  type Grid,
  isList,
  type Point,
  show,
} from '../../src/index.js';
import { checkTraceSize } from '../../waves/index.js';
import { checkedVector, type LinearOperator } from '../linear/operator.js';

interface Sensing {
  /** Anywhere in the grid. */
  sensors: readonly Point[];
  /** Between samples. Sample 0 is time 0, the moment of the light pulse. */
  timeStep: number;
}

export interface SensorLayout extends Sensing {
  /** Samples in a trace. */
  steps: number;
}

export interface SensorData extends Sensing {
  /** A trace of pressure for each sensor. */
  data: readonly ArrayLike<number>[];
}

/** From the initial pressure on the grid's nodes to the traces, one after another. */
export interface SensorOperator extends LinearOperator {
  readonly notes: readonly string[];
  /** Ends its threads, and frees what it keeps. */
  close(): Promise<void>;
}

export interface Reconstruction {
  readonly grid: Grid;
  /** The initial pressure at each node. */
  readonly pressure: Float64Array;
  readonly notes: readonly string[];
}

export const LAYOUT_OPTIONS = ['sensors', 'timeStep', 'steps'];
export const DATA_OPTIONS = ['sensors', 'timeStep', 'data'];

/** A copy. */
export function checkLayout(grid: Grid, { sensors, timeStep, steps }: SensorLayout): SensorLayout {
  if (!Array.isArray(sensors) || sensors.length === 0)
    throw badArgument(`sensors must be a list of points, but is ${show(sensors)}.`);
  for (const [nth, sensor] of sensors.entries()) grid.locate(sensor, `Sensor ${nth}`);
  checkTraceSize(sensors.length, checkWhole('steps', steps, 2, 1e8));
  return {
    sensors: sensors.map((sensor: Point) => Array.from(sensor)),
    timeStep: checkPositive('timeStep', timeStep),
    steps,
  };
}

/** The layout, and the traces one after another. */
export function checkData(
  grid: Grid,
  { sensors, timeStep, data }: SensorData,
): SensorLayout & { traces: Float64Array } {
  if (!Array.isArray(data) || !isList(data[0]))
    throw badArgument(`data must be a list with a trace for each sensor, but is ${show(data)}.`);
  const steps = data[0].length;
  if (Array.isArray(sensors) && sensors.length > 0 && data.length !== sensors.length)
    throw badArgument(
      `The data are ${data.length} traces of ${steps} samples, but there are ${sensors.length} sensors. ` +
        (steps === sensors.length
          ? 'The data seem transposed: they must be shaped [sensor, sample].'
          : 'Each needs one trace.'),
    );
  const layout = checkLayout(grid, { sensors, timeStep, steps });
  const traces = new Float64Array(data.length * steps);
  for (const [nth, trace] of data.entries())
    traces.set(checkedVector(`Trace ${nth}`, trace, steps), nth * steps);
  return { ...layout, traces };
}
