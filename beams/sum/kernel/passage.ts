// Adds a short part of a beam's passage to the traces. At a receiver the beam's exponent is a slow function of
// time, which is taken as the parabola through its values at the part's start, middle and end.
import { at, put } from '../../../src/numerics/kernel-parts/index';
import { AMPLITUDE, AMPLITUDE_IM, DEPTH, GAIN, POSITION } from '../../layout';
import { gainAt, phaseAt } from './exponent';
import { addRun, setBend, setChannels, setWeights } from './run';

/** Receivers and their images: x, y, z, the sign, and the receiver's number. */
const LISTENER_BYTES = 8 * 5;

let listeners: usize = 0;
let listenersEnd: usize = 0;
let traces: usize = 0;
let components = 1;
let samples = 0;

export function setListeners(address: usize, count: i32): void {
  listeners = address;
  listenersEnd = address + usize(count) * LISTENER_BYTES;
}

/** For each receiver, a trace for each component. */
export function setTraces(address: usize, componentCount: i32, sampleCount: i32): void {
  traces = address;
  components = componentCount;
  samples = sampleCount;
  setChannels(componentCount, sampleCount);
}

function offset(listener: usize, beam: usize, axis: i32): f64 {
  return at(listener, axis) - at(beam, POSITION + axis);
}

function gainFor(listener: usize, beam: usize): f64 {
  return gainAt(beam, offset(listener, beam, 0), offset(listener, beam, 1), offset(listener, beam, 2));
}

function phaseFor(listener: usize, beam: usize): f64 {
  return phaseAt(beam, offset(listener, beam, 0), offset(listener, beam, 1), offset(listener, beam, 2));
}

/** The least and the greatest share of the chord between two beams' centres at which a listener is within reach. */
export const HEARD = memory.data(16, 16);

export function findHeard(start: usize, end: usize, reach: f64): void {
  const x = at(end, POSITION) - at(start, POSITION);
  const y = at(end, POSITION + 1) - at(start, POSITION + 1);
  const z = at(end, POSITION + 2) - at(start, POSITION + 2);
  const perSquare = 1 / (x * x + y * y + z * z);
  let first: f64 = 2;
  let last: f64 = -1;
  for (let listener = listeners; listener < listenersEnd; listener += LISTENER_BYTES) {
    const u = offset(listener, start, 0);
    const v = offset(listener, start, 1);
    const w = offset(listener, start, 2);
    const share = (u * x + v * y + w * z) * perSquare;
    const half = sqrt((reach * reach - u * u - v * v - w * w) * perSquare + share * share);
    // Out of reach of the whole line, that is NaN.
    if (!(share + half >= 0 && share - half <= 1)) continue;
    first = min(first, share - half);
    last = max(last, share + half);
  }
  put(HEARD, 0, first);
  put(HEARD, 1, last);
}

/** The three records are `halfSpan` samples apart. It fills `count` samples from `first`, which is `lead` after the middle. */
export function addPassage(
  start: usize,
  middle: usize,
  end: usize,
  halfSpan: f64,
  first: i32,
  count: i32,
  lead: f64,
): void {
  const faintest = at(middle, GAIN) - at(middle, DEPTH);
  const perSpan = 0.5 / halfSpan;
  const perSquare = perSpan / halfSpan;
  for (let listener = listeners; listener < listenersEnd; listener += LISTENER_BYTES) {
    const gain = gainFor(listener, middle);
    if (gain < faintest) continue;
    const sign = at(listener, 3);
    for (let component = 0; component < components; component++)
      setWeights(
        component,
        sign * at(middle, AMPLITUDE + component),
        -sign * at(middle, AMPLITUDE_IM + component),
      );
    const phase = phaseFor(listener, middle);
    const gainBefore = gainFor(listener, start) - gain;
    const gainAfter = gainFor(listener, end) - gain;
    const phaseBefore = phaseFor(listener, start) - phase;
    const phaseAfter = phaseFor(listener, end) - phase;
    setBend(perSquare * (gainAfter + gainBefore), perSquare * (phaseAfter + phaseBefore));
    const out = traces + (usize(i32(at(listener, 4)) * components * samples + first) << 2);
    addRun(
      out,
      lead,
      count,
      gain,
      phase,
      perSpan * (gainAfter - gainBefore),
      perSpan * (phaseAfter - phaseBefore),
    );
  }
}
