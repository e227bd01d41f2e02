// The time at one node from its neighbours, in float64. docs/method.md derives the scheme, and
// kernel/stencil.ts does the same for four nodes at once.
//
// Times are held as τ = T/r, with r the distance from the source. A march from a front has no
// source, and takes r = 1.
import { distanceBetween, type Medium, offsetAlong, stepAt, stepRange } from '../../src/index.js';
import { attenuationFrom, type Carrier } from './attenuation.js';
import { CellsRound } from './cells-round.js';
import { solveGodunov, type UpwindTerm } from './godunov.js';
import {
  CENTRED_TOLERANCE,
  FACTOR_CAP,
  HEAD_WAVE_SHARE,
  NEAREST_ROW,
  RISE_SLACK,
  STRAIGHT_TOLERANCE,
} from './scheme.js';

const UNREACHED = Number.POSITIVE_INFINITY;

interface Neighbour {
  node: number;
  distance: number;
  tau: number;
  time: number;
}

const NO_NEIGHBOUR: Neighbour = { node: 0, distance: 1, tau: UNREACHED, time: UNREACHED };

interface Axis extends UpwindTerm {
  step: number;
  /** +1 if the wave travels up the axis, −1 if down. */
  direction: number;
  /** dr/dx along the direction of travel. */
  cosine: number;
  near: Neighbour;
  /** The second node upwind, if the difference is of second order. */
  far?: Neighbour;
  /** By cell: when the wave from that neighbour arrives along the edge. */
  edgeArrival: number;
}

/** What the last `solve` found. */
export interface Update {
  readonly node: number;
  readonly distance: number;
  readonly slowness: number;
  /** The upwind sides. */
  readonly axes: readonly Axis[];
  readonly upwindCell: number;
  readonly k: number;
  readonly additive: boolean;
  readonly unknown: number;
  /** Of s², what the axes with a reached neighbour account for. */
  readonly share: number;
  /** If a limit set the time: the neighbour that it is tied to, or the node itself. A distance of 0 marks a constant. */
  readonly tie?: Pick<Neighbour, 'node' | 'distance'>;
}

export class LocalSolver {
  /** The node's r, its slowness and its earliest neighbour, as of the last `solve`. */
  distance = 1;
  slowness = 1;
  last!: Update;
  private earliest = NO_NEIGHBOUR;
  /** Its earliest neighbour among those later than itself. */
  private follower = NO_NEIGHBOUR;

  private readonly medium: Medium;
  private readonly order: 1 | 2;
  private readonly tau: Float64Array;
  private readonly source: readonly number[] | undefined;
  private readonly cells: CellsRound | undefined;
  private readonly indices: number[];
  private readonly riseSlack: number;
  private node = 0;

  constructor(medium: Medium, order: 1 | 2, tau: Float64Array, source: readonly number[] | undefined) {
    this.medium = medium;
    this.order = order;
    this.tau = tau;
    this.riseSlack = (RISE_SLACK * stepRange(medium.grid).shortest) / medium.maxVelocity;
    this.source = source;
    this.cells = medium.sampling === 'cell' ? new CellsRound(medium) : undefined;
    this.indices = [...medium.grid.shape];
  }

  /** Turns to a node, and returns its r. */
  moveTo(node: number): number {
    const { shape, strides } = this.medium.grid;
    this.node = node;
    for (let axis = 0; axis < shape.length; axis++) {
      this.indices[axis] = Math.floor(node / strides[axis]) % shape[axis];
    }
    this.distance = this.distanceHere();
    return this.distance;
  }

