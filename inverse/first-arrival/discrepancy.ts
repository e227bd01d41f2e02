// The choice of the smoothing's weight α. These searches see only each stage's scores, so a fit can be replayed from those.
import { dot } from '../../src/index.js';

export interface Stage {
  readonly weight: number;
  /** The size of the residuals in standard errors: of the picks that were fitted, and of those that test the fit. */
  readonly chi: number;
  readonly testChi: number;
  readonly iterations: number;
  readonly stalled: boolean;
}

/** Goes on from the last stage's model, with this weight. */
export type StageRunner = (weight: number) => Promise<Stage>;

/** From one weight to the next. */
const DESCENT = 5;
const LEAST_DESCENT = 1.3;
const MOST_DESCENTS = 14;
/** A stage that leaves more than this share of a score has gained nothing. */
const NO_GAIN = { chi: 0.98, testChi: 0.95 };
/** The first stages may gain nothing because their weights are still too high. */
const LEAST_DESCENTS = 4;
const LEAST_CHI = 0.96;
const AIMED_CHI = 0.98;
const MOST_REFINEMENTS = 3;
/** Picks further off than this many errors are outliers, up to a tenth of all. */
export const OUTLIER = 6;
const MOST_OUTLIERS = 0.1;
/** A residual that a stage has cut by this share, and by an error, is no outlier: it is structure that is still to be fitted. */
const LEAST_CUT = 0.1;

/** The root mean square of residuals in standard errors, without outliers. */
export function chiOf(residuals: Float64Array, before = residuals): number {
  const isYielding = (residual: number, pick: number): boolean =>
    Math.abs(before[pick]) - Math.abs(residual) > Math.max(1, LEAST_CUT * Math.abs(before[pick]));
  const suspects = residuals
    .filter((residual, pick) => !isYielding(residual, pick))
    .map((residual) => residual ** 2);
  let [count, sum] = [residuals.length, dot(residuals, residuals)];
  for (const square of suspects.sort().reverse()) {
    // While the fit is poor, the residuals' own size stands for the error.
    const isWild = square > OUTLIER ** 2 * Math.max(1, (sum - square) / (count - 1));
    if (!isWild || count - 1 < (1 - MOST_OUTLIERS) * residuals.length) break;
    [sum, count] = [sum - square, count - 1];
  }
  return Math.sqrt(Math.max(0, sum) / count);
}

/** The next fall of the weight. Near the errors it is short, since a model keeps some roughness when the weight rises again. */
function descentAfter(stages: readonly Stage[]): number {
  if (stages.length < 2) return DESCENT;
  const [before, last] = stages.slice(-2);
  const power = Math.log(before.weight / last.weight) / Math.log(before.chi / last.chi);
  return power > 0 ? Math.min(DESCENT, Math.max(LEAST_DESCENT, (last.chi / AIMED_CHI) ** power)) : DESCENT;
}

/** Lowers the weight until a stage is good enough, or two in a row gain nothing. */
async function descend(
  run: StageRunner,
  firstWeight: number,
  score: 'chi' | 'testChi',
  goal: number,
): Promise<Stage[]> {
  const stages: Stage[] = [];
  for (let [best, idle] = [Infinity, 0]; stages.length < MOST_DESCENTS && best > goal; ) {
    const descent = score === 'chi' ? descentAfter(stages) : DESCENT;
    const stage = await run(stages.length > 0 ? stages[stages.length - 1].weight / descent : firstWeight);
    stages.push(stage);
    idle = stage[score] > NO_GAIN[score] * best && descent === DESCENT ? idle + 1 : 0;
    best = Math.min(best, stage[score]);
    if (idle >= 2 && stages.length >= LEAST_DESCENTS) break;
  }
  return stages;
}

/** How well the best weight predicts picks that it has not seen, in standard errors. */
export async function crossValidate(run: StageRunner, firstWeight: number): Promise<number> {
  return Math.min(...(await descend(run, firstWeight, 'testChi', 0)).map(({ testChi }) => testChi));
}

/** Morozov's principle: the greatest weight that fits the picks to their errors. It returns the last stage, also if none does. */
export async function meetErrors(run: StageRunner, firstWeight: number): Promise<Stage> {
  const stages = await descend(run, firstWeight, 'chi', 1);
  let last = stages[stages.length - 1];
  if (last.chi > 1 || stages.length === 1) return last;
  let [loose, tight] = [stages[stages.length - 2], last];
  for (let count = 0; count < MOST_REFINEMENTS && !(last.chi <= 1 && last.chi >= LEAST_CHI); count++) {
    const share = (loose.chi - AIMED_CHI) / (loose.chi - tight.chi);
    last = await run(loose.weight * (tight.weight / loose.weight) ** share);
    if (last.chi > 1) loose = last;
    else tight = last;
  }
  return last.chi > 1 ? run(tight.weight) : last;
}
