// The nonstandard pseudospectral schemes of Treeby, Wise and Cox (2018), on a periodic grid.
import {
  badArgument,
  checkChoice,
  checkGrid,
  checkOptions,
  type FloatArray,
  type Grid,
  POSITIVE,
  type Point,
  type Property,
  quantityOf,
  RaybeamError,
  samplesOf,
  show,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { complex, scaled } from '../../src/numerics/index.js';
import { assign, bothParts, forward, inverse } from '../backends/computation.js';
import { complexProduct, type Expression, product, sum } from '../backends/expressions.js';
import {
  BACKEND_OPTIONS,
  type BackendOptions,
  computationFor,
  type Provenance,
  withDevice,
} from '../backends/open.js';
import { feedOf, runBatches, writeFeed } from '../batches.js';
import { Domain } from '../domain.js';
import { type Field, spreadOf } from '../fluid.js';
import { readerOf } from '../interpolation.js';
import { clockOf, snapshotSteps, type TimeOptions } from '../options.js';
import { showLimit } from '../resolution.js';
import { type Signal, waveformOf } from '../signals.js';
import { valuesOn } from '../sources.js';
import type { Equation } from './equations.js';
import { fieldMultiplier, filteredSource, mapSymbols, symbolsOf } from './multipliers.js';

export interface EvolveOptions extends TimeOptions, BackendOptions {
  equation: Equation;
  /** With constant coefficients and a steady source, any step is exact. */
  timeStep: number;
  /** Default 0. In second order it starts at rest. */
  initial?: Property;
  /** S is the distribution times the signal, which by default is 1. */
  source?: { distribution: Property; signal?: Signal };
  /** Multiplies L at each node, as (c/c₀)² does in equation 46. The equation then has the reference values. */
  scale?: Property;
  snapshots?: readonly number[];
}

export interface Evolution extends Provenance {
  readonly grid: Grid;
  readonly time: number;
  readonly values: FloatArray;
  readonly snapshots: readonly { readonly time: number; readonly values: FloatArray }[];
  at(point: Point): number;
}

/** A step multiplies a mode by 1 + sκλΔt, or in second order has b² = −sκλΔt², where s is at most the largest scale. */
function checkStable(order: number, symbols: ComplexArray, largestScale: number, timeStep: number): void {
  const isStable = (step: number): boolean =>
    symbols.re.every((re, at) => {
      const change = scaled(fieldMultiplier(order, complex(re, symbols.im[at]), step), largestScale);
      return order === 2 ? change.re >= -4 : Math.hypot(1 + change.re, change.im) <= 1 + 1e-12;
    });
  if (largestScale <= 1 || isStable(timeStep)) return;
  const stable = Array.from({ length: 40 }, (_, nth) => Number(showLimit(timeStep * 0.8 ** nth))).find(
    isStable,
  );
  throw new RaybeamError(
    'unstable',
    `A time step of ${show(timeStep)} is unstable where the scale is ${show(largestScale)}. ${stable ? `Give ${show(stable)}, or put` : 'Put'} the largest coefficient in the equation, so that no scale is above 1.`,
  );
}

export async function evolve(grid: Grid, options: EvolveOptions): Promise<Evolution> {
  checkGrid(grid, 1);
  if (grid.geographic)
    throw new RaybeamError('unsupported', 'evolve needs a flat grid, not a geographic one.');
  checkOptions('evolve', options, [
    'equation',
    'time',
    'steps',
    'timeStep',
    'initial',
    'source',
    'scale',
    'snapshots',
    ...BACKEND_OPTIONS,
  ]);
  const { equation, source } = options;
  const order = checkChoice("The equation's order", equation?.order, [1, 2]);
  if (typeof equation.symbol !== 'function')
    throw badArgument(`The equation's symbol must be a function, but is ${show(equation.symbol)}.`);
  const computation = computationFor(options);
  const clock = clockOf({ ...options, timeStep: options.timeStep ?? Number.NaN }, 0);
  const [{ timeStep, steps }, stops] = [clock, snapshotSteps(options.snapshots, clock)];
  const domain = new Domain(grid, 'periodic', () => 0);
  const { shape, halfShape, size } = domain;
  const given = quantityOf('scale', options.scale ?? 1, samplesOf(grid, 'node'), POSITIVE);
  const scales: Field = typeof given === 'number' ? given : given.values;
  const symbols = symbolsOf(equation, domain);
  checkStable(order, symbols, spreadOf(scales).max, timeStep);

  const initial = valuesOn(grid, 'initial field', options.initial ?? 0);
  const [field, change, rate] = [
    computation.array(shape, () => initial),
    computation.array(shape),
    order === 2 ? computation.array(shape) : undefined,
  ];
  const spectrum = computation.complexArray(halfShape);
  const multiplier = computation.complexArray(halfShape, () =>
    mapSymbols(symbols, (symbol) => scaled(fieldMultiplier(order, symbol, timeStep), 1 / size)),
  );
  if (source !== undefined) checkOptions('source', source, ['distribution', 'signal']);
  const waveform = waveformOf("The source's signal", source?.signal ?? (() => 1));
  // First order takes the signal in the middle of a step. Second order starts from rest with half a step.
  const samples = new Float64Array(source ? steps : 0).map((_, step) =>
    order === 1 ? waveform((step + 0.5) * timeStep) : waveform(step * timeStep) * (step === 0 ? 0.5 : 1),
  );
  const feed = feedOf(computation, [samples]);
  const distribution = valuesOn(grid, "source's distribution", source ? source.distribution : 0);
  const added: Expression = source
    ? product(
        computation.array(shape, () => filteredSource(distribution, shape, order, symbols, timeStep)),
        { kind: 'tick', array: feed.series },
      )
    : 0;
  const applyL = [
    forward(spectrum, field),
    assign(...bothParts(spectrum, complexProduct(spectrum, multiplier))),
    inverse(spectrum, change),
  ];
  const own = product(change, domain.expressionOf(computation, scales));
  // The difference u⁺ − u is kept, not u⁻, which would lose digits in small steps.
  const increment = sum(rate ?? 0, own, added);
  const start = computation.program(rate ? [...applyL, assign([rate, product(own, -0.5)])] : []);
  const step = computation.program([
    ...applyL,
    assign([field, sum(field, increment)], ...(rate ? [[rate, increment] as const] : [])),
  ]);
  const norm = computation.normOf(field);
  const measure = computation.program([norm]);

  return withDevice(computation, options, async (device) => {
    const advance = (firstStep: number, count: number): void => {
      writeFeed(device, feed, firstStep);
      device.run(step, count);
      device.run(measure);
    };
    device.run(start);
    const [last, ...snapshots] = await runBatches(device, { clock, domain, stops, norm, advance }, options);
    return { grid, ...last, snapshots, notes: clock.notes, at: readerOf(grid, last.values) };
  });
}
