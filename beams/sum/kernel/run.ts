// The innermost loop: a beam along a run of nodes, or of a trace's samples, is exp(a + bn + cn²). From one four
// values to the next it is multiplied by a ratio, and that ratio by a constant.
import {
  all,
  cosine,
  crossed,
  exponential,
  halfAngle,
  imaginaryPart,
  mulAdd,
  paired,
  realPart,
  reduced,
  sine,
} from '../../../src/numerics/kernel-parts/exponential/index';

/** Rounding grows as the square of a run's length, so a longer one is started anew. */
const LONGEST = 128;
const LANES = f32x4(0, 1, 2, 3);
/** For each channel: what it takes of the real and of the imaginary part. */
const WEIGHTS = memory.data(4 * 2 * 6, 16);

let channels = 1;
let channelBytes: usize = 0;
let cRe: f64 = 0;
let cIm: f64 = 0;
let turnRe = f32x4.splat(0);
let turnIm = f32x4.splat(0);

export function setChannels(count: i32, length: i32): void {
  channels = count;
  channelBytes = usize(length) << 2;
}

export function setWeights(channel: i32, ofReal: f64, ofImaginary: f64): void {
  store<f32>(WEIGHTS + 8 * channel, f32(ofReal));
  store<f32>(WEIGHTS + 8 * channel + 4, f32(ofImaginary));
}

export function setBend(re: f64, im: f64): void {
  cRe = re;
  cIm = im;
  const size = exponential(all(32 * re));
  const half = halfAngle(all(reduced(32 * im)));
  turnRe = realPart(size, sine(half), cosine(half));
  turnIm = imaginaryPart(size, sine(half), cosine(half));
}

function addShortRun(out: usize, count: i32, aRe: f64, aIm: f64, bRe: f64, bIm: f64): void {
  const size = exponential(mulAdd(mulAdd(all(cRe), LANES, all(bRe)), LANES, all(aRe)));
  const half = halfAngle(mulAdd(mulAdd(all(cIm), LANES, all(reduced(bIm))), LANES, all(reduced(aIm))));
  const sin = sine(half);
  const cos = cosine(half);
  let re = realPart(size, sin, cos);
  let im = imaginaryPart(size, sin, cos);
  const growth = exponential(mulAdd(all(8 * cRe), LANES, all(4 * bRe + 16 * cRe)));
  const halfStep = halfAngle(mulAdd(all(8 * cIm), LANES, all(reduced(4 * bIm + 16 * cIm))));
  const stepSin = sine(halfStep);
  const stepCos = cosine(halfStep);
  let ratioRe = realPart(growth, stepSin, stepCos);
  let ratioIm = imaginaryPart(growth, stepSin, stepCos);
  for (let left = count, address = out; left > 0; left -= 4, address += 16) {
    if (left < 4) {
      const isUsed = f32x4.lt(LANES, all(f64(left)));
      re = v128.and(re, isUsed);
      im = v128.and(im, isUsed);
    }
    for (let channel = 0, place = address; channel < channels; channel++, place += channelBytes) {
      const weights = WEIGHTS + 8 * channel;
      const value = paired(v128.load32_splat(weights), re, v128.load32_splat(weights + 4), im);
      v128.store(place, f32x4.add(v128.load(place), value));
    }
    const nextRe = crossed(re, ratioRe, im, ratioIm);
    im = paired(re, ratioIm, im, ratioRe);
    re = nextRe;
    const nextRatioRe = crossed(ratioRe, turnRe, ratioIm, turnIm);
    ratioIm = paired(ratioRe, turnIm, ratioIm, turnRe);
    ratioRe = nextRatioRe;
  }
}

/** Adds the values for n = from to from + count − 1 at `out`. It may add 0 to three more places. */
export function addRun(out: usize, from: f64, count: i32, aRe: f64, aIm: f64, bRe: f64, bIm: f64): void {
  for (let done = 0; done < count; done += LONGEST) {
    const n = from + f64(done);
    addShortRun(
      out + (usize(done) << 2),
      min(count - done, LONGEST),
      aRe + n * (bRe + n * cRe),
      aIm + n * (bIm + n * cIm),
      bRe + 2 * n * cRe,
      bIm + 2 * n * cIm,
    );
  }
}
