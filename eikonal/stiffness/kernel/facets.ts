// The least time through one facet of the stencil: a face by (39), an edge or a vertex by (38).
import { guessSlowness, lastStep, minimiseOnSegment, minimum } from '../../elastic/kernel/segment';
import { evaluate } from '../../elastic/kernel/surface';
import { wave } from '../../elastic/kernel/wave';
import { differentiate, isKnown } from './differences';
import { Slot } from './front';
import { cornerOf, shareOf, Vertex, vertexAt } from './lattice';

@unmanaged
export class Arrival {
  /** w at the node, and the slowness. */
  value: f64;
  x: f64;
  y: f64;
  z: f64;
  /** The group velocity is the sum of the facet's vertices times these. */
  firstShare: f64;
  secondShare: f64;
  thirdShare: f64;
  first: i32;
  second: i32;
  third: i32;
  /** A face that holds the facet. */
  face: i32;
}

export const ARRIVAL_BYTES = 80;

/** What `solveFace` returns if it names no face to try next. */
export const FOUND = -1;
export const NO_ROOT = -2;
/** A ray this far outside a face counts as inside. The time then errs by about its square. */
const RIM: f64 = 1e-5;

export function copyArrival(to: Arrival, from: Arrival): void {
  for (let offset = 0; offset < ARRIVAL_BYTES; offset += 16)
    v128.store(changetype<usize>(to) + offset, v128.load(changetype<usize>(from) + offset));
}

/** The w that the neighbour gives for a plane wave of the arrival's slowness. A facet with it is better only if this is less. */
export function planeValue(vertex: Vertex, arrival: Arrival): f64 {
  return (vertex.known + arrival.x * vertex.x + arrival.y * vertex.y + arrival.z * vertex.z) / vertex.weight;
}

/**
 * The three differences fix p as a linear function of w, and Newton's method finds the larger w with
 * √G(p) = 1. If its ray comes through the face, `result` is set. If not, returns the face on the ray's side.
 */
export function solveFace(slot: Slot, face: i32, start: f64, result: Arrival): i32 {
  const a = cornerOf(face, 0);
  const b = cornerOf(face, 1);
  const c = cornerOf(face, 2);
  const u = vertexAt(a.vertex);
  const v = vertexAt(b.vertex);
  const w = vertexAt(c.vertex);
  if (!(isKnown(slot, u) && isKnown(slot, v) && isKnown(slot, w))) return NO_ROOT;
  differentiate(slot, u);
  differentiate(slot, v);
  differentiate(slot, w);
  const stepX = u.weight * a.dualX + v.weight * b.dualX + w.weight * c.dualX;
  const stepY = u.weight * a.dualY + v.weight * b.dualY + w.weight * c.dualY;
  const stepZ = u.weight * a.dualZ + v.weight * b.dualZ + w.weight * c.dualZ;
  const alongU = u.weight * start - u.known;
  const alongV = v.weight * start - v.known;
  const alongW = w.weight * start - w.known;
  let x = alongU * a.dualX + alongV * b.dualX + alongW * c.dualX;
  let y = alongU * a.dualY + alongV * b.dualY + alongW * c.dualY;
  let z = alongU * a.dualZ + alongV * b.dualZ + alongW * c.dualZ;
  let value = start;
  const settled2 = (0.1 * lastStep * lastStep) / (stepX * stepX + stepY * stepY + stepZ * stepZ);
  for (let pass = 0; ; pass++) {
    evaluate(x, y, z, false);
    const rate = wave.rayX * stepX + wave.rayY * stepY + wave.rayZ * stepZ;
    // √G is convex, so once it falls with w, the line has missed the surface.
    if (!(rate > 0) || pass === 30) return NO_ROOT;
    const change = (sqrt(wave.squared) - wave.squared) / rate;
    value += change;
    x += change * stepX;
    y += change * stepY;
    z += change * stepZ;
    if (change * change <= settled2 * (x * x + y * y + z * z)) break;
  }

  const onU = shareOf(a, wave.rayX, wave.rayY, wave.rayZ);
  const onV = shareOf(b, wave.rayX, wave.rayY, wave.rayZ);
  const onW = shareOf(c, wave.rayX, wave.rayY, wave.rayZ);
  const least = min(onU, min(onV, onW));
  if (least < -RIM * (onU + onV + onW)) return least === onU ? a.across : least === onV ? b.across : c.across;
  result.value = value;
  result.x = x;
  result.y = y;
  result.z = z;
  result.first = a.vertex;
  result.second = b.vertex;
  result.third = c.vertex;
  result.firstShare = max(0, onU);
  result.secondShare = max(0, onV);
  result.thirdShare = max(0, onW);
  result.face = face;
  return FOUND;
}

/**
 * Over the edge between two vertices whose differences are taken, or over one vertex given twice. Dividing
 * each vertex by its weight brings it to the first-order form. The slowness of `result` is the first guess.
 */
export function solveEdge(first: i32, second: i32, face: i32, result: Arrival): void {
  const u = vertexAt(first);
  const v = vertexAt(second);
  const overU = 1 / u.weight;
  const overV = 1 / v.weight;
  const x = overU * u.x;
  const y = overU * u.y;
  const z = overU * u.z;
  guessSlowness(result.x, result.y, result.z);
  const rise = overV * v.known - overU * u.known;
  result.value =
    overU * u.known + minimiseOnSegment(x, y, z, overV * v.x - x, overV * v.y - y, overV * v.z - z, rise);
  const share = minimum.share;
  result.x = minimum.x;
  result.y = minimum.y;
  result.z = minimum.z;
  result.first = share === 1 ? second : first;
  result.second = share === 0 ? first : second;
  result.third = result.first;
  result.firstShare = ((1 - share) * overU) / minimum.time;
  result.secondShare = (share * overV) / minimum.time;
  result.thirdShare = 0;
  result.face = face;
}
