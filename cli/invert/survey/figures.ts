// The picture of a waveform inversion: each property, and the misfit's course.
import { basename } from 'node:path';
import type { SteadySurvey, WaveformSurvey } from '../../../inverse/index.js';
import { type Model, rangeOf } from '../../../src/datasets/index.js';
import { type IsotropicMedium, type Point, withUnit } from '../../../src/index.js';
import type { CurveFigure, StackedFigure } from '../../../src/plots/index.js';
import { fewStations, modelColours } from '../../figures.js';
import { propertiesOf } from './outputs.js';

function misfitFigure(misfits: readonly number[]): CurveFigure {
  const points = misfits.map((misfit, iteration) => [iteration, 100 * misfit]);
  return {
    title: `Misfit: ${(100 * misfits[misfits.length - 1]).toPrecision(3)}% in the end`,
    axes: [
      { title: 'iteration', range: [0, Math.max(1, misfits.length - 1)] },
      { title: 'residuals over data (%)', range: [0, 105 * rangeOf(misfits).max] },
    ],
    curves: [points],
    height: 200,
  };
}

export function inversionFigure(
  path: string,
  model: Model<IsotropicMedium>,
  survey: WaveformSurvey | SteadySurvey,
  misfits: readonly number[],
  slice: Point | undefined,
): StackedFigure {
  const [sources, receivers] = [survey.sources ?? [], survey.receivers].map((stations) =>
    fewStations(stations.filter((station) => model.medium.grid.contains(station))),
  );
  const [{ colours, colourLabel }, { lengthUnit }] = [modelColours(model), model];
  const varying = propertiesOf(model).filter(({ values }) => values.some((value) => value !== values[0]));
  return {
    parts: [
      {
        title: `${basename(path)}: the velocity`,
        colours,
        colourLabel,
        lengthUnit,
        sources,
        receivers,
        slice,
      },
      ...varying.map(({ name, values, unit }) => ({
        title: `The ${name}`,
        colours: { ...colours, values },
        colourLabel: withUnit(name, unit),
        lengthUnit,
        slice,
      })),
      misfitFigure(misfits),
    ],
  };
}
