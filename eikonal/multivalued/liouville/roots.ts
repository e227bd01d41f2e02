// One source's arrivals: the roots of φ = its x in each target's fan, read off the fan or polished by rays.
import type { Place } from '../frame.js';
import { hermite, hermiteRoots, hermiteSlope } from '../hermite.js';
import { blankFound, type Found } from '../method.js';
import { type BackwardRays, NO_EXCESS, spreadingOf } from './backward-rays.js';
import { ANGLE, CAUSTICS, EXCESS, START, START_RATE, T_STAR, TAKEOFF, TIME, TIME_RATE } from './fans.js';

type Samples = Float32Array | Float64Array;

/** In a true bracket, bisection must be able to finish. From a start on the grid, a search is the better fallback. */
const [BRACKETED_RAYS, UNBRACKETED_RAYS] = [30, 4];
/** In steps of angle: how far a grid's root is trusted, and the searches round it if that fails. */
const TRUSTED_STEPS = 2;
const SEARCHED_STEPS = [4, 16];

/** The piece of a fan between two samples, with its roots. */
export class Piece {
  readonly roots = new Float64Array(3);
  count = 0;
  private values: Samples = new Float64Array(0);
  private from = 0;
  private to = 0;
  private span = 0;

  /** Returns whether it has any root. */
  take(values: Samples, from: number, to: number, x: number): boolean {
    const span = values[to + ANGLE] - values[from + ANGLE];
    this.count = hermiteRoots(
      values[from + START] - x,
      values[to + START] - x,
      span * values[from + START_RATE],
      span * values[to + START_RATE],
      this.roots,
    );
    if (this.count === 0) return false;
    this.values = values;
    this.from = from;
    this.to = to;
    this.span = span;
    return true;
  }

  linear(slot: number, s: number): number {
    const { values, from, to } = this;
    return values[from + slot] + s * (values[to + slot] - values[from + slot]);
  }

  startRate(s: number): number {
    const { values, from, to, span } = this;
    return (
      hermiteSlope(
        values[from + START],
        values[to + START],
        span * values[from + START_RATE],
        span * values[to + START_RATE],
        s,
      ) / span
    );
  }

  /** Reads the arrival at a root. False if its ray came in through a boundary. */
  read(root: number, source: Place, speed: number, found: Found): boolean {
    const { values, from, to, span } = this;
    const s = this.roots[root];
    const rate = this.startRate(s);
    found.time = hermite(
      values[from + TIME],
      values[to + TIME],
      span * values[from + TIME_RATE],
      span * values[to + TIME_RATE],
      s,
    );
    found.tStar = this.linear(T_STAR, s);
    found.takeoff = Math.asin(this.linear(TAKEOFF, s) * source.speed);
    found.incidence = this.linear(ANGLE, s);
    found.spreading = spreadingOf(rate, found.takeoff, source, speed);
    // φ falls with the angle after an even number of caustics.
    const odd = Number(rate > 0);
    found.caustics = odd + 2 * Math.max(0, Math.round((this.linear(CAUSTICS, s) - odd) / 2));
    return this.linear(EXCESS, s) <= NO_EXCESS && found.spreading >= 0;
  }
}

/** Polishes the roots of one target after another. */
export class Polisher {
  /** How many roots of the grid had no ray near them. */
  lost = 0;
  private readonly rays: BackwardRays;
  private readonly source: Place;
  private readonly aperture: number;
  private readonly angleStep: number;
  private readonly cell: number;
  private readonly searched = new Piece();
  private readonly pair = new Float64Array(2 * TIME);
  private arrivals: Found[] = [];

  constructor(rays: BackwardRays, source: Place, aperture: number, angleStep: number, cell: number) {
    this.rays = rays;
    this.source = source;
    this.aperture = aperture;
    this.angleStep = angleStep;
    this.cell = cell;
  }

  /** Returns the target's arrivals, and starts afresh. */
  finish(): Found[] {
    const { arrivals } = this;
    this.arrivals = [];
    return arrivals;
  }

  /** For a piece whose ends are rays. Returns whether it gave a new ray, in the aperture or not. */
  addBracketed(piece: Piece): boolean {
    const { roots, count } = piece;
    let isAny = false;
    for (let root = 0; root < count; root++) {
      const low = piece.linear(ANGLE, root === 0 ? 0 : (roots[root - 1] + roots[root]) / 2);
      const high = piece.linear(ANGLE, root === count - 1 ? 1 : (roots[root] + roots[root + 1]) / 2);
      isAny = this.add(piece, root, low, high, BRACKETED_RAYS) || isAny;
    }
    return isAny;
  }

  /** For a piece of the level sets, whose roots may be well off. */
  addFromGrid(piece: Piece): void {
    const { angleStep } = this;
    for (let root = 0; root < piece.count; root++) {
      const angle = piece.linear(ANGLE, piece.roots[root]);
      const trusted = TRUSTED_STEPS * angleStep;
      if (this.add(piece, root, angle - trusted, angle + trusted, UNBRACKETED_RAYS)) continue;
      const isFound = SEARCHED_STEPS.some((steps) => this.search(angle, steps));
      if (!isFound && piece.linear(EXCESS, piece.roots[root]) <= 0) this.lost++;
    }
  }

  private search(angle: number, steps: number): boolean {
    const { pair, searched, aperture, angleStep } = this;
    let isAny = false;
    const [low, high] = [
      Math.max(angle - steps * angleStep, -aperture),
      Math.min(angle + steps * angleStep, aperture),
    ];
    this.rays.scan(low, high, Math.ceil(steps / 2), (from, to) => {
      pair.set(from.subarray(0, TIME));
      pair.set(to.subarray(0, TIME), TIME);
      if (searched.take(pair, 0, TIME, this.source.x)) isAny = this.addBracketed(searched) || isAny;
    });
    return isAny;
  }

  private add(piece: Piece, root: number, low: number, high: number, mostRays: number): boolean {
    const [s, found] = [piece.roots[root], blankFound()];
    const outcome = this.rays.polish(
      this.source,
      piece.linear(ANGLE, s),
      low,
      high,
      piece.startRate(s) > 0,
      mostRays,
      found,
    );
    if (outcome !== 'found') return outcome === 'outside';
    // Never by time: two rays may take equally long.
    const isSame = (other: Found): boolean =>
      other.caustics === found.caustics &&
      Math.abs(other.incidence - found.incidence) < Math.min(1e-3, (0.1 * this.cell) / found.spreading) &&
      Math.abs(other.takeoff - found.takeoff) < 1e-3;
    if (this.arrivals.some(isSame)) return false;
    this.arrivals.push(found);
    return true;
  }
}
