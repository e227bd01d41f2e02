// Marches a line of times outward: a circle by its radius, or a row by its depth. The slope u of the
// times along the line obeys ∂u/∂r = ∂F/∂θ, with F = √(s² − u²/r²), which is (3.7), or the same without
// r, which is (3.3). Times and fluxes sit on faces, and slopes between them.
import { isInModel, slownessAt } from './model';

/** At `reach`, a face lies at its base plus `reach` times its direction. */
@unmanaged
export class Face {
  baseX: f64;
  baseZ: f64;
  directionX: f64;
  directionZ: f64;
  time: f64;
  /** The time at the end of the step before. */
  lastTime: f64;
  /** The difference of times from this face to the next. */
  rise: f64;
  flux: f64;
}

const FACE_BYTES = 64;
/** A ray has turned when the square of its sine to the marching direction is beyond this. */
const TURNED: f64 = 0.9999;
/** Outside the model, where times only have to be late enough, rays are held to this. */
const HELD_OUTSIDE: f64 = 0.96;
const COURANT: f64 = 0.5;

let faces: usize = 0;
export let faceCount = 0;
/** The last face is followed by the first. */
let isClosed = false;
let isPolar = false;
/** Between faces: an angle, or a length. */
export let pitch: f64 = 1;
let reach: f64 = 0;
let steepest: f64 = 0;

export function faceAt(index: i32): Face {
  return changetype<Face>(faces + index * FACE_BYTES);
}

export function setLine(address: usize, count: i32, closed: bool, polar: bool, between: f64): void {
  faces = address;
  faceCount = count;
  isClosed = closed;
  isPolar = polar;
  pitch = between;
}

function width(): f64 {
  return isPolar ? reach * pitch : pitch;
}

/**
 * Engquist and Osher's flux (3.10), with the face's own slowness in both of its parts. At an open end
 * nothing flows in. `weight` times the new flux is added to the times. Returns a face whose ray has turned, or −1.
 */
function updateFluxes(weight: f64): i32 {
  const perWidth = 1 / width();
  let before = isClosed ? faceAt(faceCount - 1).rise : 0;
  let tangent2: f64 = 0;
  for (let index = 0; index < faceCount; index++) {
    const face = faceAt(index);
    const x = face.baseX + reach * face.directionX;
    const z = face.baseZ + reach * face.directionZ;
    const slowness = slownessAt(x, z);
    const fromBefore = (max(before, 0) * perWidth) / slowness;
    const fromAfter = (min(face.rise, 0) * perWidth) / slowness;
    const limit = isInModel(x, z) ? 1.0 : HELD_OUTSIDE;
    const before2 = min(fromBefore * fromBefore, limit);
    const after2 = min(fromAfter * fromAfter, limit);
    const sine2 = max(before2, after2);
    if (sine2 > TURNED) return index;
    tangent2 = max(tangent2, sine2 / (1 - sine2));
    face.flux = slowness * (sqrt(1 - before2) + sqrt(1 - after2) - 1);
    face.time += weight * face.flux;
    before = face.rise;
  }
  steepest = sqrt(tangent2);
  return -1;
}

function nextOf(index: i32): Face {
  return faceAt(index + 1 < faceCount ? index + 1 : isClosed ? 0 : index);
}

/** The faces must hold their times at this reach. Returns a face whose ray has turned, or −1. */
export function startLine(start: f64): i32 {
  reach = start;
  for (let index = 0; index < faceCount; index++)
    faceAt(index).rise = nextOf(index).time - faceAt(index).time;
  return updateFluxes(0);
}

/** In as many partial steps as stability needs. Times follow by the trapezoidal rule. Returns a face whose ray has turned, or −1. */
export function advanceTo(end: f64): i32 {
  for (let index = 0; index < faceCount; index++) faceAt(index).lastTime = faceAt(index).time;
  while (reach < end) {
    const parts = max(1, ceil(((end - reach) * steepest) / (COURANT * width())));
    const step = (end - reach) / parts;
    for (let index = 0; index < faceCount; index++) {
      const face = faceAt(index);
      face.rise += step * (nextOf(index).flux - face.flux);
      face.time += 0.5 * step * face.flux;
    }
    reach = parts === 1 ? end : reach + step;
    const turned = updateFluxes(0.5 * step);
    if (turned >= 0) return turned;
  }
  return -1;
}
