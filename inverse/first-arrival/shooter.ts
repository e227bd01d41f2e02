// One thread's share of a tomographic problem: some shots' times, and their part of a gradient.
import { LinearisedMarcher, type Readings, readingsAt } from '../../eikonal/index.js';
import {
  adoptVelocity,
  distanceBetween,
  type IsotropicMedium,
  type MediumData,
  mediumFromData,
  type Precision,
  RaybeamError,
} from '../../src/index.js';
import type { Shot } from './picks.js';

export interface ShootingPlan {
  readonly medium: MediumData<IsotropicMedium>;
  /** Each station's fractional indices. */
  readonly places: readonly (readonly number[])[];
  readonly shots: readonly Shot[];
  readonly times: Float64Array;
  readonly errors: Float64Array;
  readonly robust: number;
  readonly order: 1 | 2;
  readonly precision: Precision;
}

export interface Volley {
  /** A number that changes whenever the slowness does. */
  readonly version: number;
  readonly slowness: Float64Array;
  readonly firstShot: number;
  readonly endShot: number;
  readonly job: 'times' | 'misfit' | 'forward' | 'adjoint';
  /** To `'forward'` a change of slowness. To `'adjoint'` a value for each of these shots' picks, in their order. */
  readonly given?: Float64Array;
}

export interface Echo {
  /** For each of these shots' picks: its time, or from `'forward'` the change of that. */
  readonly values: Float64Array;
  readonly gradient?: Float64Array;
}

/** Huber's loss of a residual in standard errors: r²/2, and a straight line beyond `robust`. */
export function lossOf(residual: number, robust: number): number {
  const size = Math.abs(residual);
  return size <= robust ? size ** 2 / 2 : robust * (size - robust / 2);
}

/** The medium with another slowness. Its voids and its surface stay. */
export function withSlowness(medium: IsotropicMedium, slowness: Float64Array): IsotropicMedium {
  const velocity = slowness.map((value, node) => (medium.velocity[node] === 0 ? 0 : 1 / value));
  return adoptVelocity(medium.grid, 'node', velocity, { topography: medium.topography, zeroIsVoid: true });
}

export class Shooter {
  private readonly plan: ShootingPlan;
  private readonly medium: IsotropicMedium;
  private readonly readings: Readings;
  private marcher?: LinearisedMarcher;
  private version?: number;

  constructor(plan: ShootingPlan) {
    this.plan = plan;
    this.medium = mediumFromData(plan.medium);
    this.readings = readingsAt(this.medium, plan.places);
  }

  fire({ version, slowness, firstShot, endShot, job, given }: Volley): Echo {
    const { places, times, errors, robust, order, precision } = this.plan;
    const { medium, readings } = this;
    if (!this.marcher || version !== this.version)
      this.marcher = new LinearisedMarcher(withSlowness(medium, slowness), order, precision, this.marcher);
    this.version = version;
    const { marcher } = this;
    const shots = this.plan.shots.slice(firstShot, endShot);
    const values = new Float64Array(shots.reduce((count, { picks }) => count + picks.length, 0));
    const gradient = job === 'misfit' || job === 'adjoint' ? new Float64Array(slowness.length) : undefined;
    const change = job === 'forward' && given && marcher.toMarched(given.slice());

    let done = 0;
    for (const { station, picks, others } of shots) {
      marcher.march(places[station]);
      const taus = marcher.tausAt(readings, others);
      const [distances, loads] = [new Float64Array(picks.length), new Float64Array(picks.length)];
      for (let nth = 0; nth < picks.length; nth++) {
        const pick = picks[nth];
        const other = others[nth];

        distances[nth] = distanceBetween(medium.grid, places[station], places[other]);
        const time = distances[nth] * taus[nth];
        if (!Number.isFinite(time))
          throw new RaybeamError(
            'unreachable',
            `No wave gets from station ${station} to ${other}, as pick ${pick} needs.`,
          );
        values[done + nth] = time;
        const pull = Math.min(Math.max((time - times[pick]) / errors[pick], -robust), robust) / errors[pick];
        loads[nth] = distances[nth] * (job === 'adjoint' && given ? given[done + nth] : pull);
      }
      if (gradient) marcher.adjoint(loads, readings, others, gradient);
      if (change)
        values.set(
          marcher.forward(change, readings, others).map((tau, nth) => tau * distances[nth]),
          done,
        );
      done += picks.length;
    }
    return { values, gradient: gradient && marcher.fromMarched(gradient) };
  }

  release(): void {
    this.marcher?.release();
    this.marcher = undefined;
  }
}
