// Slowness matching: cuts the depth into strips, and takes each source's list down through them.
import { fadedNote } from '../../../rays/index.js';
import { RaybeamError, show } from '../../../src/index.js';
import type { Place } from '../frame.js';
import {
  blankFound,
  type Emit,
  fadingOf,
  type Part,
  type Problem,
  type SharingMethod,
  workingAperture,
} from '../method.js';
import { slackOf } from '../targets.js';
import { type Item, thinned, WIDEST_TURN } from './items.js';
import { Matcher, type Visit } from './match.js';
import { RowTable } from './row-table.js';
import { bytesOfStrip, rowLayout, StripBuilder, type StripLayout } from './strip.js';

export interface MatchingSettings {
  readonly method: 'slowness-matching';
  /** Between the nodes of a matching depth. */
  readonly spacing: number;
  readonly thickness: number;
  readonly tolerance: number;
  /** At each matching depth, the speed on its nodes. */
  readonly speeds: readonly Float64Array[];
}

/** Nodes beyond each side, which give the rays along it their neighbours. */
export const PADDING = 2;
/**
 * A strip serves the rows down to this many cells under the next one's top. Any nearer to a top, a point
 * would see two neighbouring nodes at very different angles.
 */
export const OVERLAP = 3;
/** A ray may seem to have left the model by this share of a cell. */
const STRAY = 0.05;
const MOST_BYTES = 4e9;
const MOST_ITEMS = 2_000_000;

/** A strip, with what each row of its tables is for. */
interface Strip extends StripLayout {
  /** For each row of targets that it can serve, that row and its place in the tables. */
  readonly served: readonly { readonly row: number; readonly table: number }[];
  /** The place in the tables of the next matching depth, if anything lies beyond that. */
  readonly next?: number;
}

export class SlownessMatching implements SharingMethod {
  readonly sharedParts: number[];
  private readonly problem: Problem;
  private readonly settings: MatchingSettings;
  private readonly nodes: Float64Array;
  private readonly tangent: number;
  private readonly strips: Strip[] = [];
  private builder?: StripBuilder;

  constructor(problem: Problem, settings: MatchingSettings) {
    const { spacing, thickness, speeds } = settings;
    this.problem = problem;
    this.settings = settings;
    this.nodes = speeds[0].map((_, node) => (node - PADDING) * spacing);
    this.tangent = Math.tan(workingAperture(problem.aperture));
    for (let level = 0; this.hasRowsBeyond(level * thickness); level++)
      this.strips.push(this.stripFrom(level * thickness, this.nodes[0], this.nodes.length));
    const first = problem.sources.reduce(
      (least, source) => Math.min(least, this.ownLevelOf(source) ?? this.levelUnder(source.z)),
      this.strips.length,
    );
    this.sharedParts = [...this.strips.keys()].slice(first);
    const bytes = this.sharedParts.reduce((sum, level) => sum + bytesOfStrip(this.strips[level]), 0);
    if (bytes > MOST_BYTES)
      throw new RaybeamError(
        'too-large',
        `The strips' tables would take ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_BYTES / 1e9}. They grow with the number of depths that want arrivals. Give a larger resolution, thinner strips or a narrower aperture.`,
      );
  }

  buildPart(level: number): Part {
    return this.build(this.strips[level]);
  }

  solve(index: number, partAt: (part: number) => Part, emit: Emit): string[] {
    const source = this.problem.sources[index];
    const own = this.ownLevelOf(source);
    let strip = own === undefined ? this.stripFrom(source.z, source.x, 1) : this.strips[own];
    if (strip.rows.length === 0) return [];
    let part = own === undefined ? this.build(strip) : partAt(own);
    const notes = new Set<string>();
    let items: Item[] | undefined;
    for (let level = this.levelUnder(source.z); ; level++) {
      for (const { row, table } of strip.served) {
        if (items && strip.rows[table].height <= this.overlap() + slackOf(this.problem.frame)) continue;
        const matcher = this.matcherOf(strip, part, table, false);
        this.serve(matcher, source, items, row, emit);
        if (matcher.hasLostRays) notes.add(this.lostNote());
      }
      if (strip.next === undefined) return [...notes];
      const matcher = this.matcherOf(strip, part, strip.next, true);
      const next = items
        ? this.nextList(matcher, items)
        : this.firstList(matcher, source, strip.rows[strip.next].height);
      if (matcher.hasLostRays) notes.add(this.lostNote());
      items = this.finished(next, source, level, notes);
      [strip, part] = [this.strips[level], partAt(level)];
    }
  }

