// The one ray tracer. It takes a ray from step to step and wall to wall, and tells an observer of each.
import { dot, inSpace, unit, type Vector, vectorAt } from '../../src/index.js';
import type { Stepper } from '../../src/numerics/index.js';
import { ChristoffelHamiltonian } from '../hamiltonians/christoffel.js';
import { layerBeyond, meetWall } from '../interfaces/meeting.js';
import type { Route } from '../interfaces/routes.js';
import { carryColumns } from '../interfaces/snell.js';
import { strengthOf, verticalFrame } from '../interfaces/vibration.js';
import {
  evaluateAnywhere,
  extentOf,
  type Scene,
  slownessOf,
  type Wall,
  type Wave,
  waveIn,
} from '../scene/scene.js';
import { CausticCounter, tubeJacobian } from './caustics.js';
import type { RayFlow } from './flow.js';
import { firstLeg, launchPolarisation, setLaunchState } from './launch.js';
import type { Leg } from './leg.js';
import type { RayEnd } from './ray.js';
import { Room } from './room.js';

/** During each call, the tracer's members describe that moment. */
export interface Observer {
  startLeg?(tracer: Tracer): void;
  /** The step ran from `stepper.before` at `startTime` to `state` at `time`. It may have been cut at `fraction`. */
  step?(tracer: Tracer): void;
  endLeg?(tracer: Tracer, reason: RayEnd | 'top' | 'bottom'): void;
}

export interface Limits {
  readonly maxTime: number;
  /** A ray stops once its coefficients multiply to less than this. */
  readonly weakest: number;
  /** Beyond a caustic, it stops once its spreading alone makes it this much weaker than in a uniform medium. */
  readonly faintest: number;
}

/** Traces only a part of a ray. */
export interface Span {
  /** The ray is taken up here, and not at the source. */
  readonly from?: {
    readonly leg: Leg;
    readonly state: Float64Array;
    readonly time: number;
    readonly tStar: number;
    readonly caustics: number;
  };
  /** It ends on this leg: at this time, or at the nearer end of the leg if the time is not in it. */
  readonly to?: { readonly leg: number; readonly time: number };
}

/** A leg that is longer than this many times the box's edges together is going round and round. */
const TRAPPED_LENGTHS = 4;
const MOST_STEPS_IN_LEG = 2_000_000;
/** Steps that go nowhere, as before a place where the medium has no value or no speed. */
const MOST_IDLE_STEPS = 20;
/** A step spans up to four cells, and Q may jump in each. */
const LOSS_PANELS = 4;
const GAUSS_POINTS = Float64Array.of(0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15));
const GAUSS_WEIGHTS = Float64Array.of(5 / 18, 8 / 18, 5 / 18);

export class Tracer {
  readonly scene: Scene;
  readonly flow: RayFlow;
  readonly stepper: Stepper;
  readonly caustics: CausticCounter;
  readonly limits: Limits;
  /** What a caller's function threw, if one has. */
  failure: unknown;
  /** Some ray has stopped for being faint, or for having no reflection left. */
  hasFaded = false;
  hasBouncedOut = false;
  /** The most inner walls that a ray has met since the caller last set this. */
  mostMeetings = 0;

  /** Of the ray as it left the source. */
  readonly launchState: Float64Array;
  readonly launchRate: Float64Array;
  launchWeight = Number.NaN;

  leg!: Leg;
  state: Float64Array;
  startTime = Number.NaN;
  time = Number.NaN;
  fraction = Number.NaN;
  private startTStar = Number.NaN;
  tStar = Number.NaN;
  /** Of an anisotropic wave, with its sign kept along the ray. */
  readonly polarisation = new Float64Array(3);

  private readonly room: Room;
  private readonly cutState: Float64Array;
  private readonly point: Float64Array;
  private readonly rateIn: Float64Array;
  private readonly longestLeg: number;
  private readonly driftLimit: number;

