// All rays from a source to each receiver. Tubes of rays are split until each is nearly linear, and further
// wherever their rays disagree on how to hit a receiver. A tube then holds at most one ray to it, which Newton's method finds.
import { distance, unit, type Vector } from '../../src/index.js';
import { followBranches, MOST_ROUTES, type Route } from '../interfaces/routes.js';
import { extentOf, layersAt, type Scene, speedAt } from '../scene/scene.js';
import type { Ray } from '../tracing/ray.js';
import type { Tracer } from '../tracing/tracer.js';
import { headWaves } from './head-waves.js';
import { type Eigenray, homeIn } from './home-in.js';
import { edgesOf, type LaunchMesh, RayCache, type Simplex, sizeOf, subdivided } from './launch-mesh.js';
import { PointIndex } from './point-index.js';
import { type Flaw, flawBetween, type Pass, Shot, type Survey } from './shot.js';

/** The rays that a search may add to its first ones for each route, and in one of its first tubes. */
const MOST_RAYS = 200_000;
const MOST_RAYS_IN_TUBE = 20_000;
const CACHED_NUMBERS = 4_000_000;
const CHECKS_ACROSS_SCENE = 16;
/** In sizes of the tube: how far a ray looks for receivers, how far from its centre a hit may lie, and how well rays must agree. */
const REACH = 3;
const NEAR = 1.25;
const INSIDE = 0.9;
const AGREEMENT = 0.25;

interface Tube {
  readonly simplex: Simplex;
  /** The receivers that its parent left open. Without it, all. */
  readonly open?: ReadonlySet<number>;
}

/** The angles below which tubes are no longer split. In 3-D each halving doubles the rays along a line, so it stops early. */
function smallestAngles(dimensions: number, tolerance: number): Record<Flaw | 'unclear', number> {
  if (dimensions === 3) return { bent: 2e-3, parted: 0.03, faceted: 0.06, unclear: 2e-4 };
  const noise = Math.max(1e-10, 3 * tolerance);
  return { bent: noise, parted: Math.max(noise, 1e-8), faceted: 5e-4, unclear: noise };
}

/** How far apart neighbours may be along each axis, lest a feature of the medium lie between them unseen. */
function widestTube(scene: Scene): number[] {
  const bump =
    4 *
    Math.min(
      ...scene.walls.map((wall) => (wall && !wall.isSeam ? wall.resolution : Number.POSITIVE_INFINITY)),
    );
  return scene.stride.map((stride) => Math.min(stride, bump) * (scene.dimensions === 3 ? 4 : 1));
}

export class EigenraySearch {
  private readonly survey: Survey;
  private readonly mesh: LaunchMesh;
  private readonly keepsPaths: boolean;
  private readonly smallest: Record<Flaw | 'unclear', number>;
  private readonly widest: number[];
  private readonly arrivals: Ray[][];
  private readonly onCaustic = new Set<number>();
  private readonly stalled = new Set<number>();
  private isExhausted = false;
  /** Of the route in hand, by receiver. */
  private found: Eigenray[][] = [];

  constructor(
    tracer: Tracer,
    source: Vector,
    receivers: readonly Vector[],
    mesh: LaunchMesh,
    keepsPaths: boolean,
  ) {
    const { scene, flow } = tracer;
    this.survey = {
      tracer,
      source,
      receivers: new PointIndex(receivers),
      layersOf: scene.walls.some((wall) => wall?.isSeam)
        ? undefined
        : receivers.map((point) => layersAt(scene, point)),
      interval: Math.hypot(...extentOf(scene)) / speedAt(tracer.scene, source) / CHECKS_ACROSS_SCENE,
      hitDistance: Math.max(10 * flow.tolerance * scene.size, 10 * scene.slack),
    };
    this.mesh = mesh;
    this.keepsPaths = keepsPaths;
    this.smallest = smallestAngles(scene.dimensions, flow.tolerance);
    this.widest = widestTube(scene);
    this.arrivals = receivers.map(() => []);
  }

  /** Each receiver's rays, earliest first, and what the caller should know of them. */
  run(routes: readonly Route[]): { arrivals: Ray[][]; notes: string[] } {
    const isWhole = followBranches(routes, (route) =>
      route.head ? this.addHeadWaves(route) : this.follow(route),
    );
    const some = (receivers: Set<number>): string => `${receivers.size} of the receivers`;
    const notes = [
      !isWhole &&
        `Only ${MOST_ROUTES} kinds of multiple were followed. Lower bounces, or name the paths by codes.`,
      this.isExhausted &&
        'The rays diverge too fast for the search to be complete, so weak arrivals may be missing. Smooth the model, or limit the time, the bounces or the angles.',
      this.stalled.size > 0 &&
        `At ${some(this.stalled)} a ray came near but could not be made to hit, so an arrival may be missing. A lower tolerance may help.`,
      this.onCaustic.size > 0 &&
        `For ${some(this.onCaustic)} a caustic is so near that amplitudes mean nothing, and the rays that merge there count as one.`,
    ];
    return {
      arrivals: this.arrivals.map((rays) => rays.sort((a, b) => a.time - b.time)),
      notes: notes.filter((note) => note !== false),
    };
  }

  private addHeadWaves(route: Route): number {
    headWaves(this.survey, route, this.mesh, this.keepsPaths).forEach((rays, receiver) => {
      this.arrivals[receiver].push(...rays);
    });
    return 0;
  }

