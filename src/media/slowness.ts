// Slowness between the samples of a medium. Points here are fractional indices.
import { cellAround, forEachCorner } from '../grid/cell.js';
import { flatIndex, forEachInBox, stridesOf } from '../grid/indexing.js';
import { distanceBetween } from '../grid/metric.js';
import type { Medium } from './medium.js';
import { sampleShape } from './property.js';

/** On a face or an edge between cells, a wave runs at the fastest of their speeds. */
function cellSlownessAt(medium: Medium, at: readonly number[]): number {
  const shape = sampleShape(medium.grid, 'cell');
  const strides = stridesOf(shape);
  let fastest = 0;
  forEachInBox(
    at.map((index) => Math.max(0, Math.ceil(index) - 1)),
    at.map((index, axis) => Math.min(shape[axis] - 1, Math.floor(index))),
    (cell) => {
      fastest = Math.max(fastest, medium.velocity[flatIndex(cell, strides)]);
    },
  );
  return 1 / fastest;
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

/** The mean slowness along a straight segment. Two Gauss points in each cell make it exact. */
export function meanSlowness(medium: Medium, from: readonly number[], to: readonly number[]): number {
  const at = (fraction: number): number =>
    slownessAt(
      medium,
      from.map((start, axis) => {
        const index = start + fraction * (to[axis] - start);
        // A crossing must lie on its plane exactly.
        return Math.abs(index - Math.round(index)) < 1e-12 ? Math.round(index) : index;
      }),
    );
  const cuts = crossings(from, to);
  // A wall of nodes has no thickness, so the Gauss points would miss it.
  if (medium.hasVoid && cuts.some((cut) => at(cut) === Number.POSITIVE_INFINITY))
    return Number.POSITIVE_INFINITY;
  let mean = 0;
  for (let piece = 1; piece < cuts.length; piece++) {
    const length = cuts[piece] - cuts[piece - 1];
    const middle = cuts[piece] - length / 2;
    if (length < 1e-12) continue;
    mean += (length / 2) * (at(middle - GAUSS_OFFSET * length) + at(middle + GAUSS_OFFSET * length));
  }
  return mean;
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