  constructor(scene: Scene, flow: RayFlow, stepper: Stepper, limits: Limits) {
    this.scene = scene;
    this.flow = flow;
    this.stepper = stepper;
    this.limits = limits;
    this.state = stepper.after;
    this.room = new Room(scene, stepper);
    this.caustics = new CausticCounter(scene.dimensions, scene.layers[0].waves[0].speed !== undefined);
    [this.launchState, this.launchRate, this.cutState, this.rateIn] = [0, 1, 2, 3].map(
      () => new Float64Array(flow.size),
    );
    this.point = new Float64Array(scene.dimensions);
    this.longestLeg = TRAPPED_LENGTHS * extentOf(scene).reduce((sum, length) => sum + length);
    this.driftLimit = Math.max(1e-3, 1e3 * flow.tolerance);
  }

  /** Afterwards `state` is the ray's last, and `stepper.rateAfter` its rate. */
  trace(
    source: Vector,
    normal: Vector,
    route: Route,
    observer: Observer = {},
    { from, to }: Span = {},
  ): RayEnd {
    const { maxTime } = this.limits;
    try {
      const refusal = this.launch(source, normal, route);
      if (refusal) return refusal;
      if (from) this.skipTo(from);
      for (;;) {
        observer.startLeg?.(this);
        const isLast = this.leg.index === to?.leg;
        const exit = this.followLeg(observer, isLast ? Math.min(to.time, maxTime) : maxTime);
        observer.endLeg?.(this, exit);
        if (exit !== 'top' && exit !== 'bottom') return exit;
        const end = isLast ? 'boundary' : this.crossWall(exit === 'bottom');
        if (end) return end;
      }
    } catch (error) {
      this.failure ??= error;
      return 'failed';
    }
  }

  /** The state at a fraction of the step that an observer is being told of. */
  stateAt(fraction: number, out: Float64Array): Float64Array {
    for (let index = 0; index < out.length; index++) out[index] = this.stepper.componentAt(index, fraction);
    return out;
  }

  /** An S wave's frame vector. */
  frame(): Vector | undefined {
    if (this.leg.wave.name !== 'S') return undefined;
    if (this.flow.hasFrame) return vectorAt(this.state, this.flow.lengthIndex + 1, 3);
    return verticalFrame(unit(inSpace(slownessOf(this.scene, this.state))), 2);
  }

  /** Goes on from the stepper's state, on this leg. */
  private takeUp(leg: Leg): void {
    this.leg = leg;
    this.flow.hamiltonian = leg.wave.hamiltonian;
    this.room.enter(leg.layer, leg.wave.hamiltonian);
  }

  private launch(source: Vector, normal: Vector, route: Route): RayEnd | undefined {
    const { stepper, scene } = this;
    const { leg, hasWave } = firstLeg(scene, source, normal, route);
    const { hamiltonian, energyWeight } = leg.wave;
    this.leg = leg;
    this.state = stepper.after;
    this.time = this.tStar = 0;
    stepper.reset();
    setLaunchState(stepper.after, scene, this.flow, hamiltonian, source, normal);
    this.launchState.set(stepper.after);
    this.takeUp(leg);
    this.launchRate.set(stepper.rateAfter);
    this.launchWeight = energyWeight(stepper.after);
    this.caustics.launch(stepper.after, stepper.rateAfter);
    if (!(hamiltonian instanceof ChristoffelHamiltonian)) return hasWave ? undefined : 'off-code';
    this.polarisation.set(launchPolarisation(hamiltonian.polarisation, normal));
    return hamiltonian.isSingular ? 'singularity' : undefined;
  }

  private skipTo({ leg, state, time, tStar, caustics }: NonNullable<Span['from']>): void {
    const { hamiltonian } = leg.wave;
    this.stepper.after.set(state);
    this.time = time;
    this.tStar = tStar;
    this.takeUp(leg);
    this.caustics.resume(state, caustics);
    if (hamiltonian instanceof ChristoffelHamiltonian) this.polarisation.set(hamiltonian.polarisation);
  }

