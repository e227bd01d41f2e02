// T1: the longest time that a ray spends in the enclosure. Rays start inside it, so that trapped ones are found too.
import { freeRay } from '../../../rays/index.js';
import { along, directionOf, distance, type Grid, type Point, unit } from '../../../src/index.js';
import { ConstantField, Spline, type Stepper } from '../../../src/numerics/index.js';
import { type Fluid, spreadOf } from '../../../waves/index.js';
import { boundsOf, type Enclosure } from './enclosure.js';

const RAYS = 600;
/** The longest of them are each improved by a search among their neighbours. */
const FINALISTS = 4;
const HALVINGS = 7;
const MOST_MOVES = 40;
/** A ray that stays for this many crossings at the lowest speed is trapped. */
const TRAPPED = 10;
/** A ray is looked at this often in a crossing. */
const LOOKS = 64;
const TOLERANCE = 1e-5;

interface Launch {
  readonly point: Point;
  readonly direction: Point;
  readonly time: number;
}

class Chords {
  readonly size: number;
  private readonly enclosure: Enclosure;
  private readonly speed: Spline | ConstantField;
  private readonly stepper: Stepper;
  private readonly stride: number;
  private readonly patience: number;
  private readonly place: Float64Array;

  constructor({ grid, speed }: Fluid, enclosure: Enclosure) {
    const { min, max } = spreadOf(speed);
    [this.enclosure, this.size] = [enclosure, distance(...boundsOf(enclosure.rim()))];
    this.speed =
      typeof speed === 'number' ? new ConstantField(grid.dimensions, speed) : new Spline(grid, speed);
    this.stepper = freeRay({
      speed: this.speed,
      isShear: false,
      columns: 0,
      size: this.size,
      tolerance: TOLERANCE,
    });
    [this.stride, this.patience] = [this.size / max / LOOKS, (TRAPPED * this.size) / min];
    this.place = new Float64Array(grid.dimensions);
  }

  /** The whole ray through a point, both ways. */
  through(point: Point, direction: Point): Launch {
    const isIn = this.enclosure.contains(point);
    return {
      point,
      direction,
      time: isIn ? this.timeOut(point, direction, 1) + this.timeOut(point, direction, -1) : 0,
    };
  }

  private timeOut(point: Point, direction: Point, sense: number): number {
    const { stepper, speed } = this;
    speed.evaluate(Float64Array.from(point), 0);
    stepper.after.fill(0).set([...point, ...direction.map((part) => (sense * part) / speed.value)]);
    stepper.reset();
    stepper.restart();
    for (let time = 0; time < this.patience; time += stepper.step) {
      stepper.limit = this.stride;
      if (!stepper.advance()) return time;
      if (this.enclosure.contains(stepper.after)) continue;
      let [inside, outside] = [0, 1];
      while (outside - inside > 1e-3) {
        const middle = (inside + outside) / 2;
        if (this.enclosure.contains(this.place.map((_, axis) => stepper.componentAt(axis, middle))))
          inside = middle;
        else outside = middle;
      }
      return time + inside * stepper.step;
    }
    return Number.POSITIVE_INFINITY;
  }
}

/** Moves the point and the direction along each axis in turn, by ever smaller steps. */
function improved(chords: Chords, start: Launch): number {
  const moves = start.point.flatMap((_, axis) =>
    [-1, 1].map((sign) => start.point.map((__, own) => sign * Number(own === axis))),
  );
  let best = start;
  for (let [step, halvings, count] = [0.1, 0, 0]; halvings < HALVINGS && count < MOST_MOVES; count++) {
    const before = best;
    for (const move of moves)
      for (const trial of [
        chords.through(along(best.point, (step * chords.size) / 3, move), best.direction),
        chords.through(best.point, unit(along(best.direction, step, move))),
      ])
        if (trial.time > best.time) best = trial;
    if (best.time === Number.POSITIVE_INFINITY) break;
    if (best === before) [step, halvings] = [step / 2, halvings + 1];
  }
  return best.time;
}

/** An even sequence of nodes and directions, by multiples of irrational numbers. */
function launchOf(grid: Grid, nodes: Int32Array, nth: number): [Point, Point] {
  const [turn, tilt] = [(nth * Math.SQRT2) % 1, (nth * Math.sqrt(3)) % 1];
  const point = grid.position(nodes[Math.floor((((nth * (Math.sqrt(5) - 1)) / 2) % 1) * nodes.length)]);
  return [
    point,
    grid.dimensions === 2 ? directionOf(Math.PI * turn) : directionOf(Math.acos(tilt), 2 * Math.PI * turn),
  ];
}

export function longestRay(fluid: Fluid, enclosure: Enclosure, nodes: Int32Array): number {
  const chords = new Chords(fluid, enclosure);
  const launches: Launch[] = [];
  for (let nth = 1; nth <= RAYS; nth++) {
    const launch = chords.through(...launchOf(fluid.grid, nodes, nth));
    if (launch.time === Number.POSITIVE_INFINITY) return launch.time;
    launches.push(launch);
  }
  const finalists = launches.sort((a, b) => b.time - a.time).slice(0, FINALISTS);
  return Math.max(...finalists.map((launch) => improved(chords, launch)));
}
