// Wavefront construction (Vinje, Iversen and Gjøystdal, 1993). A tube of rays advances from front to front, and
// gets a new ray wherever two of its own have spread or turned apart. The new ray is traced from the source, so
// it carries no error of its parents. Only where the launch angle can no longer tell rays apart is it
// interpolated on the front. Tubes are followed one by one, which keeps few rays in memory.
import { distance, type Grid, type Vector, vectorAt } from '../../src/index.js';
import { followBranches, type Route } from '../interfaces/routes.js';
import { edgesOf, halfway, type LaunchMesh, RayCache } from '../search/launch-mesh.js';
import { arrives, type Leg } from '../tracing/leg.js';
import type { NamedArrival } from '../tracing/ray.js';
import type { Tracer } from '../tracing/tracer.js';
import { CellFiller, type Vertex } from './cell.js';
import { FrontRay, type FrontSetting, HEADING, STATE, spreadingPower } from './front-ray.js';
import { blendedKey, lastTogether, startBetween } from './insertion.js';
import type { Targets } from './targets.js';

/** A cell that could not be split, and is this many times too wide, is left empty. */
const TORN = 4;
/** In resolutions: neighbours this close are not split however they turn, or a rough medium would take rays without end. */
const SHARPEST = 1 / 16;
/** Fronts for which a tube goes on after its rays have ended, to reach a corner that lies between them. */
const LINGER = 3;
/** In resolutions: neighbours this close are interpolated without harm. */
const CLOSE = 1 / 8;
/** Interpolated rays that still part after this many halvings on one front lie on both sides of an edge. */
const MOST_GENERATIONS = 6;

/** A ray in a tube. On the front where it was inserted it stands between its parents, so that no crack opens there. */
interface Member {
  readonly ray: FrontRay;
  readonly born: number;
  readonly parents: readonly Member[];
  /** How many halvings on that one front it took. */
  readonly generation: number;
}

/** The default distance between rays: a few cells, and a small part of the model. */
export function defaultResolution(grid: Grid, tracer: Tracer): number {
  const { scale, size, dimensions } = tracer.scene;
  const cell =
    grid.spacing.reduce((product, step, axis) => product * step * scale[axis], 1) ** (1 / dimensions);
  return dimensions === 2 ? Math.min(2 * cell, size / 24) : Math.min(4 * cell, size / 10);
}

export class WavefrontConstruction {
  private readonly tracer: Tracer;
  private readonly source: Vector;
  private readonly mesh: LaunchMesh;
  private readonly resolution: number;
  /** The time between fronts. */
  private readonly interval: number;
  /**
   * In radians: the most that neighbours may turn apart, the launch angle that the integrator's noise blurs, and
   * the one below which no ray goes between two that take different ways.
   */
  private readonly angles: { readonly turn: number; readonly blurred: number; readonly parted: number };
  private filler!: CellFiller;
  private setting!: FrontSetting;
  private rays!: RayCache<FrontRay>;
  private isTorn = false;

  /** `speed` is the greatest in the medium. */
  constructor(tracer: Tracer, source: Vector, mesh: LaunchMesh, resolution: number, speed: number) {
    const blurred = Math.min(Math.max(1e-8, 300 * tracer.flow.tolerance), 1e-3);
    this.tracer = tracer;
    this.source = source;
    this.mesh = mesh;
    this.resolution = resolution;
    this.interval = resolution / speed;
    this.angles =
      source.length === 2 ? { turn: 0.05, blurred, parted: 1e-6 } : { turn: 0.2, blurred, parted: 0.01 };
  }

