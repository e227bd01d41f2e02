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
import type { Reading } from './reading.js';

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

  /** Not finite if no wave arrives. */
  tauAt({ nodes, weights }: Reading): number {
    let tau = nodes.length > 0 ? 0 : Number.POSITIVE_INFINITY;
    for (let nth = 0; nth < nodes.length; nth++) tau += weights[nth] * this.recording.tauAt(nodes[nth]);
    return tau;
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
  forward(change: Float64Array, readings: readonly Reading[]): number[] {
    const values = this.tape.blankValues();
    for (const { to, from, weight } of this.seedLinks()) values[to] += weight * change[from];
    this.tape.sweepForward(values, change);
    return readings.map(({ nodes, weights }) =>
      nodes.reduce((sum, node, nth) => sum + weights[nth] * values[this.recording.entryAt(node)], 0),
    );
  }

  /** Adds the derivative of Σ load τ by the marched slowness to `gradient`. */
  adjoint(loads: ArrayLike<number>, readings: readonly Reading[], gradient: Float64Array): void {
    const values = this.tape.blankValues();
    readings.forEach(({ nodes, weights }, receiver) => {
      for (let nth = 0; nth < nodes.length; nth++)
        values[this.recording.entryAt(nodes[nth])] += weights[nth] * loads[receiver];
    });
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
