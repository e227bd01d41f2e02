// What users must hear of a start and of a result.
import { type NodeModel, showRounded } from '../../../waves/index.js';
import { hasRisen, isFalling } from './course.js';
import { MOST_SKIPPED, type Probe } from './cycles.js';
import type { Stage } from './descent.js';
import type { Shots } from './shots.js';

const POOR_FIT = 0.5;

export function startNotes(probe: Probe, [cutOff]: readonly number[]): string[] {
  const skipped = probe.skipped(cutOff);
  const band = cutOff === Infinity ? 'the whole band' : `the band under ${showRounded(cutOff)}`;
  return [
    ...probe.checkPulse(),
    ...(skipped > MOST_SKIPPED
      ? [
          `The start skips cycles: ${Math.round(100 * skipped)}% of its traces are over half a period from the data in ${band}, so the fit may settle on a wrong model. Start from traveltime tomography, or give lower --bands.`,
        ]
      : []),
  ];
}

export function stageNotes({ property, isLast }: Stage, misfits: readonly number[]): string[] {
  if (hasRisen(misfits))
    return [
      `The misfit rose while the ${property} was fitted, so the subsets pull against one another. Give a larger --subset, lower --bands, or less --total-variation.`,
    ];
  return isLast && isFalling(misfits)
    ? [`The misfit was still falling when the fit of the ${property} ended. More --sweeps would lower it.`]
    : [];
}

export function endNotes(
  shots: Shots,
  probe: Probe,
  model: NodeModel,
  bands: readonly number[],
  misfit: number,
): string[] {
  const [skipped, bound] = [probe.skipped(bands[bands.length - 1]), shots.unknowns.boundShare(model)];
  const faults: [boolean, string][] = [
    [
      skipped > MOST_SKIPPED,
      `${Math.round(100 * skipped)}% of the result's traces still skip cycles, so parts of it are wrong. Start from a better model, or give lower --bands and more --sweeps.`,
    ],
    [
      misfit > POOR_FIT,
      `The residuals are still ${Math.round(100 * misfit)}% of the data. Unless that is their noise, check the pulse and the positions, or give more --sweeps.`,
    ],
    [
      bound > 0.001,
      `${showRounded(100 * bound)}% of the nodes are at a bound. Widen --min-velocity and --max-velocity, if the fit is good otherwise.`,
    ],
  ];
  return faults.filter(([isSo]) => isSo).map(([, note]) => note);
}
