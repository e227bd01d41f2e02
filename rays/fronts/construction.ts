// Wavefront construction (Vinje, Iversen and Gjøystdal, 1993). A tube of rays advances from front to front, and
// gets a new ray wherever two of its own have spread or turned apart. The new ray is traced from the source
// and not interpolated on the front, so it carries no error of its parents. Tubes are followed one by one,
// which keeps few rays in memory.
import { distance, type Grid, type Vector, vectorAt } from '../../src/index.js';
import { followBranches, MOST_ROUTES, type Route } from '../interfaces/routes.js';
import { edgesOf, halfway, type LaunchMesh, RayCache } from '../search/launch-mesh.js';
import type { Arrival } from '../tracing/ray.js';
import type { Tracer } from '../tracing/tracer.js';
import { CellFiller, type Vertex } from './cell.js';
import { FrontRay, HEADING, SAMPLE_SIZE, spreadingPower } from './front-ray.js';
import type { Targets } from './targets.js';

const MOST_RAYS = 400_000;
const CACHED_NUMBERS = 8_000_000;
/** A cell that could not be split, and is this many times too wide, is left empty. */
const TORN = 4;

/** A ray in a tube. On the front where it was inserted it stands between its parents, so that no crack opens there. */
interface Member {
  readonly ray: FrontRay;
  readonly born: number;
  readonly parents: readonly Member[];
}

/** The default distance between rays: a few cells, and a small part of the model. */
export function defaultResolution(grid: Grid, tracer: Tracer): number {
  const { scale, size, dimensions } = tracer.scene;
  const cell =
    grid.spacing.reduce((product, step, axis) => product * step * scale[axis], 1) ** (1 / dimensions);
  return dimensions === 2 ? Math.min(2 * cell, size / 24) : Math.min(4 * cell, size / 10);
}

/** Where a ray's sample of a leg on a front starts, or −1 if it has none. */
function sampleOf({ legs }: FrontRay, leg: number, front: number): number {
  const at = leg < legs.length ? (front - legs[leg].first) * SAMPLE_SIZE : -1;
  return at >= 0 && at < legs[leg].samples.length ? at : -1;
}

function inOrder({ ray: a }: Member, { ray: b }: Member): number {
  const axis = a.direction.findIndex((part, index) => part !== b.direction[index]);
  return a.direction[axis] - b.direction[axis];
}

export class WavefrontConstruction {
  private readonly tracer: Tracer;
  private readonly source: Vector;
  private readonly mesh: LaunchMesh;
  private readonly resolution: number;
  /** The time between fronts. */
  private readonly interval: number;
  /** In radians: the most that neighbours may turn apart, and the launch angles below which no ray goes between two that spread or part. */
  private readonly angles: { readonly turn: number; readonly spread: number; readonly parted: number };
  private filler!: CellFiller;
  private route!: Route;
  private rays!: RayCache<FrontRay>;
  private isTorn = false;

  /** `speed` is the greatest in the medium. */
  constructor(tracer: Tracer, source: Vector, mesh: LaunchMesh, resolution: number, speed: number) {
    const noise = Math.max(1e-10, 3 * tracer.flow.tolerance);
    this.tracer = tracer;
    this.source = source;
    this.mesh = mesh;
    this.resolution = resolution;
    this.interval = resolution / speed;
    this.angles =
      source.length === 2
        ? { turn: 0.05, spread: noise, parted: Math.max(noise, 1e-6) }
        : { turn: 0.2, spread: Math.max(noise, 1e-5), parted: 0.01 };
  }

  /** Reports each arrival at each target, in no order. Returns what the caller should know. */
  run(
    routes: readonly Route[],
    targets: Targets,
    emit: (target: number, arrival: Arrival) => void,
  ): string[] {
    const { tracer, mesh } = this;
    this.filler = new CellFiller(tracer.scene, targets, spreadingPower(tracer), (target, arrival, launch) => {
      // Triangles overhang a range of angles, which arcs end on.
      if (launch.length === 2 || mesh.includes(launch, 1e-6)) emit(target, arrival);
    });
    const isWhole = followBranches(routes, (route) => {
      this.route = route;
      this.rays = new RayCache(CACHED_NUMBERS, (ray) => ray.weight);
      tracer.mostMeetings = 0;
      for (const simplex of mesh.simplices)
        this.advance(
          simplex.map((direction) => this.member(direction, 0, [])),
          0,
        );
      return tracer.mostMeetings;
    });
    return [
      !isWhole &&
        `Only ${MOST_ROUTES} kinds of multiple were followed. Lower bounces, or name the paths by codes.`,
      this.isTorn &&
        'In places the rays diverge too fast to keep the wavefront whole, so weak arrivals are missing there. Smoothing the model would help.',
    ].filter((note) => note !== false);
  }

  private member(direction: Vector, born: number, parents: readonly Member[]): Member {
    const ray = this.rays.get(
      direction,
      () => new FrontRay(this.tracer, this.source, this.route, direction, this.interval),
    );
    return { ray, born, parents };
  }

