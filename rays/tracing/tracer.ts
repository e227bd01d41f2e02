// The one ray tracer. It takes a ray from step to step and wall to wall, and tells an observer of each.
import { cross, dot, inSpace, unit, type Vector, vectorAt } from '../../src/index.js';
import type { Stepper } from '../../src/numerics/index.js';
import { ChristoffelHamiltonian } from '../hamiltonians/christoffel.js';
import { type Route, type Turn, waveNamed } from '../interfaces/routes.js';
import { carryColumns, slownessJump } from '../interfaces/snell.js';
import {
  SH_VIBRATION,
  scatter,
  sideBeyond,
  solidAt,
  strengthOf,
  UNIT_VIBRATION,
  type Vibration,
  verticalFrame,
} from '../interfaces/vibration.js';
import {
  evaluateAnywhere,
  extentOf,
  layerAt,
  type Scene,
  stretchAt,
  type Wall,
  type Wave,
} from '../scene/scene.js';
import { CausticCounter } from './caustics.js';
import type { RayFlow } from './flow.js';
import { setLaunchState } from './launch.js';
import type { RayEnd } from './ray.js';
import { Room } from './room.js';

/** A leg is the part of a ray between two interfaces. During each call, the tracer's members describe that moment. */
export interface Observer {
  startLeg?(tracer: Tracer): void;
  /** The step ran from `stepper.before` at `startTime` to `state` at `time`. It may have been cut at `fraction`. */
  step?(tracer: Tracer): void;
  endLeg?(tracer: Tracer): void;
}

export interface Limits {
  readonly maxTime: number;
  /** A ray stops once its coefficients multiply to less than this. */
  readonly weakest: number;
}

/** Ends a ray on one leg: at a time, or at the nearer end of the leg if the time is not in it. */
export interface Stop {
  readonly leg: number;
  readonly time: number;
}

