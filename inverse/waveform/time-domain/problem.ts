// Traces, their misfit, its gradient and their Jacobian, as functions of a medium.
import {
  addScaled,
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkRange,
  dot,
  type IsotropicMedium,
  largestOf,
  show,
} from '../../../src/index.js';
import type { NodeModel } from '../../../waves/index.js';
import { checkedVector, type LinearOperator } from '../../linear/operator.js';
import type { Evaluation } from '../../optimise/line-search.js';
import type { Setting, Shot } from './shooter.js';
import { SHOT_OPTIONS, type ShotOptions, Shots } from './shots.js';
import type { WaveformSurvey } from './survey.js';
import { nodeModelOf, startingFluid, type WaveformProperty } from './unknowns.js';

export interface WaveformMisfitOptions {
  /** The sources' numbers. Default: all. */
  sources?: readonly number[];
  /** Only the frequencies under this count. */
  cutOff?: number;
  /** For the velocity: leaves out how the loss depends on it, as the paper's equation 14 does. */
  approximate?: boolean;
}

/** Each medium has the first one's grid, density and law of absorption. That is fitted by its coefficient α₀. */
export interface WaveformProblem {
  readonly notes: readonly string[];
  /** Shaped like the data. */
  traces(medium: IsotropicMedium): Promise<Float64Array>;
  /** ½ Σ (trace − data)² Δt, and its derivative by the property at each node. */
  misfit(
    medium: IsotropicMedium,
    property: WaveformProperty,
    options?: WaveformMisfitOptions,
  ): Promise<Evaluation>;
  /** The derivatives of the traces by the property. Nothing is stored: each product runs the waves again. */
  jacobian(medium: IsotropicMedium, property: WaveformProperty): LinearOperator;
  /** Ends the worker threads, and frees the arrays. */
  close(): Promise<void>;
}

export const PROPERTIES = ['velocity', 'absorption'] as const;

function modelWithin({ unknowns: { fluid: first, limits } }: Shots, medium: IsotropicMedium): NodeModel {
  const fluid = startingFluid('A waveform problem', medium);
  const [own, wanted] = [fluid, first].map(({ grid: { shape, spacing, origin }, absorption }) =>
    JSON.stringify([shape, spacing, origin, absorption?.exponent, absorption?.dispersion]),
  );
  const [density, firstDensity] = [fluid, first].map(
    (each) => nodeModelOf({ ...each, speed: each.density }).speed,
  );
  if (own !== wanted || density.some((value, node) => value !== firstDensity[node]))
    throw badArgument(
      'The medium must have the grid, the density and the law of absorption that the problem began with.',
    );
  const model = nodeModelOf(fluid);
  for (const name of ['speed', 'coefficient'] as const)
    if (largestOf(model[name]) > limits[name])
      throw badArgument(
        `The medium's ${name} reaches ${show(largestOf(model[name]))}, but the time step is safe only up to ${show(limits[name])}. Begin a problem with this medium.`,
      );
  return model;
}

export function waveformProblem(
  first: IsotropicMedium,
  survey: WaveformSurvey,
  options: ShotOptions = {},
): WaveformProblem {
  checkOptions('waveformProblem', options, SHOT_OPTIONS);
  checkPoolOptions(options);
  const shots = new Shots('waveformProblem', first, survey, options);
  const { sources, receivers, steps, timeStep } = shots.survey;
  const [all, length, { size }] = [[...sources.keys()], receivers.length * steps, first.grid];
  const settingFor = (
    medium: IsotropicMedium,
    property: WaveformProperty,
    how: WaveformMisfitOptions,
  ): Setting => {
    const tangent = shots.unknowns.tangentOf(checkChoice('property', property, PROPERTIES), false);
    const isLossless = checkChoice(
      'approximate',
      how.approximate ?? false,
      property === 'velocity' ? [true, false] : [false],
    );
    const cutOff = checkRange('cutOff', how.cutOff ?? Infinity, Number.MIN_VALUE, Infinity);
    return shots.settingOf(modelWithin(shots, medium), cutOff, { ...tangent, isLossless });
  };
  const gathered = async (job: Shot['job'], setting: Setting, given: Float64Array): Promise<Float64Array> => {
    const traces = new Float64Array(all.length * length);
    await shots.fire(
      job,
      setting,
      all,
      (echo, nth) => traces.set(echo.traces, nth * length),
      () => given,
    );
    return traces;
  };
  return {
    notes: shots.notes,
    traces: async (medium) =>
      gathered('traces', shots.settingOf(modelWithin(shots, medium), Infinity), new Float64Array(0)),
    async misfit(medium, property, how = {}) {
      checkOptions('misfit', how, ['sources', 'cutOff', 'approximate']);
      const chosen = how.sources ?? shots.live;
      if (!Array.isArray(chosen) || !chosen.every((source) => all.includes(source)))
        throw badArgument(
          `sources must be a list of numbers from 0 to ${all.length - 1}, but is ${show(chosen)}.`,
        );
      const total = { value: 0, gradient: new Float64Array(size) };
      await shots.fire('gradient', settingFor(medium, property, how), chosen, ({ traces, gradient }) => {
        total.value += (timeStep * dot(traces, traces)) / 2;
        addScaled(total.gradient, timeStep / shots.unknowns.units[property], gradient as Float64Array);
      });
      return total;
    },
    jacobian(medium, property) {
      const [setting, unit] = [settingFor(medium, property, {}), shots.unknowns.units[property]];
      return {
        rows: all.length * length,
        columns: size,
        forward: async (change) =>
          gathered(
            'linearised',
            setting,
            checkedVector('The change', change, size).map((value) => value / unit),
          ),
        async adjoint(given) {
          const [data, total] = [
            checkedVector('The data', given, all.length * length),
            new Float64Array(size),
          ];
          await shots.fire(
            'transposed',
            setting,
            all,
            ({ gradient }) => addScaled(total, 1 / unit, gradient as Float64Array),
            (source) => data.subarray(source * length, (source + 1) * length),
          );
          return total;
        },
      };
    },
    close: () => shots.close(),
  };
}
