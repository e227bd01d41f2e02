// The regular-grid form: differences of 17 points along each run of nodes inside the enclosure. A run's ends are tied to
// the places where its line meets the boundary. That keeps K symmetric, and is of second order there.
import type { Grid, Point } from '../../../src/index.js';
import { lagrangeWeight } from '../../../src/numerics/index.js';
import { type Fluid, fieldAt } from '../../../waves/index.js';
import { type Enclosure, forEachLine } from './enclosure.js';
import type { Interior, Ties } from './interior.js';

/** How many differences on each side go into a flux. `convolve` is written out for this many. */
const REACH = 7;
/** In cells. A tie that is shorter is stiffer than the rest of the grid. */
const SHORT_TIE = 0.5;

/** The share of the Nyquist wavenumber up to which the weights are fitted. */
const FITTED_BAND = 0.83;

/**
 * The second derivative is the difference of these sums of first differences. The middle weight comes first. For a wave
 * of θ radians to a cell, they should multiply by θ²/4s, where s = sin²(θ/2). That is 1 + s/3 and a rest, which is matched
 * at Chebyshev's points. Taylor's weights would put short waves out of phase within a hundred cells.
 */
function fluxWeights(): Float64Array {
  const top = Math.sin((FITTED_BAND * Math.PI) / 2) ** 2;
  const knots = Array.from(
    { length: REACH - 1 },
    (_, nth) => top * Math.sin((Math.PI * (nth + 2.5)) / (2 * REACH + 2)) ** 2,
  );
  const restAt = (s: number): number => (Math.asin(Math.sqrt(s)) ** 2 / s - 1 - s / 3) / s ** 2;
  const gainAt = (s: number): number =>
    1 +
    s / 3 +
    s ** 2 * knots.reduce((total, knot) => total + restAt(knot) * lagrangeWeight(knots, knot, s), 0);
  const angles = Array.from({ length: REACH + 1 }, (_, nth) => (Math.PI * (nth + 0.5)) / (REACH + 1));
  return new Float64Array(REACH + 1).map((_, offset) =>
    angles.reduce(
      (total, angle) => total + (gainAt(Math.sin(angle / 2) ** 2) * Math.cos(offset * angle)) / angles.length,
      0,
    ),
  );
}

const WEIGHTS = fluxWeights();
/** What the weights multiply the shortest wave by. */
const MOST_GAIN = WEIGHTS.reduce((total, weight) => total + 2 * Math.abs(weight), -WEIGHTS[0]);

/** In place, to the first `count` places from those REACH on. The window slides in locals, which saves most of the loads. */
function convolve(line: Float64Array, count: number): void {
  const w0 = WEIGHTS[0];
  const w1 = WEIGHTS[1];
  const w2 = WEIGHTS[2];
  const w3 = WEIGHTS[3];
  const w4 = WEIGHTS[4];
  const w5 = WEIGHTS[5];
  const w6 = WEIGHTS[6];
  const w7 = WEIGHTS[7];
  let x0 = line[0];
  let x1 = line[1];
  let x2 = line[2];
  let x3 = line[3];
  let x4 = line[4];
  let x5 = line[5];
  let x6 = line[6];
  let x7 = line[7];
  let x8 = line[8];
  let x9 = line[9];
  let x10 = line[10];
  let x11 = line[11];
  let x12 = line[12];
  let x13 = line[13];
  for (let at = 0; at < count; at++) {
    const x14 = line[at + 14];
    const near = w0 * x7 + w1 * (x6 + x8) + (w2 * (x5 + x9) + w3 * (x4 + x10));
    line[at] = near + (w4 * (x3 + x11) + w5 * (x2 + x12) + (w6 * (x1 + x13) + w7 * (x0 + x14)));
    x0 = x1;
    x1 = x2;
    x2 = x3;
    x3 = x4;
    x4 = x5;
    x5 = x6;
    x6 = x7;
    x7 = x8;
    x8 = x9;
    x9 = x10;
    x10 = x11;
    x11 = x12;
    x12 = x13;
    x13 = x14;
  }
}

/** Each group goes by the first node of its cell. */
function groupingsOf({ shape, strides }: Grid, nodes: Int32Array): Int32Array[] {
  const groupings: Int32Array[] = [];
  for (let [members, width] = [nodes, 2]; members.length > 1; width *= 2) {
    const groups = new Map<number, number>();
    groupings.push(
      members.map((node) => {
        const first = strides.reduce(
          (own, stride, axis) => own - stride * ((Math.floor(node / stride) % shape[axis]) % width),
          node,
        );
        if (!groups.has(first)) groups.set(first, groups.size);
        return groups.get(first) as number;
      }),
    );
    members = Int32Array.from(groups.keys());
  }
  return groupings;
}