  private lostNote(): string {
    const finer = show(Number((this.settings.spacing / 2).toPrecision(3)));
    return `The speed changes too quickly across the strips for their steepest rays, so steep arrivals inside the aperture may be missing or false. Give a --resolution of ${finer} or less and no --strip-thickness, smooth the model, or use the method "liouville".`;
  }

  private overlap(): number {
    return OVERLAP * this.settings.spacing;
  }

  private hasRowsBeyond(top: number): boolean {
    const { frame, targets } = this.problem;
    return targets.rows[targets.rows.length - 1].depth > top + this.overlap() + slackOf(frame);
  }

  /** The first matching depth that is not too near to a source at this depth. */
  private levelUnder(depth: number): number {
    return Math.ceil((depth + this.overlap()) / this.settings.thickness - 1e-6);
  }

  /** The shared strip that has a top node at the source, if there is one. */
  private ownLevelOf({ x, z }: Place): number | undefined {
    const [node, level] = [x / this.settings.spacing, z / this.settings.thickness];
    const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-10;
    return isWhole(node) && isWhole(level) && Math.round(level) < this.strips.length
      ? Math.round(level)
      : undefined;
  }

  private stripFrom(top: number, firstX: number, topCount: number): Strip {
    const { spacing, thickness } = this.settings;
    const { frame, targets } = this.problem;
    const [bottom, slack] = [this.levelUnder(top) * thickness, slackOf(frame)];
    const wanted = [...targets.rows.keys()].filter(
      (row) =>
        targets.rows[row].depth > top + slack && targets.rows[row].depth <= bottom + this.overlap() + slack,
    );
    const depths = wanted.map((row) => targets.rows[row].depth);
    const goesOn = this.hasRowsBeyond(bottom);
    if (goesOn && !depths.some((depth) => Math.abs(depth - bottom) <= slack)) depths.push(bottom);
    depths.sort((a, b) => a - b);
    return {
      top,
      firstX,
      topCount,
      spacing,
      rows: depths.map((depth) => rowLayout(depth - top, spacing, this.tangent)),
      served: wanted.map((row) => ({ row, table: depths.indexOf(targets.rows[row].depth) })),
      next: goesOn ? depths.findIndex((depth) => Math.abs(depth - bottom) <= slack) : undefined,
    };
  }

  private build(strip: Strip): Part {
    const { spacing, thickness, tolerance } = this.settings;
    const deepest = rowLayout(thickness + 2 * this.overlap(), spacing, this.tangent);
    this.builder ??= new StripBuilder(this.problem.frame, this.tangent, tolerance, deepest.half + 1);
    return this.builder.build(strip);
  }

  private matcherOf(strip: Strip, part: Part, table: number, isForList: boolean): Matcher {
    return new Matcher(
      new RowTable(strip, strip.rows[table], part[table]),
      strip.spacing,
      this.problem.frame.width,
      Math.tan(this.problem.aperture),
      isForList,
    );
  }

