// The picture of a fit: the model with its rays, their coverage, and the residuals.
import { basename } from 'node:path';
import { pickRays } from '../../inverse/index.js';
import { rangeOf } from '../../src/datasets/index.js';
import { type Point, withUnit } from '../../src/index.js';
import type { CurveFigure, StackedFigure } from '../../src/plots/index.js';
import { fewStations, modelColours } from '../figures.js';
import { inPickUnit, type Outcome, offsetOf } from './outputs.js';

const MOST_DRAWN_RAYS = 150;
const MOST_DRAWN_PICKS = 5000;
/** The coverage's colours span this many powers of ten. */
const DECADES = 3;

function someRays({ file: { picks }, fit }: Outcome): Point[][] {
  const fitted = [...fit.times.keys()].filter((pick) => !fit.heldBack[pick]);
  // Steps of the golden ratio fall in with no count of receivers.
  const drawn = fitted.filter((_, nth) => (nth * 0.6180339887) % 1 < MOST_DRAWN_RAYS / fitted.length);
  const [sources, receivers, times] = [picks.sources, picks.receivers, picks.times].map((all) =>
    drawn.map((pick) => all[pick]),
  );
  return Array.from(
    pickRays(fit.medium, { stations: picks.stations, sources, receivers, times }),
    ({ path }) => path,
  );
}

function residualFigure(outcome: Outcome): CurveFigure {
  const { file, fit, model } = outcome;
  const every = Math.ceil(fit.times.length / MOST_DRAWN_PICKS);
  const picks = [...fit.times.keys()].filter((pick) => pick % every === 0);
  const places = picks.map((pick) => [
    offsetOf(outcome, pick),
    inPickUnit(file, file.picks.times[pick] - fit.times[pick]),
  ]);
  const { min, max } = rangeOf(places.map(([offset]) => offset));
  const [room, height] = [
    0.02 * (max - min || max),
    1.1 * rangeOf(places.map(([, residual]) => Math.abs(residual))).max,
  ];
  const rms = (value: number): string => `${inPickUnit(file, value).toPrecision(3)}`;
  const heldBack =
    fit.heldBackRms === undefined ? '' : `, and ${rms(fit.heldBackRms)} for the picks held back (red)`;
  return {
    title: `Residuals: rms ${rms(fit.rms)}${heldBack}`,
    axes: [
      { title: withUnit('offset', model.lengthUnit), range: [min - room, max + room] },
      { title: withUnit('pick − model', file.timeUnit), range: [-height, height] },
    ],
    curves: [
      [
        [min - room, 0],
        [max + room, 0],
      ],
    ],
    dots: places.filter((_, nth) => !fit.heldBack[picks[nth]]),
    markedDots: places.filter((_, nth) => fit.heldBack[picks[nth]]),
    height: 200,
  };
}

export function fitFigure(path: string, outcome: Outcome, slice: Point | undefined): StackedFigure {
  const { model, file } = outcome;
  const { coverage } = outcome.fit;
  const [sources, receivers] = [file.picks.sources, file.picks.receivers].map((numbers) =>
    fewStations([...new Set(Array.from(numbers))]).map((nth) => file.picks.stations[nth]),
  );
  const { colours, colourLabel } = modelColours(model);
  const shared = { lengthUnit: model.lengthUnit, sources, receivers, slice };
  const least = rangeOf(coverage).max / 10 ** DECADES;
  return {
    parts: [
      { title: `${basename(path)}: the model`, colours, colourLabel, ...shared },
      {
        title: 'Coverage, and some of the rays',
        colours: { ...colours, values: coverage.map((length) => Math.log10(Math.max(length, least))) },
        colourLabel: withUnit('log10 of ray length at a node', model.lengthUnit),
        rays: someRays(outcome),
        ...shared,
      },
      residualFigure(outcome),
    ],
  };
}