  /** The node's τ from all its reached neighbours. Infinite if no wave reaches it yet. */
  solve(node: number): number {
    const { cells, indices } = this;
    const distance = this.moveTo(node);
    this.earliest = NO_NEIGHBOUR;
    this.follower = NO_NEIGHBOUR;
    this.slowness = cells ? cells.fastest(indices, 0, 0) : 1 / this.medium.velocity[node];
    const axes = indices.map((_, axis) => this.upwindSide(axis));
    const upwindCell = axes.reduce((cell, { direction }, axis) => cell | (direction < 0 ? 1 << axis : 0), 0);

    if (cells) {
      // A neighbour that is later than the wave along some edge cannot be upwind.
      const latest = Math.min(...axes.map(({ edgeArrival }) => edgeArrival));
      for (const terms of axes) if (terms.near.time > latest) terms.near = NO_NEIGHBOUR;
    }

    // k is the mean slowness on the way here, capped where the medium has become much faster.
    const upwindTau = axes.reduce((least, { near }) => Math.min(least, near.tau), UNREACHED);
    const k = Math.min(upwindTau, FACTOR_CAP * this.slowness);
    const additive = cells !== undefined || k < upwindTau;
    axes.forEach((terms, axis) => {
      this.differentiate(terms, axis, k, additive, upwindCell);
    });

    const mismatch = Math.abs(upwindTau / this.slowness - 1);
    const share = axes.reduce((left, terms, axis) => left - this.blindCosine2(terms, axis, mismatch), 1);
    const allAxes = (1 << axes.length) - 1;
    let unknown = UNREACHED;
    // By cell, the wave may also come along a face or an edge, at the speed of its fastest cell.
    for (let used = cells ? 1 : allAxes; used <= allAxes; used++) {
      const slowness = cells ? cells.fastest(indices, used, upwindCell) : this.slowness;
      unknown = Math.min(unknown, solveGodunov(axes, used, share * slowness ** 2));
    }
    // No node is earlier than all its neighbours, and no path beats a straight one at the greatest speed.
    const causal = (this.earliest.time * (1 + 1e-14)) / distance;
    const fastest = this.source ? 1 / this.medium.maxVelocity : 0;
    const solved = k + (additive ? unknown / distance : unknown);
    const ceiling = (this.follower.time + this.riseSlack) / distance;
    const next = Math.min(Math.max(solved, causal, fastest), Math.max(this.tau[node], ceiling));
    let tie: Update['tie'];
    if (next === solved) tie = undefined;
    else if (next === causal) tie = this.earliest;
    else if (next === ceiling) tie = this.follower;
    else tie = { node, distance: next === fastest ? 0 : distance };
    this.last = {
      node,
      distance,
      slowness: this.slowness,
      axes,
      upwindCell,
      k,
      additive,
      unknown,
      share,
      tie,
    };
    return next;
  }

  /** The t* of the node last solved, whose τ must be stored. */
  attenuation(losses: Float64Array, tStar: Float64Array): number {
    const { cells, node, indices } = this;
    const { axes, upwindCell, unknown, share } = this.last;
    const derivatives = axes.map(({ slope, threshold }) => Math.max(0, slope * (unknown - threshold)));
    const gradient2 = derivatives.reduce((sum, derivative) => sum + derivative ** 2, 0);
    // By cell the wave runs in the upwind cell, or as a head wave in the fastest one.
    const upwind = cells?.fastest(indices, (1 << axes.length) - 1, upwindCell) ?? 0;
    const isHeadWave = this.slowness < upwind && gradient2 < HEAD_WAVE_SHARE * share * upwind ** 2;
    const loss =
      losses[cells?.fastestCell(indices, isHeadWave ? 0 : (1 << axes.length) - 1, upwindCell) ?? node];
    const inflows = axes.flatMap(({ near, far, direction, step }, axis) => {
      const carrier = ({ time }: Neighbour, steps: number): Carrier => {
        const other = node - steps * direction * this.medium.grid.strides[axis];
        return { time, tStar: tStar[other], loss: cells ? loss : losses[other] };
      };
      if (near.tau === UNREACHED) return [];
      // The small part decides only where a limit on the time has left no axis with a derivative.
      const part = (derivatives[axis] + 1e-12 * this.slowness) / step;
      return [{ share: part, near: carrier(near, 1), far: far && !cells ? carrier(far, 2) : undefined }];
    });
    return attenuationFrom(inflows, { time: this.tau[node] * this.distance, loss });
  }

  private distanceHere(): number {
    return this.source ? distanceBetween(this.medium.grid, this.source, this.indices) : 1;
  }

  private neighbour(axis: number, steps: number): Neighbour {
    const { shape, strides } = this.medium.grid;
    const along = this.indices[axis] + steps;
    const tau = along >= 0 && along < shape[axis] ? this.tau[this.node + steps * strides[axis]] : UNREACHED;
    if (tau === UNREACHED) return NO_NEIGHBOUR;
    this.indices[axis] += steps;
    const distance = this.distanceHere();
    this.indices[axis] -= steps;
    return { node: this.node + steps * strides[axis], distance, tau, time: distance * tau };
  }