  private advance(unordered: readonly Member[], start: number): void {
    const tube = unordered.toSorted(inOrder);
    const endTime = Math.max(...tube.map(({ ray }) => ray.legs.at(-1)?.endTime ?? 0));
    for (let front = start; (front - 1) * this.interval < endTime; front++) {
      let worst = { excess: 1, a: 0, b: 0 };
      for (const [a, b] of this.rays.count < MOST_RAYS ? edgesOf(tube.length) : []) {
        const excess = this.excessOf(tube[a].ray, tube[b].ray, front);
        if (excess > worst.excess) worst = { excess, a, b };
      }
      if (worst.excess > 1) {
        const parents = [tube[worst.a], tube[worst.b]];
        const inserted = this.member(
          halfway(parents[0].ray.direction, parents[1].ray.direction),
          front,
          parents,
        );
        this.advance(tube.with(worst.b, inserted), front);
        this.advance(tube.with(worst.a, inserted), front);
        return;
      }
      this.fillCells(tube, front);
    }
  }

  /** How many times too far apart two rays get by the next front. It depends on nothing else, so both tubes on an edge split it. */
  private excessOf(a: FrontRay, b: FrontRay, front: number): number {
    const gap = distance(a.direction, b.direction);
    if (gap < this.angles.spread) return 0;
    const [from, to] = [front * this.interval, (front + 1) * this.interval];
    let excess = 0;
    for (const [own, other] of [
      [a, b],
      [b, a],
    ]) {
      for (let leg = own.legAt(from); leg < own.legs.length && own.legs[leg].startTime <= to; leg++) {
        const isShared =
          sampleOf(other, leg, front) >= 0 &&
          sampleOf(other, leg, front + 1) >= 0 &&
          own.legs[leg].signature === other.legs[leg].signature;
        excess = Math.max(excess, isShared ? this.spreadOf(a, b, leg, front + 1) : gap / this.angles.parted);
      }
    }
    return excess;
  }

  private spreadOf(a: FrontRay, b: FrontRay, leg: number, front: number): number {
    const [first, second] = [a.legs[leg].samples, b.legs[leg].samples];
    const [i, j] = [sampleOf(a, leg, front), sampleOf(b, leg, front)];
    let apart = 0;
    let turned = 0;
    for (let axis = 0; axis < 3; axis++) {
      apart += (first[i + axis] - second[j + axis]) ** 2;
      turned += (first[i + HEADING + axis] - second[j + HEADING + axis]) ** 2;
    }
    return Math.max(Math.sqrt(apart) / this.resolution, Math.sqrt(turned) / this.angles.turn);
  }

  private fillCells(tube: readonly Member[], front: number): void {
    const [{ ray }] = tube;
    // A leg's cell counts from a front before any of its rays is on it, until a front after all have left.
    const [from, to] = [(front - 1) * this.interval, (front + 2) * this.interval];
    for (let leg = Math.min(...tube.map((member) => member.ray.legAt(from))); leg < ray.legs.length; leg++) {
      if (!tube.some((member) => member.ray.legs[leg]?.startTime <= to)) break;
      const { signature, arrives, layer } = ray.legs[leg];
      const isWhole = tube.every(
        (member) =>
          sampleOf(member.ray, leg, front) >= 0 &&
          sampleOf(member.ray, leg, front + 1) >= 0 &&
          member.ray.legs[leg].signature === signature,
      );
      if (!arrives || !isWhole) continue;
      const [early, late] = [front, front + 1].map((at) =>
        tube.map((member) => this.vertexOf(member, leg, at)),
      );
      if (
        edgesOf(tube.length).every(
          ([a, b]) => distance(late[a].place, late[b].place) < TORN * this.resolution,
        )
      )
        this.filler.fill(early, late, layer, leg);
      else
        this.isTorn ||= tube.every(
          (member) => member.ray.legs[leg].endTime > to && member.ray.legs[leg].startTime < from,
        );
    }
  }

  private vertexOf(member: Member, leg: number, front: number): Vertex {
    const { ray } = member;
    return {
      ray,
      samples: ray.legs[leg].samples,
      at: sampleOf(ray, leg, front),
      time: front * this.interval,
      place: this.placeOf(member, leg, front),
    };
  }

  private placeOf({ ray, born, parents }: Member, leg: number, front: number): Vector {
    const { signature, samples } = ray.legs[leg];
    const isBetween =
      front === born &&
      parents.length > 0 &&
      parents.every(
        (parent) => sampleOf(parent.ray, leg, front) >= 0 && parent.ray.legs[leg].signature === signature,
      );
    if (!isBetween) return vectorAt(samples, sampleOf(ray, leg, front), ray.direction.length);
    const [a, b] = parents.map((parent) => this.placeOf(parent, leg, front));
    return a.map((part, axis) => (part + b[axis]) / 2);
  }
}
