// The points at which steady beams are summed, in a k-d tree in the kernel's memory.
import { Arena, instantiate, type KernelArray } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { Beam } from '../beam.js';
import { RECORD } from '../layout.js';
import { KERNEL_BASE64 } from './kernel.generated.js';
import type { Listeners } from './layer-points.js';

/** The exports of kernel/index.ts. */
interface Kernel {
  memory: WebAssembly.Memory;
  addPiece(tree: number, points: number, firstKnot: number, secondKnot: number, reach: number): void;
}

const LEAF_POINTS = 96;
/** Offsets in a leaf are float32, so it spans no more than so many wavelengths. */
const LEAF_WAVELENGTHS = 100;
/** Numbers in a node, and in a group of four points, as the kernel has them. */
const [NODE, GROUP] = [9, 20];

export class PointSums {
  private readonly kernel = instantiate<Kernel>(KERNEL_BASE64);
  private readonly listeners: Listeners;
  private readonly dimensions: number;
  private readonly order: Int32Array;
  private readonly nodes: number[] = [];
  /** For each leaf: its node, and its part of `order`. */
  private readonly leaves: number[][] = [];
  private readonly tree: KernelArray<Float64Array>;
  private readonly groups: KernelArray<Float32Array>;
  private readonly knots: KernelArray<Float64Array>;
  private readonly knotView: Float64Array;
  private groupCount = 0;

  /** There must be some listeners. */
  constructor(listeners: Listeners, dimensions: number, wavelength: number) {
    const { coordinates, owners } = listeners;
    this.listeners = listeners;
    this.dimensions = dimensions;
    this.order = owners.map((_, nth) => nth);
    this.branch(0, owners.length, LEAF_WAVELENGTHS * wavelength);
    const arena = new Arena(this.kernel);
    this.tree = arena.copy(Float64Array, this.nodes);
    this.groups = arena.allocate(Float32Array, GROUP * this.groupCount);
    this.knots = arena.allocate(Float64Array, 2 * RECORD);
    this.knotView = this.knots.view();
    const groups = this.groups.view();
    this.forEachPoint((point, lane, node) => {
      for (let axis = 3 - dimensions; axis < 3; axis++)
        groups[lane + 4 * axis] = coordinates[dimensions * (point + 1) - 3 + axis] - this.nodes[node + axis];
    });
  }

  /** Adds the piece between two knots, out to a distance from its ray. */
  add(first: Beam, second: Beam, reach: number): void {
    const { address } = this.knots;
    this.knotView.set(first);
    this.knotView.set(second, RECORD);
    this.kernel.addPiece(this.tree.address, this.groups.address, address, address + 8 * RECORD, reach);
  }

  /** Moves the sums into arrays for all the points. Intensities have no signs. */
  drainInto({ re, im }: ComplexArray, isCoherent: boolean): void {
    const { owners, signs } = this.listeners;
    const groups = this.groups.view();
    this.forEachPoint((point, lane) => {
      const sign = isCoherent ? signs[point] : 1;
      re[owners[point]] += sign * groups[lane + 12];
      im[owners[point]] += sign * groups[lane + 16];
      groups[lane + 12] = groups[lane + 16] = 0;
    });
  }

  private forEachPoint(visit: (point: number, lane: number, node: number) => void): void {
    for (const [node, from, to] of this.leaves)
      for (let nth = 0; nth < to - from; nth++)
        visit(this.order[from + nth], GROUP * (this.nodes[node + 6] + (nth >> 2)) + (nth & 3), node);
  }

  /** Cuts a part of `order` across the middle of its longest side. */
  private branch(from: number, to: number, widest: number): void {
    const { dimensions, order, nodes } = this;
    const { coordinates } = this.listeners;
    const [centre, halves] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (let axis = 0; axis < dimensions; axis++) {
      let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (let at = from; at < to; at++) {
        const value = coordinates[dimensions * order[at] + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      [centre[3 - dimensions + axis], halves[3 - dimensions + axis]] = [(low + high) / 2, (high - low) / 2];
    }
    const [node, longest] = [nodes.length, halves.indexOf(Math.max(...halves))];
    nodes.push(...centre, ...halves, this.groupCount, 0, 0);
    let middle = from;
    if (halves[longest] > 0 && (to - from > LEAF_POINTS || 2 * halves[longest] > widest))
      for (let at = from; at < to; at++) {
        const point = order[at];
        if (coordinates[dimensions * (point + 1) - 3 + longest] >= centre[longest]) continue;
        order[at] = order[middle];
        order[middle++] = point;
      }
    if (middle === from) {
      this.groupCount += Math.ceil((to - from) / 4);
      nodes[node + 7] = this.groupCount;
      this.leaves.push([node, from, to]);
      return;
    }
    this.branch(from, middle, widest);
    nodes[node + 8] = nodes.length / NODE;
    this.branch(middle, to, widest);
  }
}
