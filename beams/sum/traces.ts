// Sums beams at receivers as they pass, with no grid.
import { forEachIndex, type KernelArray, type Point } from '../../src/index.js';
import { type Beam, blankBeam, setCovariance } from '../beam.js';
import { type Span, wallSign } from '../frame.js';
import { DEPTH, RECORD, SHARPNESS, WAVENUMBER } from '../layout.js';
import type { Rider } from '../motion/rider.js';
import { type Machine, OVERRUN } from './machine.js';

/** Samples from `first` to `end` − 1, at multiples of the step. */
export interface Samples {
  readonly timeStep: number;
  readonly first: number;
  readonly end: number;
}

/** A part of a passage is this many of the beam's standard lengths. */
const PART = 1.5;

/** Twice how far a step strays from even motion along its chord. */
function straying({ stepper, speed }: Rider): number {
  let square = 0;
  for (let axis = 0; axis < speed.variables; axis++)
    square += (stepper.rateAfter[axis] - stepper.rateBefore[axis]) ** 2;
  return (Math.sqrt(square) * stepper.step) / 4;
}

/** A receiver's copies along one axis, out to a distance from the frame: a position and a sign for each. */
function copiesAlong(span: Span, place: number, margin: number): number[][] {
  const { period, extent, sides } = span;
  const [low, high] = [0, 1].map((side) => wallSign(span, side));
  const images = [
    [place, 1],
    [-place, low],
    [2 * extent - place, low === high ? 0 : high],
    [2 * extent + place, low === high ? 0 : low * high],
  ];
  const turns = sides.includes('absorbing') ? 0 : Math.ceil(margin / period) + 1;
  return images.flatMap(([position, sign]) =>
    Array.from({ length: sign === 0 ? 0 : 2 * turns + 1 }, (_, nth) => [
      position + (nth - turns) * period,
      sign,
    ]).filter(([copy]) => copy > -margin && copy < extent + margin),
  );
}

export class TraceSum {
  private readonly machine: Machine;
  private readonly spans: readonly Span[];
  /** In the frame's positions. */
  private readonly receivers: readonly Point[];
  private readonly components: number;
  /** Three records, which the start, the middle and the end of a part take in turn. */
  private readonly knots: KernelArray<Float64Array>;
  private readonly listeners = new Map<number, { address: number; count: number }>();
  private readonly beam = blankBeam();
  private readonly covariance = new Float64Array(9);
  private view: Float64Array = new Float64Array(0);
  private heard: Float64Array = new Float64Array(0);
  private sums: KernelArray<Float32Array>;
  private samples!: Samples;
  private finish!: (beam: Beam) => Beam;
  private margin = 0;
  /** The beam's greatest reach and its least standard duration, at the ends of the step. */
  private reach = Number.NaN;
  private duration = Number.NaN;

  constructor(machine: Machine, spans: readonly Span[], receivers: readonly Point[], components: number) {
    this.machine = machine;
    this.spans = spans;
    this.receivers = receivers;
    this.components = components;
    this.knots = machine.arena.allocate(Float64Array, 3 * RECORD);
    this.sums = machine.arena.allocate(Float32Array, 0);
  }

  /** `finish` gives a beam its last touch before it is summed. */
  start(samples: Samples, finish: (beam: Beam) => Beam): void {
    const length = this.receivers.length * this.components * (samples.end - samples.first) + OVERRUN;
    if (this.sums.view().length < length) this.sums = this.machine.arena.allocate(Float32Array, 2 * length);
    this.sums.view().fill(0, 0, length);
    this.samples = samples;
    this.finish = finish;
    this.margin = 0;
  }

  /** For each receiver and component in turn, its samples. */
  take(): Float32Array {
    return this.sums
      .view()
      .slice(0, this.receivers.length * this.components * (this.samples.end - this.samples.first));
  }

