// All rays from a source to each receiver. Tubes of rays are split until each is nearly linear, and further
// wherever their rays disagree on how to hit a receiver. A tube then holds at most one ray to it, which Newton's method finds.
import { along, distance, norm, unit, type Vector } from '../../src/index.js';
import { followBranches, type Route } from '../interfaces/routes.js';
import { extentOf, layersAt, type Scene, speedAt } from '../scene/scene.js';
import type { Ray } from '../tracing/ray.js';
import type { Tracer } from '../tracing/tracer.js';
import { Family } from './family.js';
import { headWaves } from './head-waves.js';
import { type Eigenray, homeIn } from './home-in.js';
import { edgesOf, type LaunchMesh, RayCache, type Simplex, sizeOf, subdivided } from './launch-mesh.js';
import { PointIndex } from './point-index.js';
import { type Flaw, flawBetween, type Pass, Shot, type Survey } from './shot.js';

const CHECKS_ACROSS_SCENE = 16;
/** In sizes of the tube: how far a ray looks for receivers, how far from its centre a hit may lie, and how well rays must agree. */
const REACH = 3;
const NEAR = 1.25;
const INSIDE = 0.9;
const AGREEMENT = 0.25;
/** A tube that is this much thinner than in a uniform medium is all but on a caustic. */
const THIN = 3e-3;
/** A tube of fewer than this many times its family's noise is taken up as a family of its own. */
const BLURRED = 500;

interface Tube {
  readonly family: Family;
  readonly simplex: Simplex;
  /** The receivers that its parent left open. Without it, all. */
  readonly open?: ReadonlySet<number>;
  /** Its parent's rays. */
  readonly inherited?: readonly Shot[];
}

