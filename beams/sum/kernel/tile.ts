// Adds a beam, less a carrier wave, to the nodes of a periodic tile that lie in the ellipsoid of its support.
import { at, put } from '../../../src/numerics/kernel-parts/index';
import { AMPLITUDE, AMPLITUDE_IM, CURVATURE, DEPTH, POSITION, SHARPNESS, WAVENUMBER } from '../../layout';
import { gainAt, phaseAt } from './exponent';
import { addRun, setBend, setChannels, setWeights } from './run';

/** For each axis: the count of nodes, their step, the carrier's wavenumber, and the first and last index to fill. */
const AXES = memory.data(8 * 15, 16);
const COUNT = 0;
const STEP = 3;
const CARRIER = 6;
const FIRST = 9;
const LAST = 12;

let tile: usize = 0;
let components = 1;

export function setTileAxis(axis: i32, count: f64, step: f64, carrier: f64, first: f64, last: f64): void {
  put(AXES, COUNT + axis, count);
  put(AXES, STEP + axis, step);
  put(AXES, CARRIER + axis, carrier);
  put(AXES, FIRST + axis, first);
  put(AXES, LAST + axis, last);
}

/** It holds the real and then the imaginary part of each component, each of `length` numbers. */
export function setTile(address: usize, componentCount: i32, length: i32): void {
  tile = address;
  components = componentCount;
  setChannels(2 * componentCount, length);
}

function firstIndex(axis: i32, position: f64): i32 {
  return i32(max(ceil(position / at(AXES, STEP + axis)), at(AXES, FIRST + axis)));
}

function lastIndex(axis: i32, position: f64): i32 {
  return i32(min(floor(position / at(AXES, STEP + axis)), at(AXES, LAST + axis)));
}

function wrapped(axis: i32, index: i32): i32 {
  const count = i32(at(AXES, COUNT + axis));
  if (u32(index) < u32(count)) return index;
  const rest = index % count;
  return rest < 0 ? rest + count : rest;
}

/** x and y are from the beam's centre, and `lag` is the carrier's phase there. */
function addRow(beam: usize, row: usize, x: f64, y: f64, depthLeft: f64, lag: f64): void {
  const zz = at(beam, SHARPNESS + 8);
  const pull = x * at(beam, SHARPNESS + 2) + y * at(beam, SHARPNESS + 5);
  const middle = at(beam, POSITION + 2) - pull / zz;
  const reach = sqrt(max(0, (2 * depthLeft) / zz));
  const first = firstIndex(2, middle - reach);
  const count = lastIndex(2, middle + reach) - first + 1;
  const step = at(AXES, STEP + 2);
  const carrier = at(AXES, CARRIER + 2);
  const z = f64(first) * step - at(beam, POSITION + 2);
  const bending = x * at(beam, CURVATURE + 2) + y * at(beam, CURVATURE + 5) + z * at(beam, CURVATURE + 8);
  const aRe = gainAt(beam, x, y, z);
  const aIm = phaseAt(beam, x, y, z) - lag - carrier * f64(first) * step;
  const bRe = -step * (pull + z * zz);
  const bIm = step * (at(beam, WAVENUMBER + 2) + bending - carrier);
  for (let done = 0, node = wrapped(2, first); done < count; node = 0) {
    const length = min(count - done, i32(at(AXES, COUNT + 2)) - node);
    addRun(row + (usize(node) << 2), f64(done), length, aRe, aIm, bRe, bIm);
    done += length;
  }
}

export function addToTile(beam: usize): void {
  for (let component = 0; component < components; component++) {
    const re = at(beam, AMPLITUDE + component);
    const im = at(beam, AMPLITUDE_IM + component);
    setWeights(2 * component, re, -im);
    setWeights(2 * component + 1, im, re);
  }
  const zz = at(beam, SHARPNESS + 8);
  const halfSquare = 0.5 * at(AXES, STEP + 2) * at(AXES, STEP + 2);
  setBend(-halfSquare * zz, halfSquare * at(beam, CURVATURE + 8));
  // Im M with z eliminated, and then with y too.
  const xy = at(beam, SHARPNESS + 1) - (at(beam, SHARPNESS + 2) * at(beam, SHARPNESS + 5)) / zz;
  const yy = at(beam, SHARPNESS + 4) - (at(beam, SHARPNESS + 5) * at(beam, SHARPNESS + 5)) / zz;
  const xx = at(beam, SHARPNESS) - (at(beam, SHARPNESS + 2) * at(beam, SHARPNESS + 2)) / zz - (xy * xy) / yy;
  const depth = at(beam, DEPTH);
  const reach = sqrt((2 * depth) / xx);
  const rowBytes = usize(at(AXES, COUNT + 2)) << 2;
  const lastPlane = lastIndex(0, at(beam, POSITION) + reach);
  for (let i = firstIndex(0, at(beam, POSITION) - reach); i <= lastPlane; i++) {
    const planeAt = f64(i) * at(AXES, STEP);
    const x = planeAt - at(beam, POSITION);
    const inPlane = max(0, depth - 0.5 * xx * x * x);
    const middle = (-x * xy) / yy;
    const width = sqrt((2 * inPlane) / yy);
    const plane = tile + usize(wrapped(0, i)) * usize(at(AXES, COUNT + 1)) * rowBytes;
    const lastRow = lastIndex(1, at(beam, POSITION + 1) + middle + width);
    for (let j = firstIndex(1, at(beam, POSITION + 1) + middle - width); j <= lastRow; j++) {
      const rowAt = f64(j) * at(AXES, STEP + 1);
      const y = rowAt - at(beam, POSITION + 1);
      const lag = planeAt * at(AXES, CARRIER) + rowAt * at(AXES, CARRIER + 1);
      addRow(
        beam,
        plane + usize(wrapped(1, j)) * rowBytes,
        x,
        y,
        inPlane - 0.5 * yy * (y - middle) * (y - middle),
        lag,
      );
    }
  }
}
