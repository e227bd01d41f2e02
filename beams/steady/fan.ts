// One thread's share of a point source's beams: it traces rays, and lays beams along them.
import {
  arrives,
  causticsAt,
  followBranches,
  isInLayer,
  makeTracer,
  notesOf,
  type Observer,
  phaseAt,
  type Route,
  routesOf,
  type Scene,
  sceneOf,
  speedAt,
  strengthAt,
  type Tracer,
} from '../../rays/index.js';
import { type IsotropicMedium, type Point, vectorAt } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { Field } from '../../src/numerics/index.js';
import { Ghost, type LegEnd } from './ghost.js';
import { PointSums } from './points.js';
import { type SpreadSource, spreadFactor } from './spread-source.js';
import { columnSquares, type Station, Tube } from './tube.js';

/** Plain data. */
export interface FanPlan {
  readonly source: Point;
  readonly frequency: number;
  readonly isCoherent: boolean;
  /** Point after point. */
  readonly points: Float64Array;
  readonly bounces?: number;
  readonly weakest?: number;
  readonly spread?: SpreadSource;
}

export interface Sheaf {
  readonly directions: readonly Point[];
  /** For each: its angle, or its solid angle, times any pattern. */
  readonly weights: readonly number[];
  /** It only finds how many rays are needed. */
  readonly isPilot?: boolean;
}

export interface SheafSum extends ComplexArray<Float32Array> {
  /** For each ray, the rays in a radian that are needed round it. */
  readonly needs: readonly number[];
  readonly notes: readonly string[];
}

/** Near the source, beams are as wide as at this many wavelengths. */
const NEAREST = 0.25;
/** A ray's step may shift the wave by this many radians. */
const PHASE_ERROR = 1e-3;

export class BeamFan implements Observer {
  private readonly plan: FanPlan;
  private readonly scene: Scene;
  private readonly tracer: Tracer;
  private readonly routes: readonly Route[];
  private readonly tube: Tube;
  private readonly ghost: Ghost;
  private readonly wavelength: number;
  private readonly point: Float64Array;
  /** For each layer that holds points. */
  private layers?: (PointSums | undefined)[];
  private isPilot = false;
  private ends: LegEnd[] = [];
  /** ∫|Q|² ds and ∫|P|² ds so far, and their integrands at the last knot. */
  private integrals = [0, 0];
  private squares = [0, 0];
  private last!: Station;

  constructor(medium: IsotropicMedium, plan: FanPlan) {
    const { source, frequency, bounces, weakest, spread } = plan;
    const scene = sceneOf('sumBeams', medium);
    this.plan = plan;
    this.scene = scene;
    this.wavelength = speedAt(scene, source) / frequency;
    const tolerance = Math.max(
      1e-12,
      Math.min((PHASE_ERROR * this.wavelength) / (2 * Math.PI * Math.max(...medium.grid.extent)), 1e-6),
    );
    this.tracer = makeTracer(scene, { weakest, tolerance, propagator: spread !== undefined }).tracer;
    this.routes = routesOf(scene, { bounces }, undefined);
    this.tube = new Tube(2 * Math.PI * frequency, plan.isCoherent);
    this.ghost = new Ghost(scene, this.tracer.flow.columns, NEAREST * this.wavelength);
    this.point = new Float64Array(this.tracer.flow.size);
  }

  sum({ directions, weights, isPilot = false }: Sheaf): SheafSum {
    const { tracer, tube, plan } = this;
    const count = isPilot ? 0 : plan.points.length / this.scene.dimensions;
    const [re, im] = [new Float32Array(count), new Float32Array(count)];
    const needs = directions.map(() => 0);
    this.isPilot = isPilot;
    if (!isPilot) this.layers ??= this.sortedPoints();
    const notes = followBranches(this.routes, (route) => {
      tracer.mostMeetings = 0;
      for (const [nth, direction] of directions.entries()) {
        this.ends = [];
        tube.need = 0;
        tube.weight = weights[nth];
        tracer.trace(plan.source, direction, route, this);
        needs[nth] = Math.max(needs[nth], tube.need);
        // Only now, since looking at walls would move them off the pieces that the tracer is on.
        for (const end of this.ends) this.ghost.follow(end, tube, this.layers?.[end.layer] as PointSums);
      }
      return tracer.mostMeetings;
    });
    for (const sums of (!isPilot && this.layers) || []) sums?.drainInto({ re, im });
    return { re, im, needs, notes: [...notesOf(tracer), ...notes] };
  }

