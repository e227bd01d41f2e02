// The regular-grid form: differences of order 16 along each run of nodes inside the enclosure. A run's ends are tied to
// the places where its line meets the boundary. That keeps K symmetric, and is of second order there.
import type { Point } from '../../../src/index.js';
import { type Fluid, fieldAt } from '../../../waves/index.js';
import { type Enclosure, forEachLine } from './enclosure.js';
import type { Interior, Ties } from './interior.js';

/** How many differences on each side go into a flux. `convolve` is written out for this many. */
const REACH = 7;
/** In cells. A tie that is shorter is stiffer than the rest of the grid. */
const SHORT_TIE = 0.5;

/** The second derivative is the difference of these sums of first differences. The middle weight comes first. */
function fluxWeights(): Float64Array {
  const [half, weights] = [REACH + 1, new Float64Array(REACH + 1)];
  for (let offset = 1, ratio = -1; offset <= half; offset++) {
    ratio *= -(half - offset + 1) / (half + offset);
    for (let at = 0; at < offset; at++) weights[at] += ((offset - at) * 2 * ratio) / offset ** 2;
  }
  return weights;
}

const WEIGHTS = fluxWeights();
/** What the weights multiply the shortest wave by. */
const MOST_GAIN = WEIGHTS.reduce((total, weight) => total + 2 * Math.abs(weight), -WEIGHTS[0]);

/** In place, to the first `count` places from those REACH on. */
function convolve(line: Float64Array, count: number): void {
  const [w0, w1, w2, w3, w4, w5, w6, w7] = WEIGHTS;
  for (let at = 0; at < count; at++)
    line[at] =
      w0 * line[at + 7] +
      w1 * (line[at + 6] + line[at + 8]) +
      w2 * (line[at + 5] + line[at + 9]) +
      w3 * (line[at + 4] + line[at + 10]) +
      w4 * (line[at + 3] + line[at + 11]) +
      w5 * (line[at + 2] + line[at + 12]) +
      w6 * (line[at + 1] + line[at + 13]) +
      w7 * (line[at] + line[at + 14]);
}

export class GridInterior implements Interior {
  readonly points: Point[] = [];
  readonly mass: Float64Array;
  readonly diagonal: Float64Array;
  readonly ties: Ties;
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
