// Marches the paraxial eikonal down from a point source, on a grid that adapts (Symes and Qian 2003, section 2).
import { add, at, greater, pairAt, put, putPair, scale, sub } from '../../../src/numerics/kernel-parts/index';
import {
  arrayAt,
  coneSlope,
  curvature,
  deepen,
  extend,
  factorTimes,
  half,
  height,
  interpolate,
  linearAt,
  meanLoss,
  placeSource,
  regrid,
  setCone,
  slope,
  sourceX,
  sourceZ,
  spare,
  startStraight,
  steepest,
  step,
  time,
  times,
} from './cone';
import { enoSquare, verticalSlowness, wenoSquare } from './hamiltonian';
import { fillSquaredSlowness, hasLoss, lossAt, outsideBy, slownessAt, speedX, speedZ, width } from './medium';

const COURANT: f64 = 0.9;
/** σ₂/σ₁. Halving the step divides the error by 8, so any less could halve and double for ever. */
const DEAD_BAND: f64 = 12;
/** The depth under the source is between these many steps across. The second caps the refinement. */
const FEWEST_NODES: f64 = 4;
const MOST_NODES: f64 = 96;
const FIRST_NODES: f64 = 6;
/** Above this share of the strip's reach, the error allowed stops shrinking. */
const FLOOR_SHARE: f64 = 1.0 / 4;

let slopes: usize = 0;
let stage: usize = 0;
let lowRise: usize = 0;
let highRise: usize = 0;
let slownessTop: usize = 0;
let slownessMiddle: usize = 0;
let slownessBottom: usize = 0;
let splineLine: usize = 0;
let leastCosine2: f64 = 0;
let tolerance: f64 = 0;
let widestStep: f64 = 0;
let reach: f64 = 0;
/** Straight rays give way to marching at this height. */
let straightTo: f64 = 0;
let sourceSlowness: f64 = 0;

/** `memory` has 11 arrays of the cone's, and `line` is as long as the spline is wide. */
export function setParaxial(memory: usize, line: usize, tangent: f64, relativeError: f64, widest: f64): void {
  setCone(memory, tangent);
  slopes = arrayAt(memory, 4);
  stage = arrayAt(memory, 5);
  lowRise = arrayAt(memory, 6);
  highRise = arrayAt(memory, 7);
  slownessTop = arrayAt(memory, 8);
  slownessMiddle = arrayAt(memory, 9);
  slownessBottom = arrayAt(memory, 10);
  splineLine = line;
  leastCosine2 = 1 / (1 + tangent * tangent);
  tolerance = relativeError;
  widestStep = widest;
}

export function startSource(x: f64, z: f64, greatestHeight: f64): void {
  placeSource(x, z);
  reach = greatestHeight;
  sourceSlowness = slownessAt(x, z);
  // Bending shortens a time by s g² r³/24, with g = |∇c|/c. That is held to a small part of a step's error, and r to two cells.
  const gradientX = speedX;
  const gradientZ = speedZ(min(max(x, 0), width), z);
  const bending = (gradientX * gradientX + gradientZ * gradientZ) * sourceSlowness * sourceSlowness;
  const longest = min(Math.cbrt((tolerance * reach) / bending), widestStep);
  straightTo = min(longest * sqrt(leastCosine2), FLOOR_SHARE * reach);
}

function setSlopes(line: usize, depth: f64): void {
  extend(line, depth);
  const perStep = 1 / step;
  for (let j = -half - 3; j <= half + 2; j += 2)
    putPair(slopes, j, scale(perStep, sub(pairAt(line, j + 1), pairAt(line, j))));
}

function setStageSlopes(rise: usize, depth: f64): void {
  for (let j = -half; j <= half; j += 2) putPair(stage, j, add(pairAt(times, j), pairAt(rise, j)));
  setSlopes(stage, depth);
}

/** rise ← weight × (rise + dz H), which is each stage of equations 13 and 14. */
function addEno(slowness2: usize, dz: f64, weight: f64): void {
  for (let j = -half; j <= half; j += 2) {
    const rate = verticalSlowness(pairAt(slowness2, j), enoSquare(slopes, j), leastCosine2);
    putPair(lowRise, j, scale(weight, add(pairAt(lowRise, j), scale(dz, rate))));
  }
}

function addWeno(slowness2: usize, dz: f64, weight: f64): void {
  const least = 1e-6 * sourceSlowness * sourceSlowness;
  for (let j = -half; j <= half; j += 2) {
    const rate = verticalSlowness(pairAt(slowness2, j), wenoSquare(slopes, j, least), leastCosine2);
    putPair(highRise, j, scale(weight, add(pairAt(highRise, j), scale(dz, rate))));
  }
}

