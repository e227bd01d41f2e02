// Feeds the sources into a run.
import type { Computation, Injection } from '../backends/computation.js';
import type { DeviceArray } from '../backends/expressions.js';
import { type Feed, feedOf } from '../batches.js';
import type { Waveform } from '../signals.js';
import type { SourceKind, SourceTerm } from '../sources.js';
import { NodeLines } from '../sparse.js';
import type { Plan } from './plan.js';
import type { Scheme } from './scheme.js';

/** The three-point Gauss rule on [0, 1]. */
const GAUSS = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
const GAUSS_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

/**
 * What each step adds: mass at n + ½, and force at n. Left alone, a source would radiate 1/cos(ωΔt/2) too much.
 * The mean of its values half a step before and after is that cosine times it.
 */
export function stepSamples(
  kind: SourceKind,
  waveform: Waveform,
  timeStep: number,
  count: number,
): Float64Array {
  const edges = new Float64Array(count + 1);
  for (let step = 0; step <= count; step++) {
    if (kind !== 'monopole') edges[step] = waveform((kind === 'force' ? step - 0.5 : step) * timeStep);
    else if (step > 0)
      edges[step] = GAUSS.reduce(
        (total, share, nth) =>
          total + timeStep * GAUSS_WEIGHTS[nth] * waveform((step - 1 + share) * timeStep),
        edges[step - 1],
      );
  }
  return edges.subarray(1).map((later, step) => (edges[step] + later) / 2);
}

export interface Drives {
  readonly forces: readonly Injection[];
  readonly masses: readonly Injection[];
  readonly feeds: readonly Feed[];
}

export function drivesOf(computation: Computation, plan: Plan, scheme: Scheme): Drives {
  const { domain, fluid, terms, timeStep, steps, reference, meanDensity } = plan;
  const known = new Map<Waveform, Float64Array>();
  const samplesFor = ({ kind, waveform }: SourceTerm): Float64Array => {
    const samples = known.get(waveform) ?? stepSamples(kind, waveform, timeStep, steps - 1);
    known.set(waveform, samples);
    return samples;
  };
  const feeds: Feed[] = [];
  const injectionsInto = (field: DeviceArray, axis: number | undefined): Injection[] => {
    const own = terms.filter((term) => term.axis === axis);
    if (own.length === 0) return [];
    const densities =
      axis === undefined || typeof fluid.density === 'number'
        ? undefined
        : [domain.extend(fluid.density), domain.extend(fluid.density, axis)];
    const scale = timeStep * reference * (axis === undefined ? reference : 1);
    const lines = new NodeLines(domain.size);
    for (const term of own)
      lines.add((emit) =>
        term.deposit(domain, (node, value) =>
          emit(
            node,
            scale * value * (densities ? (2 * meanDensity) / (densities[0][node] + densities[1][node]) : 1),
          ),
        ),
      );
    const feed = feedOf(computation, own.map(samplesFor));
    feeds.push(feed);
    return [{ kind: 'inject', field, series: feed.series, ...lines.asColumns() }];
  };
  // Only the sum of the density's parts acts, so one of them takes all the mass.
  return {
    forces: scheme.velocities.flatMap(injectionsInto),
    masses: injectionsInto(scheme.densities[0], undefined),
    feeds,
  };
}
