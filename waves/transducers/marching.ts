// What the two methods that step along z share.
import { checkPositive, type Grid } from '../../src/index.js';
import { showRounded } from '../resolution.js';
import type { Beam } from './beam.js';
import type { Collector } from './collector.js';
import type { Harmonics } from './harmonics.js';
import { Screen } from './screen.js';

export interface Marcher {
  /** The longest step that suits the method. */
  readonly usualStep: number;
  /** The depth before which it is not accurate. */
  readonly nearest: number;
  advance(step: number): void;
  /** On the padded plane. */
  field(): Harmonics;
}

/** With margins that absorb. Waves that are nearly along z need wide ones, or they reflect. */
export function marchingScreen(beam: Beam, across: Grid, farthest: number): Screen {
  return new Screen(beam, across, () =>
    Math.max(5 * beam.wavelength, 2 * Math.sqrt(beam.wavelength * farthest)),
  );
}

/** Keeps what a step of one length needs, until another length comes. */
export function byStep<Value>(make: (step: number) => Value): (step: number) => Value {
  let last: [number, Value] | undefined;
  return (step) => {
    if (!last || Math.abs(step / last[0] - 1) > 1e-9) last = [step, make(step)];
    return last[1];
  };
}

export function absorb(harmonics: Harmonics, factors: Float64Array): void {
  for (const { re, im } of harmonics)
    for (let at = 0; at < re.length; at++) {
      re[at] *= factors[at];
      im[at] *= factors[at];
    }
}

export async function march(
  marcher: Marcher,
  screen: Screen,
  collector: Collector,
  step: number | undefined,
  pace: (done: number, total: number) => Promise<void>,
): Promise<string[]> {
  const { depths } = collector;
  const longest = checkPositive('step', step ?? marcher.usualStep);
  const counts = depths.map((depth, nth) => Math.ceil((depth - (depths[nth - 1] ?? 0)) / longest - 1e-9));
  const total = counts.reduce((all, count) => all + count, 0);
  for (let nth = 0, done = 0; nth < depths.length; nth++) {
    for (let taken = 0; taken < counts[nth]; taken++) {
      await pace(done++, total);
      marcher.advance((depths[nth] - (depths[nth - 1] ?? 0)) / counts[nth]);
    }
    collector.addPlane(
      depths[nth],
      marcher.field().map((plane) => screen.crop(plane)),
    );
  }
  const isTooNear = depths[0] < marcher.nearest;
  return [
    ...screen.notes,
    ...(isTooNear
      ? [`This method is not accurate nearer to the transducer than ${showRounded(marcher.nearest)}.`]
      : []),
  ];
}