/** A leg that is longer than this many times the box's edges together is going round and round. */
const TRAPPED_LENGTHS = 4;
const MOST_STEPS_IN_LEG = 2_000_000;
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

  /** Of the ray as it left the source. */
  readonly launchState: Float64Array;
  readonly launchRate: Float64Array;
  launchWeight = Number.NaN;

  state: Float64Array;
  startTime = Number.NaN;
  time = Number.NaN;
  fraction = Number.NaN;
  startTStar = Number.NaN;
  tStar = Number.NaN;
  layer = 0;
  wave: Wave;
  vibration: Vibration = UNIT_VIBRATION;
  /** Of an anisotropic wave, with its sign kept along the ray. */
  readonly polarisation = new Float64Array(3);
  route: Route = { wave: 'P', events: [], bounces: 0 };
  leg = 0;
  /** Equal for legs that were reached in the same way, and so lie on one smooth wavefront. */
  signature = 0;
  /** The ray's code so far. */
  words: string[] = [];
  bounces = 0;
  topBounces = 0;
  bottomBounces = 0;
  /** Of inner walls, by this ray and by the ray that had most since the caller last set it. */
  meetings = 0;
  mostMeetings = 0;

  private eventsDone = 0;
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
    this.wave = scene.layers[0].waves[0];
    this.room = new Room(scene, stepper);
    this.caustics = new CausticCounter(scene.dimensions, this.wave.speed !== undefined);
    [this.launchState, this.launchRate, this.cutState, this.rateIn] = [0, 1, 2, 3].map(
      () => new Float64Array(flow.size),
    );
    this.point = new Float64Array(scene.dimensions);
    this.longestLeg = TRAPPED_LENGTHS * extentOf(scene).reduce((sum, length) => sum + length);
    this.driftLimit = Math.max(1e-3, 1e3 * flow.tolerance);
  }

  /** Whether the ray has done all that its route asks. */
  get isOnLastEvent(): boolean {
    return this.eventsDone === this.route.events.length;
  }

  /** Afterwards `state` is the ray's last, and `stepper.rateAfter` its rate. */
  trace(source: Vector, normal: Vector, route: Route, observer: Observer = {}, stop?: Stop): RayEnd {
    try {
      const refusal = this.launch(source, normal, route);
      if (refusal) return refusal;
      for (;;) {
        observer.startLeg?.(this);
        const isLast = this.leg === stop?.leg;
        const exit = this.followLeg(
          observer,
          isLast ? Math.min(stop.time, this.limits.maxTime) : this.limits.maxTime,
        );
        observer.endLeg?.(this);
        if (exit !== 'top' && exit !== 'bottom') return exit;
        const end = isLast ? 'boundary' : this.meetWall(exit === 'bottom');
        if (end) return end;
      }
    } catch (error) {
      this.failure ??= error;
      return 'failed';
    }
  }

  /** The speed along z of the first wave at a point. It sets scales of time. */
  speedAt(point: Vector): number {
    const state = Float64Array.from([...point, ...point.map((_, axis) => Number(axis === point.length - 1))]);
    const [{ hamiltonian }] = this.scene.layers[layerAt(this.scene, state, point)].waves;
    return Math.sqrt(evaluateAnywhere(hamiltonian, state).value);
  }

  /** The state at a fraction of the step that an observer is being told of. */
  stateAt(fraction: number, out: Float64Array): Float64Array {
    for (let index = 0; index < out.length; index++) out[index] = this.stepper.componentAt(index, fraction);
    return out;
  }

  /** An S wave's frame vector. */
  frameOf(state: Float64Array): Vector | undefined {
    if (this.wave.name !== 'S') return undefined;
    if (this.flow.hasFrame) return vectorAt(state, this.flow.lengthIndex + 1, 3);
    return verticalFrame(unit(inSpace(this.slownessOf(state))), 2);
  }

  /** In true lengths, also on a sphere. */
  slownessOf(state: Float64Array): number[] {
    const d = this.scene.dimensions;
    return vectorAt(state, d, d).map((part, axis) => part / stretchAt(this.scene, state, axis));
  }

  private launch(source: Vector, normal: Vector, route: Route): RayEnd | undefined {
    const { stepper, scene } = this;
    this.route = route;
    this.state = stepper.after;
    this.time = this.tStar = this.leg = this.eventsDone = this.meetings = 0;
    this.bounces = this.topBounces = this.bottomBounces = 0;
    this.words = [route.wave];
    this.vibration = route.wave === 'SH' ? SH_VIBRATION : UNIT_VIBRATION;
    this.point.set(source);
    this.signature = this.layer = layerAt(scene, this.point, normal);
    const { waves } = scene.layers[this.layer];
    const wave = waves.find(({ name }) => name === waveNamed(route.wave));
    this.wave = wave ?? waves[0];
    this.flow.hamiltonian = this.wave.hamiltonian;
    stepper.reset();
    setLaunchState(stepper.after, scene, this.flow, source, normal);
    this.launchState.set(stepper.after);
    this.room.enter(this.layer, this.wave.hamiltonian);
    this.launchRate.set(stepper.rateAfter);
    this.launchWeight = this.wave.energyWeight(stepper.after);
    this.caustics.launch(stepper.after, stepper.rateAfter);
    const { hamiltonian } = this.wave;
    if (!(hamiltonian instanceof ChristoffelHamiltonian)) return wave ? undefined : 'off-code';
    // The sign of a polarisation is free. We take that of the P, SV or SH wave which it is most like.
    const direction = inSpace(normal);
    const frame = verticalFrame(direction, scene.dimensions);
    const likeness = [direction, frame, cross(direction, frame)].map((axis) =>
      dot(axis, hamiltonian.polarisation),
    );
    const sign = Math.sign(likeness.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
    this.polarisation.set(hamiltonian.polarisation.map((part) => sign * part));
    return hamiltonian.isSingular ? 'singularity' : undefined;
  }

  private followLeg(observer: Observer, endTime: number): RayEnd | 'top' | 'bottom' {
    const { stepper, room, flow } = this;
    const longest = stepper.after[flow.lengthIndex] + this.longestLeg;
    for (let steps = 0; steps < MOST_STEPS_IN_LEG; steps++) {
      if (this.time >= endTime) return 'max-time';
      room.aim();
      stepper.limit = Math.min(stepper.limit, endTime - this.time);
      if (!stepper.advance()) return 'failed';
      const trouble = this.checkStep();
      if (trouble) {
        stepper.after.set(stepper.before);
        stepper.restart();
        return trouble;
      }
      room.findExit();
      const isTimeUp = stepper.step * room.fraction >= endTime - this.time;
      this.fraction = isTimeUp ? (endTime - this.time) / stepper.step : room.fraction;
      this.startTime = this.time;
      this.time = isTimeUp ? endTime : this.time + stepper.step * room.fraction;
      this.finishStep(observer);
      const exit = isTimeUp ? undefined : room.exit;
      if (exit === 'seam') this.crossSeam(undefined);
      else if (exit || this.fraction < 1) {
        const wall =
          exit === 'top' || exit === 'bottom'
            ? this.scene.walls[this.layer + Number(exit === 'bottom')]
            : undefined;
        if (wall?.isSeam) this.crossSeam(wall);
        else {
          stepper.restart();
          return exit === 'box' ? 'left-model' : (exit ?? 'max-time');
        }
      }
      if (stepper.after[flow.lengthIndex] > longest) return 'trapped';
    }
    return 'failed';
  }

  /** Why the step just taken cannot be kept, if it cannot. */
  private checkStep(): RayEnd | undefined {
    const { after, rateAfter } = this.stepper;
    const d = this.scene.dimensions;
    // p·ẋ = G, which is 1 unless the ray has crossed a jump that the medium does not declare.
    let level = 0;
    for (let i = 0; i < d; i++) level += after[d + i] * rateAfter[i];
    const { hamiltonian } = this.wave;
    if (hamiltonian instanceof ChristoffelHamiltonian) {
      const likeness = dot(this.polarisation, hamiltonian.polarisation);
      if (hamiltonian.isSingular || Math.abs(likeness) < 0.5) return 'singularity';
      for (let i = 0; i < 3; i++) this.polarisation[i] = Math.sign(likeness) * hamiltonian.polarisation[i];
    }
    return Math.abs(level - 1) < this.driftLimit ? undefined : 'failed';
  }

  /** Brings the sums up to the end of the step, and leaves the stepper's state there. */
  private finishStep(observer: Observer): void {
    const { stepper, cutState } = this;
    const { loss } = this.wave;
    const duration = this.time - this.startTime;
    this.startTStar = this.tStar;
    if (typeof loss === 'number') this.tStar += loss * duration;
    else {
      for (let node = 0; node < 3; node++)
        this.tStar +=
          GAUSS_WEIGHTS[node] * duration * loss(this.stateAt(GAUSS_POINTS[node] * this.fraction, this.point));
    }
    if (this.fraction < 1) this.state = this.stateAt(this.fraction, cutState);
    observer.step?.(this);
    this.caustics.accept(stepper.before, this.state);
    if (this.fraction < 1)
      for (let index = 0; index < cutState.length; index++) stepper.after[index] = cutState[index];
    this.state = stepper.after;
  }

  /** Goes on into the next piece of a field or, through a wall that is only a seam, into the next layer. */
  private crossSeam(wall: Wall | undefined): void {
    const { stepper, room, rateIn, point: normal } = this;
    if (this.scene.isKinked) {
      stepper.restart();
      for (let index = 0; index < rateIn.length; index++) rateIn[index] = stepper.rateAfter[index];
    }
    if (wall) this.takeUp(this.layer + (room.exit === 'bottom' ? 1 : -1), this.wave.name);
    room.enter(this.layer, this.wave.hamiltonian);
    if (!this.scene.isKinked) return;
    wall?.shape.evaluate(stepper.after, 1);
    for (let axis = 0; axis < normal.length; axis++)
      normal[axis] = wall ? wall.shape.gradient[axis] : Number(axis === room.axis);
    carryColumns(stepper.after, this.flow.lengthIndex, { normal, rateIn, rateOut: stepper.rateAfter });
    stepper.restart();
  }

  private waveIn(layer: number, name: string): Wave | undefined {
    return this.scene.layers[layer]?.waves.find((wave) => wave.name === name);
  }

  private takeUp(layer: number, name: string): void {
    this.layer = layer;
    this.wave = this.waveIn(layer, name) as Wave;
    this.flow.hamiltonian = this.wave.hamiltonian;
  }

  /** The layer on the other side of a wall, past any that have thinned out there. */
  private layerBeyond(downward: boolean): number {
    const { walls, layers, slack } = this.scene;
    const sense = downward ? 1 : -1;
    let layer = this.layer + sense;
    for (; layer >= 0 && layer < layers.length; layer += sense) {
      const farWall = walls[layer + Number(downward)];
      if (!farWall || sense * evaluateAnywhere(farWall.shape, this.state).value < -4 * slack) break;
    }
    return layer;
  }

  /** Does what the route asks at the wall above or beneath. Returns why the ray ends there, if it does. */
  private meetWall(downward: boolean): RayEnd | undefined {
    const { route, scene } = this;
    const index = this.layer + Number(downward);
    const far = this.layerBeyond(downward);
    const isOuter = far < 0 || far >= scene.layers.length;
    const lastIndex = far + Number(!downward);
    const event = route.events[this.eventsDone];
    const isEvent =
      event?.wall === undefined
        ? !isOuter && event?.meeting === this.meetings
        : (event.wall - index) * (event.wall - lastIndex) <= 0;
    if (!isOuter) this.mostMeetings = Math.max(this.mostMeetings, ++this.meetings);
    const mayBounce = this.bounces < route.bounces;
    if (isEvent ? event.wall === undefined && !mayBounce : isOuter && (!mayBounce || route.strict))
      return 'boundary';
    if (!isEvent && route.strict?.includes(index)) return 'off-code';
    if (isOuter && !scene.isSea && this.isOwnImage(scene.walls[index] as Wall, downward)) return 'boundary';
    if (isEvent) this.eventsDone++;
    const end = this.turn(index, far, isEvent ? event : { reflects: isOuter });
    const turnsBack = route.turnsBack === 'always' || (route.turnsBack === 'downwards' && downward);
    return end === 'total-reflection' && !isEvent && turnsBack && mayBounce
      ? this.turn(index, far, { reflects: true })
      : end;
  }

  /** A source on a reflector sends the same rays back from it as it sends out directly. */
  private isOwnImage({ shape }: Wall, downward: boolean): boolean {
    if (this.leg > 0) return false;
    const sense = downward ? 1 : -1;
    const { value, gradient } = evaluateAnywhere(shape, this.launchState);
    return sense * value > -2 * this.scene.slack && sense * dot(gradient, this.launchRate) >= 0;
  }

  private turn(
    index: number,
    far: number,
    { reflects, wave: name = this.wave.name }: Turn,
  ): RayEnd | undefined {
    const { scene, stepper, state, rateIn } = this;
    const d = scene.dimensions;
    const wall = scene.walls[index] as Wall;
    const sense = far > this.layer ? 1 : -1;
    const layer = reflects ? this.layer : far;
    const wave = this.waveIn(layer, name);
    if (!wave) return 'off-code';
    rateIn.set(stepper.rateAfter);
    const { gradient: normal, hessian } = evaluateAnywhere(wall.shape, state);
    const level = dot(vectorAt(state, d, d), rateIn);
    evaluateAnywhere(wave.hamiltonian, state);
    const jump = slownessJump(wave.hamiltonian, state, normal, level, reflects ? -sense : sense);
    if (Number.isNaN(jump)) return 'total-reflection';

    const near = solidAt(scene.layers[this.layer], state);
    const beyond = scene.walls[sense > 0 ? scene.layers.length : 0]?.beyond ?? 'vacuum';
    const incidence = {
      near,
      far: scene.layers[far]
        ? solidAt(scene.layers[far], state)
        : sideBeyond(beyond, state[0] / scene.scale[0], near),
      slowness: inSpace(this.slownessOf(state)),
      normal: inSpace(
        unit(vectorAt(normal, 0, d).map((part, axis) => (sense * part) / stretchAt(scene, state, axis))),
      ),
      frame: this.frameOf(state),
      dimensions: d,
    };
    const { vibration, binormal } = scatter(this.vibration, incidence, {
      isShear: name === 'S',
      isReflected: reflects,
    });
    if (strengthOf(vibration) < this.limits.weakest) return 'weak';
    // A ray that only grazes the wall has no coefficient.
    if (!Number.isFinite(strengthOf(vibration))) return 'total-reflection';

    this.words.push(`${wall.name}:${reflects ? 'r' : 't'}${name === this.wave.name ? '' : name}`);
    this.signature =
      Math.imul(this.signature + 1, 0x01000193) ^
      (4 * (index + scene.walls.length * (wall.facet?.() ?? 0)) +
        2 * Number(reflects) +
        Number(name === 'S'));
    this.vibration = vibration;
    this.leg++;
    if (reflects) {
      this.caustics.mirror();
      this.bounces++;
      if (far < 0) this.topBounces++;
      if (far >= scene.layers.length) this.bottomBounces++;
    }
    const crossing = {
      normal: normal.slice(),
      bend: hessian.map((part) => jump * part),
      rateIn,
      rateOut: stepper.rateAfter,
    };
    for (let i = 0; i < d; i++) state[d + i] += jump * normal[i];
    if (this.flow.hasFrame)
      state.set(cross(binormal, unit(this.slownessOf(state))), this.flow.lengthIndex + 1);
    this.takeUp(layer, name);
    this.room.enter(layer, wave.hamiltonian);
    carryColumns(state, this.flow.lengthIndex, crossing);
    stepper.restart();
    return undefined;
  }
}
