// Marches that can be differentiated: from the slowness at the nodes in the ground, through the band above the
// surface, the seeds and every update, to the receivers.
import {
  distanceBetween,
  forEachLengthAlong,
  forEachWeightAt,
  type IsotropicMedium,
  type Precision,
  surfaceOf,
} from '../../src/index.js';
import { HeapMarcher } from '../marching/heap-marcher.js';
import type { Marcher } from '../marching/scheme.js';
import { checkFitsKernel, SimdMarcher } from '../marching/simd-marcher.js';
import { type Recording, Tape } from '../marching/tape.js';
import { pointStart } from '../sources/point-start.js';
import type { Readings } from './reading.js';

/** An entry of a sparse matrix: d`to` = `weight` d`from`. */
interface Link {
  readonly to: number;
  readonly from: number;
  readonly weight: number;
}

/**
 * The marchers take the greatest speed as their unit, and let no wave beat it. A uniform medium would sit on that
 * limit, where there is no derivative. So they are told a little more, which stays put as the model changes.
 */
function speedCeiling(maxVelocity: number): number {
  return 2 ** (Math.ceil(4 * Math.log2(1.05 * maxVelocity)) / 4);
}

function read(
  { starts, nodes, weights }: Readings,
  places: Int32Array,
  valueAt: (node: number) => number,
): Float64Array {
  const sums = new Float64Array(places.length);
  for (let nth = 0; nth < places.length; nth++) {
    const first = starts[places[nth]];
    const end = starts[places[nth] + 1];
    if (end === first) sums[nth] = Number.POSITIVE_INFINITY;
    for (let at = first; at < end; at++) sums[nth] += weights[at] * valueAt(nodes[at]);
  }
  return sums;
}

export class LinearisedMarcher {
  private readonly medium: IsotropicMedium;
  private readonly marcher: Marcher;
  private readonly tape: Tape;
  /** From nodes in the ground to those of the band. */
  private readonly band: Link[] = [];
  private start!: ReturnType<typeof pointStart>;
  private recording!: Recording;

  /** The medium is given by node. `earlier` is a marcher on the same grid, which gives up its memory to this one. */
  constructor(medium: IsotropicMedium, order: 1 | 2, precision: Precision, earlier?: LinearisedMarcher) {
    this.medium = { ...medium, maxVelocity: speedCeiling(medium.maxVelocity) };
    if (precision === 'float32') checkFitsKernel(medium, true);
    earlier?.release();
    this.tape = earlier?.tape ?? new Tape(medium.grid.dimensions, precision);
    this.marcher = new (precision === 'float32' ? SimdMarcher : HeapMarcher)(this.medium, order, undefined);
    surfaceOf(medium)?.forEachBandWeight(medium.velocity, (to, from, weight) => {
      this.band.push({ to, from, weight });
    });
  }

  /** All that follows is about the last march. */
  march(source: readonly number[]): void {
    this.start = pointStart(this.medium, source, 0);
    this.recording = this.marcher.record(this.start, this.tape);
  }

  /** τ at the places with these numbers. Not finite where no wave arrives. */
  tausAt(readings: Readings, places: Int32Array): Float64Array {
    return read(readings, places, this.recording.tauAt);
  }

  /** In place: a change of the ground's slowness becomes one of the slowness that the marcher sees. */
  toMarched(change: Float64Array): Float64Array {
    for (const { to } of this.band) change[to] = 0;
    for (const { to, from, weight } of this.band) change[to] += weight * change[from];
    for (const [node, factor] of this.medium.penalties ?? []) change[node] *= factor;
    return change;
  }

  /** In place: the transpose of `toMarched`. */
  fromMarched(gradient: Float64Array): Float64Array {
    for (const [node, factor] of this.medium.penalties ?? []) gradient[node] *= factor;
    for (const { to, from, weight } of this.band) gradient[from] += weight * gradient[to];
    for (const { to } of this.band) gradient[to] = 0;
    return gradient;
  }

  /** How τ changes at each receiver, for a change of the marched slowness. */
  forward(change: Float64Array, readings: Readings, places: Int32Array): Float64Array {
    const values = this.tape.blankValues();
    for (const { to, from, weight } of this.seedLinks()) values[to] += weight * change[from];
    this.tape.sweepForward(values, change);
    return read(readings, places, (node) => values[this.recording.entryAt(node)]);
  }

  /** Adds the derivative of Σ load τ by the marched slowness to `gradient`. */
  adjoint(
    loads: Float64Array,
    { starts, nodes, weights }: Readings,
    places: Int32Array,
    gradient: Float64Array,
  ): void {
    const values = this.tape.blankValues();
    const { entryAt } = this.recording;
    for (let nth = 0; nth < places.length; nth++)
      for (let at = starts[places[nth]]; at < starts[places[nth] + 1]; at++)
        values[entryAt(nodes[at])] += weights[at] * loads[nth];
    this.tape.sweepBack(values, gradient);
    for (const { to, from, weight } of this.seedLinks()) gradient[from] += weight * values[to];
  }

  release(): void {
    this.marcher.release();
  }

  /** From nodes to the seeds' entries. A seed's path feels no penalty. */
  private seedLinks(): Link[] {
    const { medium, start } = this;
    return [...start.seeds.keys()].flatMap((seed, nth) => {
      const path = start.paths.get(seed) ?? [];
      const distance = distanceBetween(medium.grid, path[0], path[path.length - 1]);
      const links: Link[] = [];
      const add = (from: number, weight: number): void => {
        links.push({
          to: 1 + nth,
          from,
          weight: weight / (distance || 1) / (medium.penalties?.get(from) ?? 1),
        });
      };
      if (distance > 0) forEachLengthAlong(medium, path, add);
      else forEachWeightAt(medium, path[0], add);
      return links;
    });
  }
}
