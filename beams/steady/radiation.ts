// The field of one source at some points: how many beams it takes, their weights, and their sum on one thread or many.
import { type Scene, sceneOf, speedAt } from '../../rays/index.js';
import {
  anglesOf,
  hasFormula,
  type IsotropicMedium,
  mediumToData,
  type PoolOptions,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { complex, polar } from '../../src/numerics/index.js';
import { Team } from '../../src/team/index.js';
import { BeamFan, type FanPlan, type Sheaf, type SheafSum } from './fan.js';
import { evenLaunches, type Launch, neededLaunches, PILOT_RAYS } from './launches.js';

export interface Aiming {
  /** In 2-D: beams leave only between these angles from +z, in radians. */
  angles?: readonly [number, number];
  /** Default: as many as a first fan shows to be needed. */
  count?: number;
  /** The source's amplitude at an angle from +z and an azimuth. */
  pattern?: (angle: number, azimuth: number) => number;
}

export interface Radiated {
  readonly pressure: ComplexArray<Float64Array>;
  readonly count: number;
  readonly threads: number;
  readonly notes: readonly string[];
}

/** A note is given if more than this share of the rays need half as many again. */
const MOST_SPARSE = 0.05;
/** Work is cut into at most so many sheaves, each of about this many rays, or of fewer where there are many points. */
const [MOST_SHEAVES, RAYS_IN_SHEAF, POINTS_IN_RAY] = [16, 300, 2e5];

export class Radiation {
  private readonly medium: IsotropicMedium;
  private readonly scene: Scene;
  private readonly plan: FanPlan;
  private readonly aiming: Aiming;
  private readonly fan: BeamFan;
  private readonly launches: readonly Launch[];
  private readonly total: ComplexArray<Float64Array>;
  private readonly notes = new Set<string>();
  private sparse = 0;

  constructor(medium: IsotropicMedium, plan: FanPlan, aiming: Aiming = {}) {
    const length = plan.points.length / medium.grid.dimensions;
    this.medium = medium;
    this.scene = sceneOf('sumBeams', medium);
    this.plan = plan;
    this.aiming = aiming;
    this.fan = new BeamFan(medium, plan);
    this.launches = this.chosenLaunches();
    this.total = { re: new Float64Array(length), im: new Float64Array(length) };
  }

  /** On this thread. */
  sum(): Radiated {
    for (const sheaf of this.sheaves()) this.take(this.fan.sum(sheaf), sheaf);
    return this.result(1);
  }

  /** A medium with a function in it cannot go to workers. */
  async sumOnThreads(pool: PoolOptions): Promise<Radiated> {
    const { medium, plan, fan } = this;
    const job = {
      worker: () => new URL('../node/fan.js', import.meta.url),
      shared: { medium: mediumToData(medium), plan },
      work: (sheaf: Sheaf) => fan.sum(sheaf),
    };
    const [team, sheaves] = [
      new Team(job, hasFormula(medium) ? { ...pool, threads: 1 } : pool),
      this.sheaves(),
    ];
    try {
      pool.onProgress?.({ done: 0, total: sheaves.length });
      await team.run(sheaves, (sum, nth) => {
        this.take(sum, sheaves[nth]);
        pool.onProgress?.({ done: nth + 1, total: sheaves.length });
      });
    } finally {
      await team.close();
    }
    return this.result(team.threads);
  }

  private get wavenumber(): number {
    return (2 * Math.PI * this.plan.frequency) / speedAt(this.scene, this.plan.source);
  }

  private chosenLaunches(): Launch[] {
    const { dimensions } = this.scene;
    const { angles, count } = this.aiming;
    if (count !== undefined) return evenLaunches(dimensions, angles, count);
    const { needs } = this.fan.sum({
      launches: evenLaunches(dimensions, angles, PILOT_RAYS * (dimensions - 1) ** 2),
      weights: [],
      isPilot: true,
    });
    // The pattern of a source of radius a has lobes 1/ka apart.
    const lobes = (this.wavenumber * (this.plan.spread?.radius ?? 0)) / Math.PI;
    return neededLaunches(
      dimensions,
      angles,
      needs.map((need) => 1.1 * need + lobes),
    );
  }

  /** Each takes every few rays, so that all are of a like cost. */
  private sheaves(): Sheaf[] {
    const { launches, scene, plan, aiming } = this;
    const count = launches.length;
    const power = plan.isCoherent ? 1 : 2;
    const weights = launches.map(({ direction, share }) => {
      // Turned about the vertical, a ray's tube widens as the range over the sine of its launch angle.
      const level =
        (aiming.pattern?.(...anglesOf(direction)) ?? 1) *
        (scene.isAxial ? Math.sqrt(Math.abs(direction[0])) : 1);
      return level ** power * share;
    });
    const parts = Math.min(
      Math.ceil((count * (1 + this.total.re.length / POINTS_IN_RAY)) / RAYS_IN_SHEAF),
      MOST_SHEAVES,
      count,
    );
    return Array.from({ length: parts }, (_, part) => ({
      launches: launches.filter((_, nth) => nth % parts === part),
      weights: weights.filter((_, nth) => nth % parts === part),
    }));
  }

  private take({ re, im, needs, notes }: SheafSum, { launches }: Sheaf): void {
    const { total } = this;
    for (let point = 0; point < re.length; point++) {
      total.re[point] += re[point];
      total.im[point] += im[point];
    }
    this.sparse += needs.filter(
      (need, nth) => need * launches[nth].share ** (1 / (this.scene.dimensions - 1)) > 1.5,
    ).length;
    for (const note of notes) this.notes.add(note);
  }

  /** Rays have the amplitude 1/r or 1/√r, and Green's functions 1/4πr or exp(iπ/4)/√(8πkr). */
  private result(threads: number): Radiated {
    const { scene, plan, total } = this;
    const count = this.launches.length;
    const { re, im } = total;
    const unit =
      scene.dimensions === 3 || scene.isAxial
        ? complex(1 / (4 * Math.PI))
        : polar((8 * Math.PI * this.wavenumber) ** -0.5, Math.PI / 4);
    for (let point = 0; point < re.length; point++) {
      const range = scene.isAxial ? Math.abs(plan.points[2 * point] - plan.source[0]) : 1;
      const spreading = range && range ** -0.5;
      const real = plan.isCoherent
        ? unit.re * re[point] - unit.im * im[point]
        : Math.hypot(unit.re, unit.im) * Math.sqrt(Math.max(0, re[point]));
      im[point] = plan.isCoherent ? spreading * (unit.re * im[point] + unit.im * re[point]) : 0;
      re[point] = spreading * real;
    }
    if (plan.isCoherent && this.sparse > MOST_SPARSE * count)
      this.notes.add(
        `${Math.round((100 * this.sparse) / count)}% of the ${count} beams end up too far from their neighbours, so the far field is noisy. Give a higher --count, or smooth the model.`,
      );
    return { pressure: total, count, threads, notes: [...this.notes] };
  }
}
