// One thread's share of a point source's beams: it traces rays, and lays beams along them.
import {
  arrives,
  causticsAt,
  followBranches,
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
import { distance, type IsotropicMedium, type Point, vectorAt } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { Field } from '../../src/numerics/index.js';
import { Ghost, type LegEnd } from './ghost.js';
import type { Launch } from './launches.js';
import { listenersIn, type Mirror, mirrorsOf } from './layer-points.js';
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
  readonly launches: readonly Launch[];
  /** For each: its share, times any pattern. */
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
/** Between a top and a bottom, a beam's width is at most this share of the depth, or so many wavelengths. Else it would reach walls that its ray does not. */
const [DUCT_SHARE, FEWEST_WAVELENGTHS] = [1 / 8, 2];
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
  /** For each layer. */
  private readonly mirrors: readonly (readonly (Mirror | undefined)[])[];
  /** The least μ. */
  private readonly leastMu: number;
  /** The last leg ended at a wall whose images stand in for its ghosts. */
  private atMirror = false;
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
    // As in a sea, a source on a wall has its image.
    this.tracer = makeTracer(
      { ...scene, isSea: true },
      { weakest, tolerance, propagator: spread !== undefined },
    ).tracer;
    this.routes = routesOf(scene, { bounces }, undefined);
    this.mirrors = scene.layers.map((_, layer) =>
      this.routes[0].bounces > 0 ? mirrorsOf(scene, layer) : [],
    );
    const widest = Math.max(
      FEWEST_WAVELENGTHS * this.wavelength,
      DUCT_SHARE * (scene.high[scene.dimensions - 1] - scene.low[scene.dimensions - 1]),
    );
    this.leastMu = scene.walls[0] && scene.walls.at(-1) ? 1 / (2 * Math.PI * frequency * widest ** 2) : 0;
    this.tube = new Tube(2 * Math.PI * frequency, plan.isCoherent);
    this.ghost = new Ghost(scene, this.tracer.flow.columns, NEAREST * this.wavelength, this.leastMu);
    this.point = new Float64Array(this.tracer.flow.size);
  }

  sum({ launches, weights, isPilot = false }: Sheaf): SheafSum {
    const { tracer, tube, plan } = this;
    const count = isPilot ? 0 : plan.points.length / this.scene.dimensions;
    const [re, im] = [new Float32Array(count), new Float32Array(count)];
    const needs = launches.map(() => 0);
    this.isPilot = isPilot;
    if (!isPilot) this.layers ??= this.sortedPoints();
    const notes = followBranches(this.routes, (route) => {
      tracer.mostMeetings = 0;
      for (const [nth, { direction }] of launches.entries()) {
        this.ends = [];
        tube.need = 0;
        tube.weight = weights[nth] ?? 0;
        tracer.trace(plan.source, direction, route, this);
        needs[nth] = Math.max(needs[nth], tube.need);
        // Only now, since looking at walls would move them off the pieces that the tracer is on.
        for (const end of this.ends) this.ghost.follow(end, tube, this.layers?.[end.layer] as PointSums);
      }
      return tracer.mostMeetings;
    });
    for (const sums of (!isPilot && this.layers) || []) sums?.drainInto({ re, im }, plan.isCoherent);
    return { re, im, needs, notes: [...notesOf(tracer), ...notes] };
  }

  private sortedPoints(): (PointSums | undefined)[] {
    const { scene, plan, wavelength } = this;
    // No beam is much wider than a Fresnel zone across the whole grid.
    const reach = 2 * Math.sqrt(wavelength * distance(scene.low, scene.high));
    return listenersIn(scene, plan.points, this.mirrors, reach).map((listeners) =>
      listeners.owners.length > 0 ? new PointSums(listeners, scene.dimensions, wavelength) : undefined,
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
    if (tracer.leg.index > 0 && !this.atMirror) this.keepEnd(true);
  }

  step(tracer: Tracer): void {
    const { startTime, time, stepper } = tracer;
    for (;;) {
      const next = Math.max(startTime, this.last.time + this.tube.strideAt(this.last) / this.last.speed);
      if (!(next < time)) return;
      this.knot(tracer.stateAt((next - startTime) / stepper.step, this.point), next, tracer.tStarAt(next));
    }
  }

  endLeg(tracer: Tracer, reason: string): void {
    if (reason === 'failed') return;
    this.knot(tracer.state, tracer.time, tracer.tStar);
    const side = ['top', 'bottom'].indexOf(reason);
    this.atMirror = this.mirrors[tracer.leg.layer][side] !== undefined;
    if (reason === 'left-model' || (side >= 0 && !this.atMirror)) this.keepEnd(false);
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
      mu: Math.sqrt(integrals[1] / integrals[0] + this.leastMu ** 2),
    };
  }
}
