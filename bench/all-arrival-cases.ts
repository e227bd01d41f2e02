// The reconstructions of Leung and Qian (2007), and their waveguide by first arrivals too, at any size.
import { Grid, type IsotropicMedium, isotropic } from 'raybeam';
import type { AllArrivalData, AllArrivalSurvey, ArrivalPick } from 'raybeam/inverse';
import { normalStream } from '../dist/compare/cases/inverse/sampling.js';
import { paperStart } from '../dist/compare/cases/inverse/traveltimes/box.js';
import {
  fanPicks,
  follow,
  GAUSSIANS,
  mediumOf,
  type Speed,
  surveyOf,
  twoPointPicks,
  WAVEGUIDE,
} from './paraxial-rays.js';

export { byFirstArrivals, byLiouville } from '../dist/compare/cases/inverse/traveltimes/tomography.js';

export interface Case {
  readonly speed: Speed;
  readonly data: () => AllArrivalData;
  /** Errors count within this distance of x = 0. */
  readonly reach: number;
}

export const evenly = (count: number, reach: number): number[] =>
  Array.from({ length: count }, (_, nth) => (count > 1 ? reach * ((2 * nth) / (count - 1) - 1) : 0));

/** Each number gets Gaussian noise whose standard deviation is 5% of it. */
function noisy(survey: AllArrivalSurvey): AllArrivalSurvey {
  const normal = normalStream(2007);
  const jitter = (value: number): number => value * (1 + 0.05 * normal());
  return (x, z, angle) => {
    const origin = survey(x, z, angle);
    return origin && { source: jitter(origin.source), time: jitter(origin.time) };
  };
}

/** The picks whose rays keep clear of the default aperture. */
export function gentle(picks: readonly ArrivalPick[], speed: Speed): ArrivalPick[] {
  return picks.filter(({ receiver, angle = 0 }) => follow(speed, receiver, angle, 2, 0).steepest < 1);
}

function dense(
  speed: Speed,
  survey: () => AllArrivalSurvey = () => surveyOf(speed),
  aperture?: number,
): Case {
  return { speed, data: () => ({ survey: survey(), allFaces: true, aperture }), reach: 1 };
}

function fans(speed: Speed): Case {
  return { speed, data: () => ({ picks: fanPicks(speed) }), reach: 1 };
}

/** The paper's §7. */
function sparse(speed: Speed): Case {
  const truth = (): IsotropicMedium => mediumOf(129, (x, z) => speed(x, z)[0]);
  const data = (): AllArrivalData => ({
    picks: gentle(twoPointPicks(truth(), [0], evenly(5, 0.2)).flat(), speed),
  });
  return { speed, data, reach: 0.3 };
}

const straight: AllArrivalSurvey = (x, z, angle) => ({
  source: x - z * Math.tan(angle),
  time: z / Math.cos(angle),
});

export const CASES = {
  'c = 1, all faces': dense(
    () => [1, 0, 0],
    () => straight,
    (9 * Math.PI) / 20,
  ),
  'W, all faces': dense(WAVEGUIDE),
  'G, all faces': dense(GAUSSIANS),
  'G, all faces, 5% noise': dense(GAUSSIANS, () => noisy(surveyOf(GAUSSIANS))),
  'W, fans of picks': fans(WAVEGUIDE),
  'G, fans of picks': fans(GAUSSIANS),
  'W, 5 receivers': sparse(WAVEGUIDE),
  'G, 5 receivers': sparse(GAUSSIANS),
} satisfies Record<string, Case>;

export function startOn(grid: Grid, speed: Speed): IsotropicMedium {
  return paperStart(isotropic({ grid, velocity: (x, z) => speed(x, z)[0] }));
}

/** The waveguide's first arrivals reach |x| = 1.17 and 72°, so a comparison needs more room than the paper has. */
export const WIDE_APERTURE = 1.35;

export function wideGrid(cellsPerUnit: number): Grid {
  const shape = [3 * cellsPerUnit + 1, 2 * cellsPerUnit + 1];
  return new Grid({ shape, spacing: 1 / cellsPerUnit, origin: [-1.5, 0] });
}

export function waveguidePicks(
  sources: readonly number[],
  receivers: readonly number[],
): Record<'all' | 'first', ArrivalPick[]> {
  const truth = isotropic({ grid: wideGrid(32), velocity: (x, z) => WAVEGUIDE(x, z)[0] });
  const lists = twoPointPicks(truth, sources, receivers);
  if (lists.some(({ length }) => length === 0)) throw new Error('A first arrival leaves the model.');
  return { all: lists.flat(), first: lists.map(([pick]) => pick) };
}