export class GridInterior implements Interior {
  readonly points: Point[] = [];
  readonly mass: Float64Array;
  readonly diagonal: Float64Array;
  readonly ties: Ties;
  readonly groupings: Int32Array[];
  readonly stableStep: number;
  private readonly nodes: Int32Array;
  private readonly gridSize: number;
  /** The unknowns of all runs, one run after another, and where each run starts. */
  private readonly members: Int32Array;
  private readonly starts: number[] = [0];
  /** 1/(Δx √ρ) from each member to the next. */
  private readonly links: Float64Array;
  private readonly line: Float64Array;

  constructor({ grid, speed, density }: Fluid, enclosure: Enclosure, nodes: Int32Array) {
    [this.nodes, this.gridSize] = [nodes, grid.size];
    this.mass = Float64Array.from(nodes, (node) => 1 / (fieldAt(density, node) * fieldAt(speed, node) ** 2));
    this.groupings = groupingsOf(grid, nodes);
    this.diagonal = new Float64Array(nodes.length);
    this.members = new Int32Array(grid.dimensions * nodes.length);
    this.links = new Float64Array(this.members.length);
    this.line = new Float64Array(Math.max(...grid.shape) + 2 * REACH);
    const unknownAt = new Int32Array(grid.size).fill(-1);
    for (const [unknown, node] of nodes.entries()) unknownAt[node] = unknown;
    const ties: { unknown: number; link: number; length: number }[] = [];
    let filled = 0;
    for (const [axis, stride] of grid.strides.entries()) {
      const linkOf = (node: number, other: number): number =>
        2 / ((fieldAt(density, node) + fieldAt(density, other)) * grid.spacing[axis] ** 2);
      const tie = (node: number, offset: number): void => {
        const [point, link] = [grid.position(node), linkOf(node, node)];
        this.points.push(point.with(axis, point[axis] + offset * grid.spacing[axis]));
        ties.push({ unknown: unknownAt[node], link, length: Math.abs(offset) });
        this.diagonal[unknownAt[node]] += link;
      };
      forEachLine(grid, enclosure, axis, (first, crossings) => {
        for (let at = 0; at < crossings.length; at += 2) {
          const [from, to] = [crossings[at], crossings[at + 1]];
          const isIn = (index: number): boolean =>
            index > from &&
            index < to &&
            index >= 0 &&
            index < grid.shape[axis] &&
            unknownAt[first + index * stride] >= 0;
          for (let index = Math.ceil(from); index < to; index++) {
            if (!isIn(index)) continue;
            const node = first + index * stride;
            if (!isIn(index - 1)) tie(node, Math.max(from - index, -1));
            this.members[filled++] = unknownAt[node];
            if (isIn(index + 1)) {
              const link = linkOf(node, node + stride);
              this.links[filled - 1] = Math.sqrt(link);
              this.diagonal[unknownAt[node]] += link;
              this.diagonal[unknownAt[node + stride]] += link;
            } else {
              tie(node, Math.min(to - index, 1));
              this.starts.push(filled);
            }
          }
        }
      });
    }
    this.ties = {
      unknowns: Int32Array.from(ties, ({ unknown }) => unknown),
      stiffness: Float64Array.from(ties, ({ link, length }) => link / length),
      excess: Float64Array.from(ties, ({ link, length }) => link * Math.max(0, 1 / length - 1 / SHORT_TIE)),
    };
    // Gershgorin's bound on the squared frequency.
    const top = this.diagonal.reduce(
      (most, own, at) => Math.max(most, (2 * MOST_GAIN * own) / this.mass[at]),
      0,
    );
    this.stableStep = 2 / Math.sqrt(top);
  }

  force(u: Float64Array, _boundary: Float64Array, out: Float64Array): void {
    const { members, starts, links, line } = this;
    out.fill(0);
    for (let run = 0; run + 1 < starts.length; run++) {
      const start = starts[run];
      const count = starts[run + 1] - start - 1;
      if (count === 0) continue;
      let value = u[members[start]];
      for (let at = 0; at < count; at++) {
        const next = u[members[start + at + 1]];
        line[REACH + at] = links[start + at] * (next - value);
        value = next;
      }
      // Mirrored differences keep the sums symmetric, and exact for a linear field.
      for (let at = 0; at < REACH; at++) {
        line[REACH - 1 - at] = line[REACH + at];
        line[REACH + count + at] = line[REACH + count - 1 - at];
      }
      convolve(line, count);
      let behind = 0;
      for (let at = 0; at < count; at++) {
        const flux = links[start + at] * line[at];
        out[members[start + at]] += flux - behind;
        behind = flux;
      }
      out[members[start + count]] -= behind;
    }
  }

  onGrid(u: Float64Array): Float64Array {
    const values = new Float64Array(this.gridSize);
    for (const [unknown, node] of this.nodes.entries()) values[node] = u[unknown];
    return values;
  }
}