  private followLeg(observer: Observer, endTime: number): RayEnd | 'top' | 'bottom' {
    const { stepper, room, flow } = this;
    const longest = stepper.after[flow.lengthIndex] + this.longestLeg;
    for (let steps = 0, idle = 0; steps < MOST_STEPS_IN_LEG && idle < MOST_IDLE_STEPS; steps++) {
      if (this.time >= endTime) return 'max-time';
      room.aim();
      stepper.limit = Math.min(stepper.limit, endTime - this.time);
      const trouble = stepper.advance() ? this.checkStep() : 'failed';
      if (trouble) {
        stepper.after.set(stepper.before);
        stepper.restart();
        return trouble;
      }
      idle =
        stepper.after[flow.lengthIndex] - stepper.before[flow.lengthIndex] < this.scene.slack ? idle + 1 : 0;
      room.findExit();
      const isTimeUp = stepper.step * room.fraction >= endTime - this.time;
      this.fraction = isTimeUp ? (endTime - this.time) / stepper.step : room.fraction;
      this.startTime = this.time;
      this.time = Math.min(
        endTime,
        isTimeUp ? Number.POSITIVE_INFINITY : this.time + stepper.step * room.fraction,
      );
      this.finishStep(observer);
      const exit = isTimeUp ? undefined : room.exit;
      const wall =
        exit === 'top' || exit === 'bottom'
          ? this.scene.walls[this.leg.layer + Number(exit === 'bottom')]
          : undefined;
      if (exit === 'seam' || wall?.isSeam) this.crossSeam(wall);
      else if (exit || isTimeUp) {
        stepper.restart();
        return exit === 'box' ? 'left-model' : (exit ?? 'max-time');
      }
      if (stepper.after[flow.lengthIndex] > longest) return 'trapped';
      if (this.limits.faintest > 0 && this.caustics.count !== 0 && this.isFaint()) return 'weak';
    }
    return 'failed';
  }

  /** In a chaotic medium the branches of a wavefront multiply without end, and nearly all are faint. No first arrival has met a caustic. */
  private isFaint(): boolean {
    const { state, time } = this;
    const d = this.scene.dimensions;
    const length = state[this.flow.lengthIndex];
    const isFaint = Math.abs(tubeJacobian(d, state)) * time * this.limits.faintest ** 2 > length ** d;
    this.hasFaded ||= isFaint;
    return isFaint;
  }

  /** Why the step just taken cannot be kept, if it cannot. */
  private checkStep(): RayEnd | undefined {
    const { after, rateAfter } = this.stepper;
    const d = this.scene.dimensions;
    // p·ẋ = G, which is 1 unless the ray has crossed a jump that the medium does not declare.
    let level = 0;
    for (let i = 0; i < d; i++) level += after[d + i] * rateAfter[i];
    const { hamiltonian, speed } = this.leg.wave;
    if (!speed && hamiltonian instanceof ChristoffelHamiltonian) {
      const likeness = dot(this.polarisation, hamiltonian.polarisation);
      if (hamiltonian.isSingular || Math.abs(likeness) < 0.5) return 'singularity';
      for (let i = 0; i < 3; i++) this.polarisation[i] = Math.sign(likeness) * hamiltonian.polarisation[i];
    }
    return Math.abs(level - 1) < this.driftLimit ? undefined : 'failed';
  }

  /** At a time within the last step, which may be long beside the distance over which the loss changes. */
  tStarAt(time: number): number {
    const { loss } = this.leg.wave;
    const lapse = time - this.startTime;
    if (typeof loss === 'number') return this.startTStar + loss * lapse;
    const fraction = lapse && (this.fraction * lapse) / (this.time - this.startTime);
    let mean = 0;
    for (let sample = 0; sample < 3 * LOSS_PANELS; sample++) {
      const share = (Math.floor(sample / 3) + GAUSS_POINTS[sample % 3]) / LOSS_PANELS;
      mean += (GAUSS_WEIGHTS[sample % 3] / LOSS_PANELS) * loss(this.stateAt(share * fraction, this.point));
    }
    return this.startTStar + lapse * mean;
  }

