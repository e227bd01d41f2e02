// The photoacoustic operator and time reversal, on the full wave.
import { checkOptions, type IsotropicMedium } from '../../src/index.js';
import {
  fluidOf,
  imposeTraces,
  LISTENING_OPTIONS,
  Listener,
  type ListeningOptions,
} from '../../waves/index.js';
import { checkedVector } from '../linear/operator.js';
import {
  checkData,
  checkLayout,
  DATA_OPTIONS,
  LAYOUT_OPTIONS,
  type Reconstruction,
  type SensorData,
  type SensorLayout,
  type SensorOperator,
} from './survey.js';

export type PstdOperatorOptions = SensorLayout & ListeningOptions;
export type TimeReversalOptions = SensorData & ListeningOptions;

/** Its adjoint is the exact transpose of the steps, with their layers and their loss. */
export function pstdOperator(medium: IsotropicMedium, options: PstdOperatorOptions): SensorOperator {
  checkOptions('pstdOperator', options, [...LAYOUT_OPTIONS, ...LISTENING_OPTIONS]);
  const fluid = fluidOf('pstdOperator', medium);
  const layout = checkLayout(fluid.grid, options);
  const listener = new Listener(fluid, layout, options);
  const [rows, columns] = [layout.sensors.length * layout.steps, fluid.grid.size];
  return {
    rows,
    columns,
    notes: listener.notes,
    forward: async (pressure) => listener.forward(checkedVector('The initial pressure', pressure, columns)),
    adjoint: async (traces) => listener.adjoint(checkedVector('The traces', traces, rows)),
    close: () => listener.close(),
  };
}

/** Runs the waves back from the last sample, with the pressure at the sensors held to the data. */
export async function timeReversal(
  medium: IsotropicMedium,
  options: TimeReversalOptions,
): Promise<Reconstruction> {
  checkOptions('timeReversal', options, [...DATA_OPTIONS, ...LISTENING_OPTIONS]);
  const fluid = fluidOf('timeReversal', medium);
  const { traces, ...layout } = checkData(fluid.grid, options);
  const { pressure, notes } = await imposeTraces(fluid, layout, traces, options);
  return { grid: fluid.grid, pressure, notes };
}
