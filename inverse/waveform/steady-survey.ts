// Scattered fields at single frequencies, which both inversions by Born's equation take.
import { badArgument, checkOptions, checkPositive, type Grid, type Point, show } from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';

export interface SteadySurvey {
  readonly frequencies: readonly number[];
  /** Each has S = δ in ∇²p + k²p = −S. They and the receivers may lie outside the grid, where the medium is uniform. */
  readonly sources?: readonly Point[];
  /** Or else the directions of plane waves of height 1, whose phase is 0 at the coordinates' origin. */
  readonly planeWaves?: readonly Point[];
  readonly receivers: readonly Point[];
  /** The pressure less that in the uniform medium, with the time factor exp(−iωt), shaped [frequency, source, receiver]. */
  readonly scattered: { readonly re: ArrayLike<number>; readonly im: ArrayLike<number> };
}

export interface CheckedSteadySurvey extends SteadySurvey {
  /** The number of sources or plane waves. */
  readonly shots: number;
  readonly scattered: { readonly re: Float64Array; readonly im: Float64Array };
}

export function checkedPoints(name: string, points: readonly Point[], { dimensions }: Grid): Point[] {
  if (!Array.isArray(points) || points.length === 0)
    throw badArgument(`${name} must be a list of points, but is ${show(points)}.`);
  return points.map((point, nth) => Array.from(checkedVector(`${name}[${nth}]`, point, dimensions)));
}

function unitDirection(direction: Point, nth: number): Point {
  const length = Math.hypot(...direction);
  if (length === 0) throw badArgument(`planeWaves[${nth}] has no length, so it is no direction.`);
  return direction.map((part) => part / length);
}

/** A copy, whose directions have the length 1. */
export function checkSteadySurvey(grid: Grid, survey: SteadySurvey): CheckedSteadySurvey {
  checkOptions('The survey', survey, ['frequencies', 'sources', 'planeWaves', 'receivers', 'scattered']);
  if (!Array.isArray(survey.frequencies) || survey.frequencies.length === 0)
    throw badArgument(`frequencies must be a list of numbers, but is ${show(survey.frequencies)}.`);
  if ((survey.sources === undefined) === (survey.planeWaves === undefined))
    throw badArgument('A survey has either sources or planeWaves.');
  const frequencies = survey.frequencies.map((frequency) => checkPositive('A frequency', frequency));
  const sources = survey.sources && checkedPoints('sources', survey.sources, grid);
  const planeWaves =
    survey.planeWaves && checkedPoints('planeWaves', survey.planeWaves, grid).map(unitDirection);
  const receivers = checkedPoints('receivers', survey.receivers, grid);
  const shots = (sources ?? planeWaves ?? []).length;
  const [count, given] = [frequencies.length * shots * receivers.length, survey.scattered?.re?.length];
  if (given !== count)
    throw badArgument(
      `The survey has ${frequencies.length} frequencies, ${shots} ${sources ? 'sources' : 'plane waves'} and ${receivers.length} receivers, which make ${count} values, but scattered.re has ${show(given)}.`,
    );
  const [re, im] = (['re', 'im'] as const).map((part) =>
    checkedVector(`scattered.${part}`, survey.scattered[part], count),
  );
  if (!re.some(Boolean) && !im.some(Boolean))
    throw badArgument('The scattered field is 0 everywhere, so there is nothing to fit.');
  return { frequencies, sources, planeWaves, receivers, shots, scattered: { re, im } };
}