  /** The earlier neighbour or, by cell, the one from which the wave comes sooner along the edge. */
  private upwindSide(axis: number): Axis {
    const { cells, indices, source } = this;
    const { grid } = this.medium;
    const step = stepAt(grid, indices, axis);
    const low = this.neighbour(axis, -1);
    const high = this.neighbour(axis, 1);
    const lowEdge = cells ? step * cells.fastest(indices, 1 << axis, 0) : 0;
    const highEdge = cells ? step * cells.fastest(indices, 1 << axis, 1 << axis) : 0;
    const viaLow = low.time + lowEdge;
    const fromHigh = high.time + highEdge < viaLow || (viaLow === UNREACHED && highEdge < lowEdge);
    const direction = fromHigh ? -1 : 1;
    const cosine = source ? (direction * offsetAlong(grid, source, indices, axis)) / this.distance : 0;
    for (const side of [low, high]) {
      if (side.time < this.earliest.time) this.earliest = side;
      const isLater = side.time > this.tau[this.node] * this.distance - 1.01 * this.riseSlack;
      if (isLater && side.time < this.follower.time) this.follower = side;
    }
    const edgeArrival = Math.min(viaLow, high.time + highEdge);
    return {
      step,
      direction,
      cosine,
      near: fromHigh ? high : low,
      edgeArrival,
      slope: 1,
      threshold: UNREACHED,
    };
  }

  /**
   * Writes dT/dx as slope (f − threshold). The unknown f is T − k r if `additive`, so that
   * dT/dx = k dr/dx + df/dx, and else T/r − k, so that dT/dx = (k + f) dr/dx + r df/dx.
   */
  private differentiate(terms: Axis, axis: number, k: number, additive: boolean, upwindCell: number): void {
    const { step, direction, cosine, near } = terms;
    if (near.tau === UNREACHED) return;
    const far = this.neighbour(axis, -2 * direction);
    const scale = (additive ? 1 : this.distance) / step;
    const f1 = (near.tau - k) * (additive ? near.distance : 1);
    let f2 = (far.tau - k) * (additive ? far.distance : 1);
    let useFar = this.order === 2 && far.time < near.time;
    if (useFar && this.cells) {
      // Snell's law carries the derivative in the far cell across the face, which takes the kink out of T.
      this.indices[axis] -= direction;
      const jump = this.cells.evenJump(this.indices, axis, upwindCell ^ (1 << axis));
      this.indices[axis] += direction;
      const before = k * cosine + (f1 - f2) / step;
      f2 -= step * (Math.sqrt(Math.max(0, before ** 2 + jump)) - Math.abs(before));
      useFar = Number.isFinite(jump);
    }
    // h f' = f − f₁ to first order, and 1.5 f − 2 f₁ + 0.5 f₂ to second.
    const [weight, known] = useFar ? [1.5, 2 * f1 - 0.5 * f2] : [1, f1];
    terms.far = useFar ? far : undefined;
    // The floor matters only beside the source, for a wave that runs towards it.
    terms.slope = Math.max(weight * scale + (additive ? 0 : cosine), scale / 4);
    terms.threshold = (scale * known - k * cosine) / terms.slope;
  }

  /**
   * The open node nearest the source along an axis has no earlier neighbour on it, yet the wave crosses that axis.
   * While rays are straight, so it does at any node within a step. Once they bend, that guess would be too early,
   * and the limit on rising would keep it so. `mismatch` is that of the mean and the local slowness.
   */
  private blindCosine2({ near, cosine, step, direction }: Axis, axis: number, mismatch: number): number {
    const steps = (Math.abs(cosine) * this.distance) / step;
    const isAbreast = near.tau === UNREACHED && steps < 1.001 && mismatch < CENTRED_TOLERANCE;
    if (!isAbreast) return 0;
    const isNearest = steps < NEAREST_ROW || this.isWall(axis, -direction * Math.sign(cosine));
    return isNearest || mismatch < STRAIGHT_TOLERANCE ? cosine ** 2 : 0;
  }

  private isWall(axis: number, steps: number): boolean {
    const { grid, velocity } = this.medium;
    const indices = this.indices.map((index, along) => (along === axis ? index + steps : index));
    if (indices[axis] < 0 || indices[axis] >= grid.shape[axis]) return true;
    return this.cells
      ? this.cells.fastest(indices, 0, 0) === UNREACHED
      : velocity[this.node + steps * grid.strides[axis]] === 0;
  }
}
