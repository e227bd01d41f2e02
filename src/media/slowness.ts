// Slowness between the samples of a medium. Points here are fractional indices.
import { cellAround, forEachCorner } from '../grid/cell.js';
import { flatIndex, forEachInBox, stridesOf } from '../grid/indexing.js';
import { distanceBetween } from '../grid/metric.js';
import type { Medium } from './medium.js';
import { sampleShape } from './property.js';

/** Takes a sample's flat index, and the weight of its slowness in some sum. */
export type WeightVisitor = (sample: number, weight: number) => void;

/** On a face or an edge between cells, a wave runs at the fastest of their speeds. */
function fastestCellAt(medium: Medium, at: readonly number[]): number {
  const shape = sampleShape(medium.grid, 'cell');
  const strides = stridesOf(shape);
  let fastest = -1;
  forEachInBox(
    at.map((index) => Math.max(0, Math.ceil(index) - 1)),
    at.map((index, axis) => Math.min(shape[axis] - 1, Math.floor(index))),
    (cell) => {
      const sample = flatIndex(cell, strides);
      if (fastest < 0 || medium.velocity[sample] > medium.velocity[fastest]) fastest = sample;
    },
  );
  return fastest;
}

function cellSlownessAt(medium: Medium, at: readonly number[]): number {
  return 1 / (medium.velocity[fastestCellAt(medium, at)] ?? 0);
}

/** Infinite in a void. Between nodes, those in a void do not count. */
export function slownessAt(medium: Medium, at: readonly number[]): number {
  if (medium.sampling === 'cell') return cellSlownessAt(medium, at);
  let slowness = 0;
  let total = 0;
  forEachCorner(cellAround(medium.grid, at), (node, weight) => {
    const speed = medium.velocity[flatIndex(node, medium.grid.strides)];
    if (speed === 0) return;
    slowness += weight / speed;
    total += weight;
  });
  return total > 0 ? slowness / total : Number.POSITIVE_INFINITY;
}

/** Visits the samples that `slownessAt` weighs. */
export function forEachWeightAt(medium: Medium, at: readonly number[], visit: WeightVisitor): void {
  const corners: [number, number][] = medium.sampling === 'cell' ? [[fastestCellAt(medium, at), 1]] : [];
  if (medium.sampling === 'node')
    forEachCorner(cellAround(medium.grid, at), (node, weight) => {
      corners.push([flatIndex(node, medium.grid.strides), weight]);
    });
  const open = corners.filter(([sample]) => medium.velocity[sample] > 0);
  const total = open.reduce((sum, [, weight]) => sum + weight, 0);
  for (const [sample, weight] of open) visit(sample, weight / total);
}

/** Where the segment crosses grid planes, as fractions of its length, with both ends. */
function crossings(from: readonly number[], to: readonly number[]): number[] {
  const cuts = [0, 1];
  from.forEach((start, axis) => {
    const end = to[axis];
    for (let plane = Math.floor(Math.min(start, end)) + 1; plane < Math.max(start, end); plane++) {
      cuts.push((plane - start) / (end - start));
    }
  });
  return cuts.sort((a, b) => a - b);
}

const GAUSS_OFFSET = 0.5 / Math.sqrt(3);

function pointBetween(from: readonly number[], to: readonly number[], fraction: number): number[] {
  return from.map((start, axis) => {
    const index = start + fraction * (to[axis] - start);
    // A crossing must lie on its plane exactly.
    return Math.abs(index - Math.round(index)) < 1e-12 ? Math.round(index) : index;
  });
}

/** Visits the pieces between cuts, with each one's length and two Gauss points, as fractions of the segment. */
function forEachPiece(
  cuts: readonly number[],
  visit: (length: number, first: number, second: number) => void,
): void {
  for (let piece = 1; piece < cuts.length; piece++) {
    const length = cuts[piece] - cuts[piece - 1];
    const middle = cuts[piece] - length / 2;
    if (length >= 1e-12) visit(length, middle - GAUSS_OFFSET * length, middle + GAUSS_OFFSET * length);
  }
}

/** The mean slowness along a straight segment. Two Gauss points in each cell make it exact. */
export function meanSlowness(medium: Medium, from: readonly number[], to: readonly number[]): number {
  const at = (fraction: number): number => slownessAt(medium, pointBetween(from, to, fraction));
  const cuts = crossings(from, to);
  // A wall of nodes has no thickness, so the Gauss points would miss it.
  if (medium.hasVoid && cuts.some((cut) => at(cut) === Number.POSITIVE_INFINITY))
    return Number.POSITIVE_INFINITY;
  let mean = 0;
  forEachPiece(cuts, (length, first, second) => {
    mean += (length / 2) * (at(first) + at(second));
  });
  return mean;
}

/** Visits the samples along straight segments between points, perhaps more than once, with the length that falls to each. */
export function forEachLengthAlong(
  medium: Medium,
  path: readonly (readonly number[])[],
  visit: WeightVisitor,
): void {
  for (let nth = 1; nth < path.length; nth++) {
    const [from, to] = [path[nth - 1], path[nth]];
    const whole = distanceBetween(medium.grid, from, to);
    forEachPiece(crossings(from, to), (length, ...fractions) => {
      for (const fraction of fractions)
        forEachWeightAt(medium, pointBetween(from, to, fraction), (sample, weight) =>
          visit(sample, (whole * length * weight) / 2),
        );
    });
  }
}

/** The time along a straight segment. */
export function straightTime(medium: Medium, from: readonly number[], to: readonly number[]): number {
  return distanceBetween(medium.grid, from, to) * meanSlowness(medium, from, to);
}

/** Whether the marcher's waves run at a point. Between a node and one in a void they do not, though a station may stand there. */
export function isClearOfVoids(medium: Medium, at: readonly number[]): boolean {
  if (!medium.hasVoid) return true;
  if (medium.sampling === 'cell') return cellSlownessAt(medium, at) < Number.POSITIVE_INFINITY;
  let clear = true;
  forEachCorner(cellAround(medium.grid, at), (node) => {
    clear &&= medium.velocity[flatIndex(node, medium.grid.strides)] > 0;
  });
  return clear;
}
