// One thread's work: it turns packets into beams, flies them, and sums them.
import { dot, type Point, unit } from '../src/index.js';
import { type Beam, blankBeam, MOST_DEPTH, settle } from './beam.js';
import { type Span, wallSign } from './frame.js';
import {
  AMPLITUDE,
  AMPLITUDE_IM,
  DEPTH,
  ENERGY,
  MODE,
  POSITION,
  SHARPNESS,
  TIME,
  WAVENUMBER,
  WIDEST,
} from './layout.js';
import { Flight, type FlightPlan, type Watcher } from './motion/flight.js';
import type { Packets } from './packets/selection.js';
import { Machine } from './sum/machine.js';
import { type Tile, TileSum } from './sum/tiles.js';
import { type Samples, TraceSum } from './sum/traces.js';

export interface CourierPlan extends FlightPlan {
  /** In the frame's positions. */
  readonly receivers: readonly Point[];
  /** In a solid, a packet may have three more components: those of u_t/(|k| × this speed). */
  readonly rateSpeed: number;
}

export interface Errand {
  readonly boxes: readonly Packets[];
  /** The energy of a packet that is just worth following. */
  readonly least: number;
  readonly from: number;
  readonly to: number;
  /** If the packets have a second amplitude, the time after `from` that it is for. */
  readonly correctedFor?: number;
  readonly samples?: Samples;
}

export interface Delivery {
  readonly tiles: readonly Tile[];
  readonly traces?: Float32Array;
  readonly beams: number;
  readonly lost: number;
}

/** A beam ends this many nepers under the height at which it would have been dropped. */
const TAIL = 3;
/** A beam is split at this many times its first variance. */
const SWELLING = 9;
/** No beam comes in from this share of a margin. */
const OUTER_MARGIN = 1 / 3;

/** The transform is periodic, so a wave that leaves by one side has faint packets that would come in by the other. */
function isWrapped({ sides, inner, extent }: Span, position: number, wavenumber: number): boolean {
  if (wavenumber > 0) return sides[0] === 'absorbing' && position < OUTER_MARGIN * inner[0];
  return sides[1] === 'absorbing' && extent - position < OUTER_MARGIN * (extent - inner[1]);
}

export class Courier {
  private readonly plan: CourierPlan;
  private readonly flight: Flight;
  private readonly tiles: TileSum;
  private readonly traces: TraceSum;
  private readonly packet = blankBeam();
  private readonly beam = blankBeam();

  constructor(plan: CourierPlan) {
    const [machine, components] = [new Machine(), plan.terrain.speeds.length > 1 ? 3 : 1];
    this.plan = plan;
    this.flight = new Flight(plan);
    this.tiles = new TileSum(machine, plan.spans, plan.scale, components);
    this.traces = new TraceSum(machine, plan.spans, plan.receivers, components);
  }

  deliver({ boxes, least, from, to, correctedFor, samples }: Errand): Delivery {
    const { flight, tiles, traces, packet } = this;
    const finish = (beam: Beam): Beam => {
      if (correctedFor) settle(beam, (beam[TIME] - from) / correctedFor);
      return beam;
    };
    const watcher: Watcher = {
      land: (beam) => tiles.add(finish(beam)),
      follow: samples && ((rider, fraction) => traces.follow(rider, fraction)),
    };
    let beams = 0;
    const launch = (beam: Beam, energyUnit: number): void => {
      let size = 0;
      for (let part = AMPLITUDE; part < AMPLITUDE_IM + 3; part++) size += beam[part] ** 2;
      beam[ENERGY] = size * energyUnit;
      beam[DEPTH] = Math.min(TAIL + Math.log(beam[ENERGY] / least) / 2, MOST_DEPTH);
      flight.fly(beam, to, watcher);
      beams++;
    };
    if (samples) traces.start(samples, finish);
    flight.lost = 0;
    packet[TIME] = from;
    for (const box of boxes) {
      const width = box.coefficients.length / box.places.length;
      const energyUnit = box.energyUnit / box.height ** 2;
      this.takeShape(box);
      for (let nth = 0; nth < box.places.length; nth++) {
        const height = box.height * this.takePlace(box.lattice, box.places[nth]);
        if (height === 0) continue;
        if (this.flight.riders.length === 1) {
          for (let part = 0; part < width; part++)
            packet[(part % 2 === 0 ? AMPLITUDE : AMPLITUDE_IM) + (part >> 1)] =
              height * box.coefficients[width * nth + part];
          launch(packet, energyUnit);
        } else
          for (const mode of [0, 1])
            launch(
              this.modeOf(mode, box.coefficients.subarray(width * nth, width * (nth + 1)), height),
              energyUnit,
            );
      }
    }
    return { tiles: tiles.take(), traces: samples && traces.take(), beams, lost: flight.lost };
  }

  private takeShape({ wavenumber, sharpness }: Packets): void {
    const { packet } = this;
    const first = 3 - wavenumber.length;
    packet.set(wavenumber, WAVENUMBER + first);
    for (const [axis, part] of sharpness.entries()) packet[SHARPNESS + 4 * (first + axis)] = part;
    if (['split', 'sharpen'].includes(this.plan.reinitialise)) packet[WIDEST] = SWELLING / sharpness[0];
  }

  /** Returns the packet's weight: 0 in a mirror image, which is summed as one, and a half on the wall itself. */
  private takePlace(lattice: readonly number[], place: number): number {
    const { packet, plan } = this;
    let weight = 1;
    for (let axis = lattice.length - 1, rest = place; axis >= 0; rest = Math.floor(rest / lattice[axis--])) {
      const span = plan.spans[axis];
      const position = ((rest % lattice[axis]) * span.period) / lattice[axis];
      const beyond = position / span.extent - 1;
      packet[POSITION + 3 - lattice.length + axis] = position;
      if (isWrapped(span, position, packet[WAVENUMBER + 3 - lattice.length + axis])) return 0;
      if (wallSign(span, 0) === 0 && wallSign(span, 1) === 0) continue;
      if (beyond > 1e-12) return 0;
      if (position === 0 || beyond > -1e-12) weight /= 2;
      packet[POSITION + 3 - lattice.length + axis] = Math.min(position, span.extent);
    }
    return weight;
  }

  /** The P or the S part of a packet (3.7 to 3.9), and of that the branch that moves along its wavenumber (3.10). */
  private modeOf(mode: number, coefficients: Float32Array, height: number): Beam {
    const { beam, packet } = this;
    const normal = unit([...packet.subarray(WAVENUMBER, WAVENUMBER + 3)]);
    const byRate =
      coefficients.length > 6 ? this.plan.rateSpeed / this.flight.riders[mode].speedAt(packet).value : 0;
    beam.set(packet);
    beam[MODE] = mode;
    for (const part of [0, 1]) {
      const whole = [0, 2, 4].map(
        (at) =>
          height *
          (coefficients[at + part] + (byRate && (2 * part - 1) * byRate * coefficients[7 + at - part])),
      );
      const along = dot(whole, normal);
      beam.set(
        whole.map((value, axis) => (mode === 0 ? along * normal[axis] : value - along * normal[axis])),
        AMPLITUDE + 3 * part,
      );
    }
    return beam;
  }
}