  /** Gives a row of targets its arrivals: by matching, or from the source itself while there is no list. */
  private serve(matcher: Matcher, source: Place, items: Item[] | undefined, row: number, emit: Emit): void {
    const { targets, aperture } = this.problem;
    const { across, indices } = targets.rows[row];
    const [found, steepest, stray] = [blankFound(), Math.tan(aperture), STRAY * this.settings.spacing];
    const widestSine = Math.sin(aperture);
    const visit: Visit = (nth, item) => {
      const sine = item.p * targets.speeds[indices[nth]];
      if (
        !(
          item.steepest <= steepest &&
          item.outside <= stray &&
          Math.abs(sine) <= widestSine &&
          Math.abs(item.takeoff) <= aperture
        )
      )
        return;
      found.time = item.time;
      found.tStar = item.tStar;
      found.spreading = Math.abs(item.xRate) * Math.sqrt(1 - sine * sine);
      found.takeoff = item.takeoff;
      found.incidence = Math.asin(sine);
      found.caustics = item.caustics;
      emit(row, nth, found);
    };
    if (items) matcher.run(items, across, visit);
    else
      across.forEach((x, nth) => {
        const item = matcher.fromSource(source.x, source.speed, x);
        if (item) visit(nth, item);
      });
  }

  /** An item at each node, and more where the nodes are far apart in angle. */
  private firstList(matcher: Matcher, source: Place, height: number): Item[] {
    const { spacing } = this.settings;
    const items: Item[] = [];
    let isLinked = false;
    for (const node of this.nodes) {
      const parts = Math.ceil(
        (spacing * height) / (height ** 2 + (node + spacing / 2 - source.x) ** 2) / WIDEST_TURN,
      );
      for (let part = 0; part < parts; part++) {
        const item = matcher.fromSource(source.x, source.speed, node + (part * spacing) / parts)?.copy();
        if (item)
          items.push(
            Object.assign(item, { isLinked: isLinked && item.takeoff > items[items.length - 1].takeoff }),
          );
        isLinked = item !== undefined;
      }
    }
    return items;
  }

  /** The roots at the nodes, and between them each old item's own ray. */
  private nextList(matcher: Matcher, items: readonly Item[]): Item[] {
    const next: Item[] = [];
    let roots: Item[] = [];
    let isLinked = false;
    matcher.run(
      items,
      this.nodes,
      (_, root) => roots.push(root.copy()),
      (item, landing) => {
        isLinked &&= item.isLinked;
        const own = Number.isNaN(landing) ? undefined : matcher.carried(item, landing)?.copy();
        if (own) own.isOptional = true;
        roots.sort((a, b) => a.takeoff - b.takeoff);
        for (const added of own ? [...roots, own] : roots) {
          added.isLinked = isLinked;
          next.push(added);
          isLinked = true;
        }
        isLinked &&= !Number.isNaN(landing);
        roots = [];
      },
    );
    return next;
  }

  /** Gives the items their angles, and breaks the list where they have strayed or faded. */
  private finished(items: readonly Item[], source: Place, level: number, notes: Set<string>): Item[] {
    const { spacing, thickness, speeds } = this.settings;
    const { faintest } = this.problem;
    const last = this.nodes.length - 1;
    let wasKept = false;
    const kept = items.filter((item) => {
      const position = item.x / spacing + PADDING;
      const node = Math.max(0, Math.min(Math.floor(position), last - 1));
      item.angle = Math.asin(
        item.p * (speeds[level][node] + (position - node) * (speeds[level][node + 1] - speeds[level][node])),
      );
      // Twice as faint as the limit, so that the last ray within it keeps its neighbours.
      const fading = fadingOf(Math.abs(item.xRate) * Math.cos(item.angle), source, item.x, level * thickness);
      const hasFaded = item.caustics > 0 && fading * (faintest / 2) ** 2 > 1;
      if (hasFaded) notes.add(fadedNote(faintest));
      item.isLinked &&= wasKept;
      wasKept =
        !hasFaded &&
        !Number.isNaN(item.angle) &&
        position >= 0 &&
        position <= last &&
        item.outside <= PADDING * spacing;
      return wasKept;
    });
    if (kept.length > MOST_ITEMS)
      throw new RaybeamError(
        'too-large',
        `A wavefront has folded into over ${MOST_ITEMS} pieces. Smooth the model, or raise faintest.`,
      );
    return thinned(kept, spacing);
  }
}