  /** Adds a share of the rider's step. */
  follow(rider: Rider, fraction: number): void {
    const { kernel } = this.machine;
    const { timeStep, first, end } = this.samples;
    const length = fraction * rider.stepper.step;
    this.reach = 0;
    this.duration = Number.POSITIVE_INFINITY;
    this.measure(rider, 0, 0);
    this.measure(rider, fraction, 2);
    const reach = this.reach + straying(rider);
    this.listenOutTo(reach + length * rider.speed.value);
    this.refreshViews();
    kernel.findHeard(this.addressOf(0), this.addressOf(2), reach);
    const parts = Math.ceil(length / (PART * this.duration));
    const firstPart = Math.max(0, Math.floor(parts * this.heard[0]));
    const endPart = Math.min(parts, Math.ceil(parts * this.heard[1]));
    if (endPart <= firstPart) return;
    if (firstPart > 0) this.put(rider, (fraction * firstPart) / parts, 0);
    kernel.setTraces(this.sums.address, this.components, end - first);
    const sampleAt = (part: number): number => (rider.time + (length * part) / parts) / timeStep;
    for (let part = firstPart, start = 0; part < endPart; part++, start = 2 - start) {
      this.put(rider, (fraction * (part + 0.5)) / parts, 1);
      this.put(rider, (fraction * (part + 1)) / parts, 2 - start);
      // A part has the samples after its start, up to its end.
      const from = Math.max(first, Math.floor(sampleAt(part) + 1e-6) + 1);
      const to = Math.min(end, Math.floor(sampleAt(part + 1) + 1e-6) + 1);
      if (to > from)
        kernel.addPassage(
          this.addressOf(start),
          this.addressOf(1),
          this.addressOf(2 - start),
          length / parts / timeStep / 2,
          from - first,
          to - from,
          from - sampleAt(part + 0.5),
        );
    }
  }

  private addressOf(slot: number): number {
    return this.knots.address + 8 * RECORD * slot;
  }

  /** They are void once the memory has grown. */
  private refreshViews(): void {
    if (this.view.length > 0) return;
    const { memory, HEARD } = this.machine.kernel;
    this.view = this.knots.view();
    this.heard = new Float64Array(memory.buffer, HEARD.value, 2);
  }

  private put(rider: Rider, fraction: number, slot: number): void {
    rider.read(fraction, this.beam);
    this.refreshViews();
    this.view.set(this.finish(this.beam), RECORD * slot);
  }

  private measure(rider: Rider, fraction: number, slot: number): void {
    const { beam, covariance } = this;
    this.put(rider, fraction, slot);
    setCovariance(beam, covariance);
    let form = 0;
    let square = 0;
    let variance = 0;
    for (let i = 3 - this.spans.length; i < 3; i++) {
      // No eigenvalue is above the greatest sum of a row.
      variance = Math.max(
        variance,
        Math.abs(covariance[3 * i]) + Math.abs(covariance[3 * i + 1]) + Math.abs(covariance[3 * i + 2]),
      );
      square += beam[WAVENUMBER + i] ** 2;
      for (let j = 0; j < 3; j++)
        form += beam[WAVENUMBER + i] * beam[SHARPNESS + 3 * i + j] * beam[WAVENUMBER + j];
    }
    this.reach = Math.max(this.reach, Math.sqrt(2 * beam[DEPTH] * variance));
    this.duration = Math.min(this.duration, Math.sqrt(square / form) / rider.speed.value);
  }

  /** Gives the kernel the receivers with their images in walls and periods, out to at least this distance. */
  private listenOutTo(distance: number): void {
    if (distance <= this.margin) return;
    const { spans, machine } = this;
    const margin = 2 ** Math.ceil(Math.log2(distance));
    if (!this.listeners.has(margin)) {
      const rows: number[] = [];
      for (const [nth, receiver] of this.receivers.entries()) {
        const copies = spans.map((span, axis) => copiesAlong(span, receiver[axis], margin));
        forEachIndex(
          copies.map(({ length }) => length),
          (indices) => {
            const chosen = indices.map((index, axis) => copies[axis][index]);
            rows.push(
              ...[0, 0, ...chosen.map(([place]) => place)].slice(-3),
              chosen.reduce((all, [, sign]) => all * sign, 1),
              nth,
            );
          },
        );
      }
      this.listeners.set(margin, {
        address: machine.arena.copy(Float64Array, rows).address,
        count: rows.length / 5,
      });
    }
    const { address, count } = this.listeners.get(margin) as { address: number; count: number };
    machine.kernel.setListeners(address, count);
    this.margin = margin;
  }
}
