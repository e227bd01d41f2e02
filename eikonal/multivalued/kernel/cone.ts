// The adaptive solver's grid: one line of nodes across the cone under a source, at offsets j × step for |j| ≤ half.
import { at, greater, put } from '../../../src/numerics/kernel-parts/index';
import { lossAt, slownessAt } from './medium';

/** Nodes on each side of the middle of an array. ../matching/strip.ts allocates for as many. */
export const MOST_HALF = 4096;
const GHOSTS = 4;

export let times: usize = 0;
/** The greatest |tan θ| so far on the ray to each node. */
export let steepest: usize = 0;
/** t* over the time. */
export let meanLoss: usize = 0;
export let spare: usize = 0;
export let sourceX: f64 = 0;
export let sourceZ: f64 = 0;
export let height: f64 = 0;
export let step: f64 = 0;
export let half = 0;
export let coneSlope: f64 = 0;

/** The address of the middle of the nth array. */
export function arrayAt(memory: usize, index: i32): usize {
  return memory + (usize((2 * index + 1) * MOST_HALF) << 3);
}

export function setCone(memory: usize, slope: f64): void {
  times = arrayAt(memory, 0);
  steepest = arrayAt(memory, 1);
  meanLoss = arrayAt(memory, 2);
  spare = arrayAt(memory, 3);
  coneSlope = slope;
}

export function placeSource(x: f64, z: f64): void {
  sourceX = x;
  sourceZ = z;
  height = 0;
}

function halfAt(depth: f64): i32 {
  return i32(ceil((coneSlope * depth) / step)) + 2;
}

function distanceTo(j: f64, depth: f64): f64 {
  return sqrt(j * j * step * step + depth * depth);
}

/** The times of straight rays, by Simpson's rule. Bending changes them only at third order in the distance. */
export function startStraight(depth: f64, nodesInDepth: f64): void {
  height = depth;
  step = depth / nodesInDepth;
  half = halfAt(depth);
  const atSource = slownessAt(sourceX, sourceZ);
  for (let j = -half; j <= half; j++) {
    const offset = j * step;
    const midway = slownessAt(sourceX + 0.5 * offset, sourceZ + 0.5 * depth);
    put(
      times,
      j,
      (distanceTo(j, depth) * (atSource + 4 * midway + slownessAt(sourceX + offset, sourceZ + depth))) / 6,
    );
    put(steepest, j, abs(offset) / depth);
    put(meanLoss, j, lossAt(sourceX + 0.5 * offset, sourceZ + 0.5 * depth));
  }
}

/** Continues a line of times beyond the cone. The time over the distance is nearly linear there. */
export function extend(line: usize, depth: f64): void {
  for (let side = -1; side <= 1; side += 2) {
    const outer = at(line, side * half) / distanceTo(half, depth);
    const rise = outer - at(line, side * (half - 1)) / distanceTo(half - 1, depth);
    for (let k = 1; k <= GHOSTS; k++)
      put(line, side * (half + k), (outer + k * rise) * distanceTo(half + k, depth));
  }
}

/** Takes in the nodes that the cone has reached at the new depth. */
export function deepen(depth: f64): void {
  height = depth;
  extend(times, depth);
  for (const wanted = halfAt(depth); half < wanted; half++) {
    for (let side = -1; side <= 1; side += 2) {
      put(steepest, side * (half + 1), greater(at(steepest, side * half), ((half + 1) * step) / depth));
      put(meanLoss, side * (half + 1), at(meanLoss, side * half));
    }
  }
}

export function linearAt(line: usize, position: f64): f64 {
  const j = min(max(i32(floor(position)), -half), half - 1);
  const share = min(max(position - j, 0), 1);
  return at(line, j) + share * (at(line, j + 1) - at(line, j));
}

export let time: f64 = 0;
export let slope: f64 = 0;
export let curvature: f64 = 0;

/** Fills `spare` with the time over the distance, which is smooth enough to interpolate. */
export function factorTimes(): void {
  for (let j = -half; j <= half; j++) put(spare, j, at(times, j) / distanceTo(j, height));
}

/** Sets the three results above at a position in nodes, by the cubic through `spare`. */
export function interpolate(position: f64): void {
  const j = min(max(i32(floor(position)), 1 - half), half - 2);
  const t = position - j;
  const middle = at(spare, j);
  const bend = at(spare, j - 1) - 2 * middle + at(spare, j + 1);
  const twist = at(spare, j + 2) - at(spare, j - 1) + 3 * (middle - at(spare, j + 1));
  const lean = 0.5 * (at(spare, j + 1) - at(spare, j - 1)) - twist / 6;
  const factor = middle + t * (lean + t * (0.5 * bend + (t * twist) / 6));
  const factorX = (lean + t * (bend + 0.5 * t * twist)) / step;
  const distance = distanceTo(position, height);
  const sine = (position * step) / distance;
  time = factor * distance;
  slope = factorX * distance + factor * sine;
  curvature =
    ((bend + t * twist) * distance) / (step * step) +
    2 * factorX * sine +
    (factor * (1 - sine * sine)) / distance;
}

function respace(line: usize, ratio: f64, count: i32): void {
  for (let j = -count; j <= count; j++) put(spare, j, linearAt(line, j * ratio));
  for (let j = -count; j <= count; j++) put(line, j, at(spare, j));
}

/** Halves or doubles the step. */
export function regrid(ratio: f64): void {
  const count = i32(ceil((coneSlope * height) / (ratio * step))) + 2;
  extend(times, height);
  half += GHOSTS;
  factorTimes();
  for (let j = -count; j <= count; j++) {
    interpolate(j * ratio);
    put(times, j, time);
  }
  half -= GHOSTS;
  respace(steepest, ratio, count);
  respace(meanLoss, ratio, count);
  step *= ratio;
  half = count;
}