  /** Reports each arrival at each target, in no order. Returns what the caller should know. */
  run(
    routes: readonly Route[],
    targets: Targets,
    emit: (target: number, arrival: NamedArrival) => void,
  ): string[] {
    const { tracer, mesh } = this;
    this.filler = new CellFiller(tracer.scene, targets, spreadingPower(tracer), (target, arrival, launch) => {
      // Triangles overhang a range of angles, which arcs end on.
      if (launch.length === 2 || mesh.includes(launch, 1e-6)) emit(target, arrival);
    });
    const routeNotes = followBranches(routes, (route) => {
      this.setting = { tracer, source: this.source, route, interval: this.interval };
      this.rays = new RayCache(tracer.scene, (ray) => ray.weight);
      tracer.mostMeetings = 0;
      mesh.simplices.forEach((simplex, index) => {
        this.rays.startTube(index, mesh.simplices.length);
        this.advance(
          simplex.map((direction) => ({
            ray: this.traced(direction, 0),
            born: 0,
            parents: [],
            generation: 0,
          })),
          0,
        );
      });
      return tracer.mostMeetings;
    });
    return [
      ...routeNotes,
      this.isTorn &&
        'In places the rays diverge too fast to keep the wavefront whole, so arrivals are missing there. Smoothing the model would help.',
    ].filter((note) => note !== false);
  }

  private traced(direction: Vector, front: number): FrontRay {
    const key = `${direction} ${front}`;
    return this.rays.get(key, () => new FrontRay(this.setting, key, direction, front));
  }

  /** The same ray for both tubes on an edge, since their members are in one order. */
  private between(a: FrontRay, b: FrontRay, front: number): FrontRay {
    const direction = halfway(a.direction, b.direction);
    const gap = distance(a.direction, b.direction);
    // A ray that may become the parent of an interpolated one must keep its earlier fronts.
    if (gap > this.angles.blurred) return this.traced(direction, gap > 8 * this.angles.blurred ? front : 0);
    // Interpolation is best on an earlier front, where the two were still close.
    let { leg, front: start } = lastTogether(a, b, front, this.interval) as { leg: Leg; front: number };
    const isOnLeg = (ray: FrontRay, at: number): boolean =>
      ray.spans(leg, at) && ray.legs[leg.index].startTime < (at + 0.5) * this.interval;
    while (
      start > 1 &&
      this.spreadOf(a, b, leg.index, start) > CLOSE &&
      isOnLeg(a, start - 1) &&
      isOnLeg(b, start - 1)
    )
      start--;
    const key = blendedKey(a, b);
    return this.rays.get(
      key,
      () => new FrontRay(this.setting, key, direction, start, startBetween(this.setting, a, b, leg, start)),
    );
  }

  private advance(unordered: readonly Member[], start: number): void {
    const tube = unordered.toSorted((a, b) => (a.ray.key < b.ray.key ? -1 : 1));
    const endTime = Math.max(...tube.map(({ ray }) => ray.legs.at(-1)?.endTime ?? 0));
    for (let front = start; (front - LINGER) * this.interval < endTime; front++) {
      let worst = { excess: 1, a: 0, b: 0 };
      for (const [a, b] of this.rays.hasRoom ? edgesOf(tube.length) : []) {
        const excess = this.excessOf(tube[a], tube[b], front);
        if (excess > worst.excess) worst = { excess, a: Math.min(a, b), b: Math.max(a, b) };
      }
      if (worst.excess > 1) {
        const parents = [tube[worst.a], tube[worst.b]];
        const generation =
          1 + Math.max(...parents.map((parent) => (parent.born === front ? parent.generation : 0)));
        const inserted = {
          ray: this.between(parents[0].ray, parents[1].ray, front),
          born: front,
          parents,
          generation,
        };
        this.advance(tube.with(worst.b, inserted), front);
        this.advance(tube.with(worst.a, inserted), front);
        return;
      }
      this.fillCells(tube, front);
    }
  }