/** The angles below which tubes are no longer split. In 3-D each halving doubles the rays along a line, so it stops early. */
function smallestAngles({ tracer, noise }: Family): Record<Flaw | 'unclear', number> {
  if (tracer.scene.dimensions === 3) return { bent: 2e-3, parted: 0.03, faceted: 0.06, unclear: 2e-4 };
  return {
    bent: 3 * noise,
    parted: Math.max(3, 1e-8 / tracer.flow.tolerance) * noise,
    faceted: 5e-4,
    unclear: 10 * noise,
  };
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
  private readonly firstReach: number;
  private readonly widest: number[];
  private readonly arrivals: Ray[][];
  private readonly onCaustic = new Set<number>();
  private readonly stalled = new Set<number>();
  private isExhausted = false;
  /** Of the route in hand, by receiver. */
  private found: Eigenray[][] = [];
  private shots!: RayCache<Shot>;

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
    this.firstReach = REACH * mesh.simplices.reduce((most, simplex) => Math.max(most, sizeOf(simplex)), 0);
    this.widest = widestTube(scene);
    this.arrivals = receivers.map(() => []);
  }

  /** Each receiver's rays, earliest first, and what the caller should know of them. */
  run(routes: readonly Route[]): { arrivals: Ray[][]; notes: string[] } {
    const routeNotes = followBranches(routes, (route) =>
      route.head ? this.addHeadWaves(route) : this.follow(route),
    );
    const some = (receivers: Set<number>): string => `${receivers.size} of the receivers`;
    const notes = [
      ...routeNotes,
      this.isExhausted &&
        'The rays diverge too fast for the search to be complete, so arrivals may be missing. Smooth the model, or limit the time, the bounces or the angles.',
      this.stalled.size > 0 &&
        `At ${some(this.stalled)} a ray came near but could not be made to hit, so an arrival may be missing. A lower tolerance may help.`,
      this.onCaustic.size > 0 &&
        `For ${some(this.onCaustic)} a caustic is so near that amplitudes, and the count of the rays that merge there, mean little.`,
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
    const { tracer, source } = this.survey;
    const family = new Family(tracer, source, route);
    this.shots = new RayCache(tracer.scene, (shot) => shot.weight);
    this.found = this.arrivals.map(() => []);
    tracer.mostMeetings = 0;
    for (const [index, simplex] of this.mesh.simplices.entries()) {
      this.shots.startTube(index, this.mesh.simplices.length);
      // Wide tubes go first, so that a spent budget leaves none of them unsplit.
      for (let tubes: Tube[] = [{ family, simplex }]; tubes.length > 0; )
        tubes = tubes.flatMap((tube) => this.search(tube, this.shots.hasRoom));
    }
    this.found.forEach((eigenrays, receiver) => {
      const wanted = eigenrays.filter(({ family: own, direction, blur }) =>
        this.mesh.includes(own.launchOf(direction), Math.min(4 * blur, 1e-3) + 1e-9),
      );
      this.arrivals[receiver].push(...wanted.map(({ ray }) => ray));
      const isThin = ({ blur, ray }: Eigenray): boolean => this.survey.hitDistance / blur < THIN * ray.length;
      if (wanted.some(isThin)) this.onCaustic.add(receiver);
    });
    return tracer.mostMeetings;
  }

  /** Finds the rays that a tube is sure of, and returns the tubes that must take over the rest. */
  private search(tube: Tube, maySplit: boolean): Tube[] {
    const { family, simplex, open, inherited } = tube;
    const size = sizeOf(simplex);
    const reach = inherited ? REACH * size : this.firstReach;
    const corners = simplex.map(
      (direction) =>
        inherited?.find((shot) => shot.direction === direction) ??
        this.shots.get(
          `${direction} ${family.time && family.launchOf(direction)} ${family.time}`,
          () => new Shot(this.survey, family, direction, reach),
        ),
    );
    const smallest = smallestAngles(family);
    const flaws = open
      ? []
      : edgesOf(corners.length).map(([a, b]) =>
          flawBetween(corners[a], corners[b], this.survey.tracer.scene.size, this.widest),
        );
    const isFlawed = flaws.some((flaw) => flaw && size > smallest[flaw]);
    const unclear =
      isFlawed && maySplit ? undefined : this.settle(tube, corners, !maySplit || size <= smallest.unclear);
    this.isExhausted ||= maySplit ? flaws.includes('bent') && !isFlawed : isFlawed || unclear?.size !== 0;
    if (!maySplit || unclear?.size === 0 || (unclear && size <= smallest.unclear)) return [];

    const renewed =
      simplex.length === 2 && size < BLURRED * family.noise ? family.within(simplex) : undefined;
    if (!renewed)
      return subdivided(simplex).map((part) => ({
        family,
        simplex: part,
        open: unclear,
        inherited: corners,
      }));
    this.settle(tube, corners, true, renewed.family.time);
    return [{ family: renewed.family, simplex: renewed.arc, open: unclear, inherited: [] }];
  }

  /**
   * Finds the rays in a tube on which its corners agree, up to a time. Returns the receivers on which
   * they do not. If it is the last look at the tube, each corner's own guess is tried for those.
   */
  private settle(
    { family, simplex, open }: Tube,
    corners: readonly Shot[],
    isLast: boolean,
    until = Number.POSITIVE_INFINITY,
  ): Set<number> {
    const size = sizeOf(simplex);
    const centre = unit(simplex.reduce((sum, direction) => along(sum, 1, direction)));
    const unclear = new Set<number>();
    for (const corner of corners) {
      for (const [receiver, passes] of corner.passes) {
        for (const pass of open && !open.has(receiver) ? [] : passes) {
          if (pass.time > until || distance(pass.target, centre) > NEAR * size) continue;
          const views = corners.map((other) => matchOf(pass, other.passes.get(receiver)));
          // At a focus every ray hits, and no splitting would tell them apart.
          const isClear =
            views.every((view) => view && distance(view.target, pass.target) <= AGREEMENT * size) ||
            views.every((view) => view && view.miss <= this.survey.hitDistance);
          if (!isClear) unclear.add(receiver);
          const isBest = views.every((view) => !view || view.miss >= pass.miss);
          if (isClear ? isBest && distance(pass.target, centre) <= INSIDE * size : isLast)
            this.shoot(family, receiver, pass, isClear ? AGREEMENT * size : 0);
        }
      }
    }
    return unclear;
  }

  /** `alone` is the angle round the pass's target within which there can be only one ray to the receiver. */
  private shoot(family: Family, receiver: number, pass: Pass, alone: number): void {
    const { hitDistance, receivers, tracer } = this.survey;
    const known = this.found[receiver].filter(({ leg }) => leg === pass.leg);
    const isAt = ({ ray }: Eigenray, time: number, length: number): boolean =>
      Math.abs(ray.time - time) <= length * norm(ray.slowness);
    const isForeseen = (other: Eigenray): boolean =>
      other.family === family &&
      distance(other.direction, pass.target) <= alone + other.blur &&
      isAt(other, pass.time, pass.miss + hitDistance);
    if (alone > 0 && known.some(isForeseen)) return;
    const result = homeIn(this.survey, family, receivers.points[receiver], pass, this.keepsPaths);
    if (result === 'stalled' && alone > 0) this.stalled.add(receiver);
    if (typeof result === 'string') return;
    // Two rays may well take equal times. What tells them apart is their direction, at one end or the other.
    const noise = 1000 * tracer.flow.tolerance;
    const isSame = (other: Eigenray): boolean =>
      distance(other.family.launchOf(other.direction), result.family.launchOf(result.direction)) <=
        noise + 4 * (other.blur + result.blur) &&
      distance(unit(other.ray.slowness), unit(result.ray.slowness)) <=
        10 * noise + 4 * (other.endBlur + result.endBlur) &&
      isAt(other, result.ray.time, 1000 * hitDistance);
    if (!known.some(isSame)) this.found[receiver].push(result);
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