function fillSlowness(out: usize, depth: f64): void {
  fillSquaredSlowness(out, splineLine, sourceX, step, half + 2, sourceZ + depth);
}

/** Computes both schemes' rise over dz, and returns their greatest gap among the nodes whose rays count. */
function tryStep(dz: f64): f64 {
  fillSlowness(slownessBottom, height + dz);
  fillSlowness(slownessMiddle, height + 0.5 * dz);
  const bytes = usize(2 * half + 2) << 3;
  memory.fill(lowRise - (usize(half) << 3), 0, bytes);
  memory.fill(highRise - (usize(half) << 3), 0, bytes);
  setSlopes(times, height);
  addEno(slownessTop, dz, 1);
  addWeno(slownessTop, dz, 1);
  setStageSlopes(lowRise, height + dz);
  addEno(slownessBottom, dz, 0.5);
  setStageSlopes(highRise, height + dz);
  addWeno(slownessBottom, dz, 0.25);
  setStageSlopes(highRise, height + 0.5 * dz);
  addWeno(slownessMiddle, dz, 2.0 / 3);
  let gap: f64 = 0;
  for (let j = 3 - half; j <= half - 3; j++) {
    if (at(steepest, j) < 0.8 * coneSlope && outsideBy(sourceX + j * step) <= 0)
      gap = greater(gap, abs(at(highRise, j) - at(lowRise, j)));
  }
  return gap;
}

/** Carries each ray's steepest slope and mean loss down a step, along the slopes of its middle. */
function carryAlongRays(dz: f64): void {
  for (let j = -half; j <= half; j++) {
    const across = 0.5 * (at(slopes, j - 1) + at(slopes, j));
    const slowness2 = at(slownessMiddle, j);
    const vertical = sqrt(greater(0.7 * leastCosine2 * slowness2, slowness2 - across * across));
    const tangent = across / vertical;
    const from = j - (tangent * dz) / step;
    // Half a step on, the same ray is half as far across from this node.
    put(stage, j, greater(linearAt(steepest, from), abs(tangent) * (1 - (0.5 * dz) / (height + dz))));
    if (!hasLoss()) continue;
    const share = min((dz * slowness2) / vertical / at(times, j), 1);
    const loss = lossAt(sourceX + 0.5 * (j + from) * step, sourceZ + height + 0.5 * dz);
    put(spare, j, (1 - share) * linearAt(meanLoss, from) + share * loss);
  }
  const start = usize(half) << 3;
  memory.copy(steepest - start, stage - start, 2 * start + 8);
  if (hasLoss()) memory.copy(meanLoss - start, spare - start, 2 * start + 8);
}

function acceptStep(dz: f64): void {
  for (let j = -half; j <= half; j += 2) putPair(times, j, add(pairAt(times, j), pairAt(highRise, j)));
  carryAlongRays(dz);
  deepen(height + dz);
  const swap = slownessTop;
  slownessTop = slownessBottom;
  slownessBottom = swap;
}

/** Marches to this height under the source. */
export function marchTo(target: f64): void {
  if (height < straightTo) startStraight(min(target, straightTo), FIRST_NODES);
  fillSlowness(slownessTop, height);
  while (height < target * (1 - 1e-12)) {
    const stable = (COURANT * step) / coneSlope;
    const dz = (target - height) / ceil((target - height) / stable);
    const allowed = tolerance * sourceSlowness * greater(height, FLOOR_SHARE * reach);
    const error = (tryStep(dz) * stable) / dz / allowed;
    let ratio: f64 = 0.5;
    if (error <= 1 || 2 * height > MOST_NODES * step) {
      acceptStep(dz);
      const canWiden = height >= 2 * FEWEST_NODES * step && 2 * step <= widestStep;
      // A cone that outgrows its arrays is coarsened whatever the error.
      ratio = (error * DEAD_BAND < 1 && canWiden) || height > 2.5 * MOST_NODES * step ? 2 : 1;
    }
    if (ratio === 1) continue;
    regrid(ratio);
    fillSlowness(slownessTop, height);
  }
}

/** For each offset k × spacing with |k| ≤ count: the time, its two derivatives, the steepest slope and the mean loss. */
export function sampleRow(out: usize, spacing: f64, count: i32): void {
  factorTimes();
  for (let k = -count; k <= count; k++) {
    const position = (k * spacing) / step;
    const slot = 5 * (k + count);
    interpolate(position);
    put(out, slot, time);
    put(out, slot + 1, slope);
    put(out, slot + 2, curvature);
    put(out, slot + 3, linearAt(steepest, position));
    put(out, slot + 4, linearAt(meanLoss, position));
  }
}
