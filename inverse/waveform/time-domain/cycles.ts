// How a model's traces stand to the data: whether they are cycles apart, and whether they are of one size.
import { badArgument, dot, type FloatArray } from '../../../src/index.js';
import { type NodeModel, showRounded } from '../../../waves/index.js';
import type { Shots } from './shots.js';
import { lowPassGain, meanFrequency, TraceSpectra } from './spectra.js';
import { shotOf } from './survey.js';

/** A band is safe if no more of the traces than this skip cycles in it. */
export const MOST_SKIPPED = 0.05;
const PROBED_SHOTS = 4;
/** The cut-offs that are tried, over the pulse's mean frequency. */
const CUT_OFFS = [Infinity, 0.9, 0.6, 0.4, 0.27];
/** The data's size over the model's: beyond the first it gets a note, and beyond the second it is refused. */
const [ODD_SIZE, WRONG_SIZE] = [3, 30];

/** The traces of a few shots that are fitted. */
export class Probe {
  private readonly spectra: TraceSpectra;
  private readonly predicted: Float64Array;
  private readonly recorded: Float64Array;

  private constructor(shots: Shots, pairs: readonly (readonly FloatArray[])[]) {
    this.spectra = new TraceSpectra(shots.survey);
    [this.predicted, this.recorded] = [0, 1].map((side) => {
      const all = new Float64Array(pairs.length * shots.survey.steps);
      for (const [nth, pair] of pairs.entries()) all.set(pair[side], nth * shots.survey.steps);
      return all;
    });
  }

  static async of(shots: Shots, model: NodeModel): Promise<Probe> {
    const { live, survey } = shots;
    const count = Math.min(PROBED_SHOTS, live.length);
    const sources = Array.from(
      { length: count },
      (_, nth) => live[Math.floor(((nth + 0.5) * live.length) / count)],
    );
    const pairs: FloatArray[][] = [];
    await shots.fire('traces', shots.settingOf(model, Infinity), sources, ({ traces }, nth) => {
      const both = [traces, shotOf(survey, sources[nth])];
      for (const [receiver, isUsed] of shots.usedOf(sources[nth]).entries())
        if (isUsed)
          pairs.push(both.map((all) => all.subarray(receiver * survey.steps, (receiver + 1) * survey.steps)));
    });
    return new Probe(shots, pairs);
  }

  /** The norm of the residuals over that of the data. */
  get misfit(): number {
    const residuals = this.predicted.map((value, at) => value - this.recorded[at]);
    return Math.sqrt(dot(residuals, residuals) / dot(this.recorded, this.recorded));
  }

  /** The share of the traces that match the data best when they are shifted by over half a period. */
  skipped(cutOff: number): number {
    const { spectra } = this;
    const [predicted, recorded] = [this.predicted, this.recorded].map((traces) =>
      spectra.of(traces, (frequency) => lowPassGain(frequency, cutOff)),
    );
    const frequency = meanFrequency(
      spectra,
      (at) => predicted.re[at] ** 2 + predicted.im[at] ** 2,
      predicted.re.length,
    );
    const halfPeriod = (spectra.length * spectra.spacing) / (2 * frequency);
    const { re } = spectra.correlations(recorded, predicted);
    let skipped = 0;
    for (let first = 0; first < re.length; first += spectra.length) {
      let best = 0;
      for (let lag = 1; lag < spectra.length; lag++) if (re[first + lag] > re[first + best]) best = lag;
      skipped += Number(Math.min(best, spectra.length - best) > halfPeriod);
    }
    return (skipped * spectra.length) / re.length;
  }

  /** Rising cut-offs, from the highest that is safe. If none is, from the safest. */
  safeBands(frequency: number): number[] {
    const cutOffs = CUT_OFFS.map((share) => share * frequency);
    const shares: number[] = [];
    while (shares.length < cutOffs.length && Math.min(...shares) > MOST_SKIPPED)
      shares.push(this.skipped(cutOffs[shares.length]));
    return cutOffs.slice(0, shares.indexOf(Math.min(...shares)) + 1).reverse();
  }

  /** Refuses data of quite another size, and returns notes on lesser faults of the pulse. */
  checkPulse(): string[] {
    const { predicted, recorded } = this;
    const ratio = Math.sqrt(dot(recorded, recorded) / dot(predicted, predicted));
    const said = `The data are ${showRounded(ratio)} times as large as the start's traces. The pulse must be a monopole's, in the data's unit of pressure: scale it so that traces through a known medium fit.`;
    if (!(Math.max(ratio, 1 / ratio) <= WRONG_SIZE)) throw badArgument(said);
    const isInverted = ratio * dot(predicted, recorded) < -0.5 * dot(recorded, recorded);
    return [
      ...(Math.max(ratio, 1 / ratio) > ODD_SIZE ? [said] : []),
      ...(isInverted ? ["The data look like the start's traces upside down. Check the pulse's sign."] : []),
    ];
  }
}