  /** How many times too far apart two rays get by the next front. It depends on nothing else, so both tubes on an edge split it. */
  private excessOf(first: Member, second: Member, front: number): number {
    const [a, b] = [first.ray, second.ray];
    const gap = distance(a.direction, b.direction);
    const [from, to] = [front * this.interval, (front + 1) * this.interval];
    if (gap <= this.angles.blurred) {
      // Beside a ray that has faded, only a branch that may hold first arrivals is worth the rays.
      if (Math.min(a.cutoff, b.cutoff) < from && Math.max(a.firstCaustic, b.firstCaustic) < from) return 0;
      const isNew = [first, second].some(
        ({ born, generation }) => born === front && generation >= MOST_GENERATIONS,
      );
      const isOver = [a, b].every((ray) => ray.legAt(from) === ray.legs.length);
      const together = isNew || isOver ? undefined : lastTogether(a, b, front, this.interval);
      // Two that have parted are split until they parted from close together.
      return together
        ? this.spreadOf(a, b, together.leg.index, together.front + 1) / (together.front < front ? CLOSE : 1)
        : 0;
    }
    let excess = 0;
    for (const [own, other] of [
      [a, b],
      [b, a],
    ]) {
      for (let index = own.legAt(from); index < own.legs.length && own.legs[index].startTime <= to; index++)
        excess = Math.max(
          excess,
          other.spans(own.legs[index].leg, front)
            ? this.spreadOf(a, b, index, front + 1)
            : gap / this.angles.parted,
        );
    }
    return excess;
  }

  private spreadOf(a: FrontRay, b: FrontRay, leg: number, front: number): number {
    const [first, second] = [a.legs[leg].samples, b.legs[leg].samples];
    const [i, j] = [a.sampleAt(leg, front), b.sampleAt(leg, front)];
    let apart = 0;
    let turned = 0;
    for (let axis = 0; axis < a.direction.length; axis++) {
      apart += (first[i + STATE + axis] - second[j + STATE + axis]) ** 2;
      turned += (first[i + HEADING + axis] - second[j + HEADING + axis]) ** 2;
    }
    const spread = Math.sqrt(apart) / this.resolution;
    return Math.max(spread, Math.min(spread / SHARPEST, Math.sqrt(turned) / this.angles.turn));
  }

  private fillCells(tube: readonly Member[], front: number): void {
    const rays = tube.map(({ ray }) => ray);
    // A leg's cell counts from a front before any of its rays is on it, until a few after all have left.
    const [from, to] = [(front - LINGER) * this.interval, (front + 2) * this.interval];
    for (let index = Math.min(...rays.map((ray) => ray.legAt(from))); index < rays[0].legs.length; index++) {
      if (!rays.some(({ legs }) => legs[index]?.startTime <= to)) break;
      const { leg } = rays[0].legs[index];
      if (!arrives(leg) || !rays.every((ray) => ray.spans(leg, front))) continue;
      const [early, late] = [front, front + 1].map((at) =>
        tube.map((member) => this.vertexOf(member, index, at)),
      );
      if (
        edgesOf(tube.length).every(
          ([a, b]) => distance(late[a].place, late[b].place) < TORN * this.resolution,
        )
      )
        this.filler.fill(early, late, leg);
      else this.isTorn ||= rays.every(({ legs }) => legs[index].endTime > to && legs[index].startTime < from);
    }
  }

  private vertexOf(member: Member, leg: number, front: number): Vertex {
    const { ray } = member;
    return {
      ray,
      samples: ray.legs[leg].samples,
      at: ray.sampleAt(leg, front),
      time: front * this.interval,
      place: this.placeOf(member, leg, front),
    };
  }

  private placeOf({ ray, born, parents }: Member, leg: number, front: number): Vector {
    const { leg: own, samples } = ray.legs[leg];
    const isBetween =
      front === born && parents.length > 0 && parents.every((parent) => parent.ray.hasSample(own, front));
    if (!isBetween) return vectorAt(samples, ray.sampleAt(leg, front) + STATE, ray.direction.length);
    const [a, b] = parents.map((parent) => this.placeOf(parent, leg, front));
    return a.map((part, axis) => (part + b[axis]) / 2);
  }
}
