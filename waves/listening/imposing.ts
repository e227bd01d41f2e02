// Time reversal with the pressure held at points that need not be nodes. With R the sensors' weights, each step adds
// RᵀW(data − Rp) to p. For sensors on nodes W = 1, and that sets p outright.
import { largestOf } from '../../src/index.js';
import { assign, MOST_TICKS, type SparseRows, type Step } from '../backends/computation.js';
import { product, sum } from '../backends/expressions.js';
import { computationFor, withDevice } from '../backends/open.js';
import { feedOf, runBatches, writeFeed } from '../batches.js';
import { combined, type Fluid } from '../fluid.js';
import { polynomialTaps } from '../interpolation.js';
import { Scheme } from '../pstd/scheme.js';
import { receiverLines } from '../receivers.js';
import { type ListeningOptions, listeningPlan, type Sampling } from './plan.js';

/** Between nodes, one pass closes only about half of the gap. */
const PASSES = 3;

/** 1/Σ|RRᵀ| along each row, so that sensors which share nodes cannot overshoot together. */
function gainsOf(rows: SparseRows, columns: SparseRows & { nodes: Uint32Array }): Float64Array {
  const rowOfNode = new Map(Array.from(columns.nodes, (node, row) => [node, row]));
  return new Float64Array(rows.starts.length - 1).map((_, sensor) => {
    const overlaps = new Map<number, number>();
    for (let entry = rows.starts[sensor]; entry < rows.starts[sensor + 1]; entry++) {
      const row = rowOfNode.get(rows.columns[entry]) as number;
      for (let at = columns.starts[row]; at < columns.starts[row + 1]; at++)
        overlaps.set(
          columns.columns[at],
          (overlaps.get(columns.columns[at]) ?? 0) + rows.weights[entry] * columns.weights[at],
        );
    }
    return 1 / [...overlaps.values()].reduce((total, overlap) => total + Math.abs(overlap), 0);
  });
}

/** A trace backwards, at each of the `stride` steps from one sample to the next. The first step's value comes first. */
function reversedSteps(trace: Float64Array, stride: number, scale: number): Float64Array {
  const last = (trace.length - 1) * stride;
  return new Float64Array(last).map((_, step) => {
    const place = (last - 1 - step) / stride;
    if (Number.isInteger(place)) return trace[place] / scale;
    const { first, weights } = polynomialTaps(place, trace.length, 8);
    return weights.reduce((total, weight, nth) => total + weight * trace[first + nth], 0) / scale;
  });
}

export async function imposeTraces(
  { absorption, ...fluid }: Fluid,
  sampling: Sampling,
  traces: Float64Array,
  options: ListeningOptions,
): Promise<{ pressure: Float64Array; notes: readonly string[] }> {
  const computation = computationFor(options);
  const plan = {
    ...listeningPlan(fluid, sampling, { ...options, referenceFrequency: undefined }),
    initial: {},
  };
  const { domain, stride, reference } = plan;
  const { sensors, steps } = sampling;
  const scheme = new Scheme(computation, plan);
  const { pressure, densities } = scheme;
  const scale = largestOf(traces) || 1;
  const feed = feedOf(
    computation,
    sensors.map((_, nth) => reversedSteps(traces.subarray(nth * steps, (nth + 1) * steps), stride, scale)),
  );
  const rows = receiverLines(domain, sensors, []).asRows();
  const columns = receiverLines(domain, sensors, [], { isSource: true }).asColumns();
  const gains = gainsOf(rows, columns);
  const weights = columns.weights.map((weight, at) => weight * gains[columns.columns[at]]);
  const [heard, change] = [
    computation.array([MOST_TICKS, 1, sensors.length]),
    computation.array(domain.shape),
  ];
  const compliance = domain.expressionOf(
    computation,
    combined([fluid.speed], (c) => (reference / c) ** 2 / densities.length),
  );
  const hold: Step[] = [
    { kind: 'record', field: pressure, series: heard, ...rows },
    { kind: 'inject', field: change, series: feed.series, ...columns, weights },
    { kind: 'inject', field: change, series: heard, ...columns, weights: weights.map((weight) => -weight) },
    assign(
      [pressure, sum(pressure, change)],
      ...densities.map((part) => [part, sum(part, product(compliance, change))] as const),
      [change, 0],
    ),
  ];
  const step = computation.program([
    ...scheme.advanceVelocity(),
    ...scheme.advancePressure(),
    ...Array.from({ length: gains.every((gain) => gain === 1) ? 1 : PASSES }, () => hold).flat(),
  ]);
  const norm = computation.normOf(pressure);
  const measure = computation.program([norm]);
  return withDevice(computation, options, async (device) => {
    const advance = (first: number, count: number): void => {
      writeFeed(device, feed, first);
      device.run(step, count);
      device.run(measure);
    };
    const [{ values }] = await runBatches(device, { clock: plan, domain, stops: [], norm, advance }, options);
    const lost = absorption
      ? ['The waves were sent back without loss, and what they had lost is not restored.']
      : [];
    return { pressure: Float64Array.from(values, (value) => scale * value), notes: [...plan.notes, ...lost] };
  });
}