  /** Brings the sums up to the end of the step, and leaves the stepper's state there. */
  private finishStep(observer: Observer): void {
    const { stepper, cutState } = this;
    const { loss } = this.leg.wave;
    const duration = this.time - this.startTime;
    this.startTStar = this.tStar;
    if (typeof loss === 'number') this.tStar += loss * duration;
    else this.tStar = this.tStarAt(this.time);
    if (this.fraction < 1) this.state = this.stateAt(this.fraction, cutState);
    observer.step?.(this);
    this.caustics.accept(stepper.before, this.state);
    if (this.fraction < 1)
      for (let index = 0; index < cutState.length; index++) stepper.after[index] = cutState[index];
    this.state = stepper.after;
  }

  /** Goes on into the next piece of a field or, through a wall that is only a seam, into the next layer. */
  private crossSeam(wall: Wall | undefined): void {
    const { scene, stepper, room, rateIn, leg, point: normal } = this;
    if (scene.isKinked) {
      stepper.restart();
      for (let index = 0; index < rateIn.length; index++) rateIn[index] = stepper.rateAfter[index];
    }
    const layer = leg.layer + (room.exit === 'bottom' ? 1 : -1);
    this.takeUp(wall ? { ...leg, layer, wave: waveIn(scene, layer, leg.wave.name) as Wave } : leg);
    if (!scene.isKinked) return;
    wall?.shape.evaluate(stepper.after, 1);
    for (let axis = 0; axis < normal.length; axis++)
      normal[axis] = wall ? wall.shape.gradient[axis] : Number(axis === room.axis);
    carryColumns(stepper.after, this.flow.lengthIndex, normal, rateIn, stepper.rateAfter);
    stepper.restart();
  }

  /** A source on a reflector sends the same rays back from it as it sends out directly. */
  private isOwnImage(downward: boolean): boolean {
    const { scene, leg } = this;
    if (leg.index > 0 || scene.isSea) return false;
    const sense = downward ? 1 : -1;
    const { value, gradient } = evaluateAnywhere(
      (scene.walls[leg.layer + Number(downward)] as Wall).shape,
      this.launchState,
    );
    return sense * value > -2 * scene.slack && sense * dot(gradient, this.launchRate) >= 0;
  }

  /** Takes the ray onto its next leg at the wall above or beneath, or says why it ends there. */
  private crossWall(downward: boolean): RayEnd | undefined {
    const { scene, stepper, state, rateIn, leg, flow } = this;
    const d = scene.dimensions;
    const meeting = { scene, leg, state, rate: stepper.rateAfter, frame: this.frame(), downward };
    const far = layerBeyond(meeting);
    if (scene.layers[far]) this.mostMeetings = Math.max(this.mostMeetings, leg.meetings + 1);
    else if (this.isOwnImage(downward)) return 'boundary';
    const departure = meetWall(meeting, far);
    this.hasBouncedOut ||= departure === 'boundary';
    if (typeof departure === 'string') return departure;
    if (strengthOf(departure.leg.vibration) < this.limits.weakest) return 'weak';

    const { jump, curvature } = departure;
    const normal = vectorAt(departure.normal, 0, d);
    const bend = Array.from(curvature, (part) => jump * part);
    rateIn.set(stepper.rateAfter);
    for (let i = 0; i < d; i++) state[d + i] += jump * normal[i];
    if (flow.hasFrame) state.set(departure.frameFor(unit(slownessOf(scene, state))), flow.lengthIndex + 1);
    if (departure.leg.bounces > leg.bounces) this.caustics.mirror();
    this.takeUp(departure.leg);
    carryColumns(state, flow.lengthIndex, normal, rateIn, stepper.rateAfter, bend);
    stepper.restart();
    return undefined;
  }
}