  private follow(route: Route): number {
    const { tracer } = this.survey;
    const shots = new RayCache<Shot>(CACHED_NUMBERS, (shot) => shot.weight);
    const budget = MOST_RAYS + this.mesh.simplices.length;
    const firstReach =
      REACH * this.mesh.simplices.reduce((most, simplex) => Math.max(most, sizeOf(simplex)), 0);
    this.found = this.arrivals.map(() => []);
    tracer.mostMeetings = 0;
    for (const first of this.mesh.simplices) {
      const limit = Math.min(budget, shots.count + MOST_RAYS_IN_TUBE);
      // Wide tubes go first, so that a spent budget leaves none of them unsplit.
      const queue: Tube[] = [{ simplex: first }];
      for (const { simplex, open } of queue) {
        const size = sizeOf(simplex);
        const reach = simplex === first ? firstReach : REACH * size;
        const corners = simplex.map((direction) =>
          shots.get(direction.join(), () => new Shot(this.survey, route, direction, reach)),
        );
        const maySplit = shots.count < limit;
        const isFlawed = !open && this.isFlawed(corners, size);
        const unclear = isFlawed && maySplit ? undefined : this.settle(route, corners, size, open, maySplit);
        if (!maySplit) this.isExhausted ||= isFlawed || unclear?.size !== 0;
        else if (unclear?.size !== 0)
          queue.push(...subdivided(simplex).map((part) => ({ simplex: part, open: unclear })));
      }
    }
    this.found.forEach((eigenrays, receiver) => {
      const wanted = eigenrays.filter(({ direction, blur }) =>
        this.mesh.includes(direction, Math.min(4 * blur, 1e-3) + 1e-9),
      );
      this.arrivals[receiver].push(...wanted.map(({ ray }) => ray));
      if (wanted.some(({ blur, ray }) => blur > 1e-2 && ray.time > 0)) this.onCaustic.add(receiver);
    });
    return tracer.mostMeetings;
  }

  private isFlawed(corners: readonly Shot[], size: number): boolean {
    return edgesOf(corners.length).some(([a, b]) => {
      const flaw = flawBetween(corners[a], corners[b], this.survey.tracer.scene.size, this.widest);
      if (flaw === 'bent' && size <= this.smallest.bent) this.isExhausted = true;
      return flaw && size > this.smallest[flaw];
    });
  }

  /** Finds the rays in a tube on which its corners agree. Returns the receivers for which they do not. */
  private settle(
    route: Route,
    corners: readonly Shot[],
    size: number,
    open: Tube['open'],
    maySplit: boolean,
  ): Set<number> {
    const centre = unit(
      corners[0].direction.map((_, axis) => corners.reduce((sum, { direction }) => sum + direction[axis], 0)),
    );
    const isSmallest = size <= this.smallest.unclear;
    const unclear = new Set<number>();
    for (const corner of corners) {
      for (const [receiver, passes] of corner.passes) {
        for (const pass of open && !open.has(receiver) ? [] : passes) {
          if (distance(pass.target, centre) > NEAR * size) continue;
          const views = corners.map((other) => matchOf(pass, other.passes.get(receiver)));
          // At a focus every ray hits, and no splitting would tell them apart.
          const isClear =
            views.every((view) => view && distance(view.target, pass.target) <= AGREEMENT * size) ||
            views.every((view) => view && view.miss <= this.survey.hitDistance);
          if (!isClear && !isSmallest) unclear.add(receiver);
          const isBest = views.every((view) => !view || view.miss >= pass.miss);
          if (isClear ? isBest && distance(pass.target, centre) <= INSIDE * size : isSmallest || !maySplit)
            this.shoot(route, receiver, pass, isClear ? AGREEMENT * size : 0);
        }
      }
    }
    return unclear;
  }

  /** `alone` is the angle round the pass's target within which there can be only one ray to the receiver. */
  private shoot(route: Route, receiver: number, pass: Pass, alone: number): void {
    const { hitDistance, receivers, tracer } = this.survey;
    const known = this.found[receiver];
    const isKnown = (direction: Vector, angle: number, time: number, length: number): boolean =>
      known.some(
        (other) =>
          other.leg === pass.leg &&
          distance(other.direction, direction) <= angle + 4 * other.blur &&
          Math.abs(other.ray.time - time) <= length * Math.hypot(...other.ray.slowness),
      );
    if (alone > 0 && isKnown(pass.target, alone, pass.time, pass.miss + hitDistance)) return;
    const result = homeIn(this.survey, route, receivers.points[receiver], pass, this.keepsPaths);
    if (result === 'stalled' && alone > 0) this.stalled.add(receiver);
    if (typeof result === 'string') return;
    // Only the direction tells two rays apart: their times may be equal.
    const blur = 4 * result.blur + 100 * tracer.flow.tolerance;
    if (!isKnown(result.direction, blur, result.ray.time, 1000 * hitDistance)) known.push(result);
  }
}

/** Another ray's pass on the same part of the wavefront. */
function matchOf(pass: Pass, others: readonly Pass[] = []): Pass | undefined {
  let best: Pass | undefined;
  for (const other of others) {
    const isNearer = !best || Math.abs(other.time - pass.time) < Math.abs(best.time - pass.time);
    if (other.leg === pass.leg && other.signature === pass.signature && isNearer) best = other;
  }
  return best;
}