  /** Sorts the points into their layers. One on an interface counts as above it. */
  private sortedPoints(): (PointSums | undefined)[] {
    const { scene, plan, wavelength } = this;
    const d = scene.dimensions;
    const isAll = scene.layers.length === 1 && scene.walls.every((wall) => !wall);
    const members = scene.layers.map((): number[] => []);
    for (let nth = 0; nth < plan.points.length / d; nth++) {
      const layer = isAll
        ? 0
        : scene.layers.findIndex((_, own) =>
            isInLayer(scene, own, plan.points.subarray(d * nth, d * (nth + 1))),
          );
      members[layer]?.push(nth);
    }
    return members.map((own) =>
      own.length > 0 ? new PointSums(plan.points, d, Int32Array.from(own), wavelength) : undefined,
    );
  }

  startLeg(tracer: Tracer): void {
    const { tube, plan } = this;
    const d = this.scene.dimensions;
    if (tracer.leg.index === 0) {
      const nearest = NEAREST * this.wavelength;
      this.squares = columnSquares(tracer.state, d);
      this.integrals = [((d - 1) * nearest ** 3) / 3, this.squares[1] * nearest];
      tube.turn = ((d - 1) * Math.PI) / 2;
    }
    this.last = this.stationAt(tracer.state, tracer.time, tracer.tStar);
    if (tracer.leg.index === 0 && !this.isPilot)
      tube.sourceFactor = plan.spread && spreadFactor(plan.spread, this.last, 2 * Math.PI * plan.frequency);
    tube.lift();
    tube.extend(this.last, this.sums);
    if (tracer.leg.index > 0) this.keepEnd(true);
  }

  step(tracer: Tracer): void {
    const { startTime, time, startTStar, tStar, stepper } = tracer;
    for (;;) {
      const next = Math.max(startTime, this.last.time + this.tube.strideAt(this.last) / this.last.speed);
      if (!(next < time)) return;
      const share = (next - startTime) / (time - startTime);
      this.knot(
        tracer.stateAt((next - startTime) / stepper.step, this.point),
        next,
        startTStar + share * (tStar - startTStar),
      );
    }
  }

  endLeg(tracer: Tracer, reason: string): void {
    if (reason === 'failed') return;
    this.knot(tracer.state, tracer.time, tracer.tStar);
    if (['top', 'bottom', 'left-model'].includes(reason)) this.keepEnd(false);
  }

  private get sums(): PointSums | undefined {
    const { leg } = this.tracer;
    return !this.isPilot && arrives(leg) ? this.layers?.[leg.layer] : undefined;
  }

  private keepEnd(isStart: boolean): void {
    const { layer, wave } = this.tracer.leg;
    const station = { ...this.last, state: this.last.state.slice() };
    if (this.sums)
      this.ends.push({
        station,
        layer,
        isStart,
        turn: this.tube.turn,
        loss: typeof wave.loss === 'number' ? wave.loss : wave.loss(station.state),
      });
  }

  private knot(state: Float64Array, time: number, tStar: number): void {
    const squares = columnSquares(state, this.scene.dimensions);
    const length = state[this.tracer.flow.lengthIndex] - this.last.length;
    this.integrals = this.integrals.map(
      (total, nth) => total + (length * (squares[nth] + this.squares[nth])) / 2,
    );
    this.squares = squares;
    this.last = this.stationAt(state, time, tStar);
    this.tube.extend(this.last, this.sums);
  }

  /** μ is the ray's own P over Q so far, in the mean square. That gives a Fresnel zone in free space, and the lowest mode in a duct. */
  private stationAt(state: Float64Array, time: number, tStar: number): Station {
    const { tracer, integrals } = this;
    const strength = strengthAt(tracer, state);
    const speed = tracer.leg.wave.speed as Field;
    speed.evaluate(state, 1);
    return {
      state,
      time,
      tStar,
      speed: speed.value,
      gradient: vectorAt(speed.gradient, 0, speed.variables),
      length: state[tracer.flow.lengthIndex],
      strength: strength / speed.value,
      phase: phaseAt(tracer, causticsAt(tracer, state, 0)),
      orientation: tracer.leg.bounces % 2 === 0 ? 1 : -1,
      mu: Math.sqrt(integrals[1] / integrals[0]),
    };
  }
}
