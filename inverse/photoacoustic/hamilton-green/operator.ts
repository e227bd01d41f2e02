// The Hamilton-Green operator: Rullan and Betcke (2018), "Hamilton-Green solver for the forward and adjoint
// problems in photoacoustic tomography".
import {
  addScaled,
  badArgument,
  checkRange,
  checkWhole,
  countOf,
  type IsotropicMedium,
  isList,
  show,
} from '../../../src/index.js';
import { Team } from '../../../src/team/index.js';
import { pacer } from '../../../waves/index.js';
import { checkedVector, type LinearOperator } from '../../linear/operator.js';
import { LAYOUT_OPTIONS, type SensorLayout, type SensorOperator } from '../survey.js';
import { coefficientsOf, nodesOf } from './image.js';
import { type HamiltonGreenSettings, planOf, SETTINGS } from './plan.js';
import { type Answer, type Batch, Solver } from './solver.js';
import { FanStore } from './store.js';

export type HamiltonGreenOperatorOptions = SensorLayout & HamiltonGreenSettings;

export interface HamiltonGreenOperator extends SensorOperator {
  /** The rows of the sensors with these indices, at their share of the cost. It uses the same fans and threads. */
  forSensors(indices: ArrayLike<number>): LinearOperator;
}

/** Batches depend on the sensors alone, so that the adjoint's sum has one order on any count of threads. */
const [USUAL_BATCHES, LARGEST_BATCH] = [32, 8];
const USUAL_MEGABYTES = 1024;

/** Multiplies traces in place by the window ω of equation 47. */
export function applyTaper(traces: Float64Array, { steps, timeStep }: SensorLayout, taper = 0): Float64Array {
  for (let step = 0; step * timeStep < taper; step++) {
    const weight = Math.sin((Math.PI * step * timeStep) / (2 * taper)) ** 2;
    for (let first = 0; first < traces.length; first += steps) {
      traces[first + step] *= weight;
      traces[first + steps - 1 - step] *= weight;
    }
  }
  return traces;
}

export function operatorFor(
  caller: string,
  medium: IsotropicMedium,
  options: HamiltonGreenOperatorOptions,
): HamiltonGreenOperator {
  const { plan, grid, notes } = planOf(caller, medium, options, [...LAYOUT_OPTIONS, ...SETTINGS]);
  const { steps, sensors, timeStep } = plan;
  const taper = checkRange('taper', options.taper ?? 0, 0, ((steps - 1) * timeStep) / 2);
  const store = new FanStore(checkRange('megabytes', options.megabytes ?? USUAL_MEGABYTES, 0, 1e9));
  let solver: Solver | undefined = new Solver(plan);
  const opened = (): Solver => {
    if (!solver) throw badArgument('The operator is closed.');
    return solver;
  };
  const worker = (): URL => new URL('../../node/hamilton-green.js', import.meta.url);
  const team = new Team<Batch, Answer>(
    { worker, shared: plan, work: (batch) => opened().solve(batch) },
    options,
  );

  /** `row` counts within `chosen`. */
  const run = async (
    chosen: readonly number[],
    isAdjoint: boolean,
    given: Float64Array,
    take: (values: Float64Array, row: number) => void,
  ): Promise<void> => {
    opened();
    const size = Math.min(Math.ceil(chosen.length / USUAL_BATCHES), LARGEST_BATCH);
    const batches = Array.from({ length: Math.ceil(chosen.length / size) }, (_, nth) => ({
      sensors: chosen.slice(nth * size, (nth + 1) * size).map((sensor) => store.entryOf(sensor)),
      isAdjoint,
      given: isAdjoint ? given.slice(nth * size * steps, (nth + 1) * size * steps) : given,
    }));
    const pace = pacer(options);
    await pace(0, chosen.length);
    await team.run(batches, async ({ values, fans }, nth) => {
      take(values, nth * size);
      for (const [row, fan] of fans.entries()) if (fan) store.offer(chosen[nth * size + row], fan);
      await pace(nth * size + fans.length, chosen.length);
    });
  };
  const rowsOf = (chosen: readonly number[]): LinearOperator => ({
    rows: chosen.length * steps,
    columns: grid.size,
    async forward(pressure) {
      const coefficients = coefficientsOf(plan, checkedVector('The initial pressure', pressure, grid.size));
      const traces = new Float64Array(chosen.length * steps);
      await run(chosen, false, coefficients, (values, row) => traces.set(values, row * steps));
      return applyTaper(traces, plan, taper);
    },
    async adjoint(given) {
      const traces = applyTaper(checkedVector('The traces', given, chosen.length * steps), plan, taper);
      const coefficients = new Float64Array(countOf(plan.image.shape));
      await run(chosen, true, traces, (values) => addScaled(coefficients, 1, values));
      return nodesOf(plan, coefficients);
    },
  });

  return {
    ...rowsOf([...sensors.keys()]),
    get notes() {
      return [...notes, ...store.notes()];
    },
    forSensors(indices) {
      if (!isList(indices) || indices.length === 0)
        throw badArgument(`forSensors takes a list of sensors' indices, but got ${show(indices)}.`);
      return rowsOf(
        Array.from(indices, (index) => checkWhole("A sensor's index", index, 0, sensors.length - 1)),
      );
    },
    async close() {
      solver = undefined;
      store.release();
      await team.close();
    },
  };
}

/** Each sensor's trace comes from its own fan of rays. The adjoint is the exact transpose. */
export function hamiltonGreenOperator(
  medium: IsotropicMedium,
  options: HamiltonGreenOperatorOptions,
): HamiltonGreenOperator {
  return operatorFor('hamiltonGreenOperator', medium, options);
}
