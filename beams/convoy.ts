// Carries a field from one time to another by beams: transform, fly, sum. The field is the forward branch u⁺ of
// the wave u = 2 Re u⁺, on the frame's padded grid. Each of its packets moves along its own wavenumber.
import { norm, type Point, type PoolOptions } from '../src/index.js';
import { type ComplexArray, fft, inverseFft } from '../src/numerics/fft/index.js';
import { Team } from '../src/team/index.js';
import { type Clock, checkTraceSize, type Provenance, spreadOf } from '../waves/index.js';
import { Courier, type CourierPlan, type Delivery, type Errand } from './courier.js';
import { type Frame, originalOf } from './frame.js';
import { type Material, readerOn, terrainOf } from './motion/terrain.js';
import { Correction } from './packets/correction.js';
import { type Packets, type Selection, selectPackets } from './packets/selection.js';
import { Tiling } from './packets/tiling.js';
import { type BeamReport, type BeamSettings, provenanceOf } from './settings.js';
import { addTile } from './sum/tiles.js';

/** Tasks hold about this many packets. That does not depend on the threads, and so nor do the results. */
const PACKETS_IN_ERRAND = 3000;
/** A ray's step may shift the shortest wave by this many radians. */
const PHASE_ERROR = 0.01;

function inErrands(boxes: readonly Packets[]): Packets[][] {
  const errands: Packets[][] = [];
  let count = PACKETS_IN_ERRAND;
  for (const box of boxes) {
    if (count >= PACKETS_IN_ERRAND) {
      errands.push([]);
      count = 0;
    }
    errands[errands.length - 1].push(box);
    count += box.places.length;
  }
  return errands;
}

/** The speed anywhere in the period, mirror images too. */
function speedReader({ terrain, spans }: CourierPlan): (position: Float64Array) => number {
  const read = readerOn(terrain, terrain.speeds[0]);
  return (position) => read(position.map((place, axis) => originalOf(spans[axis], place)));
}

/** The packets of a leg, with the step at which it starts and its length in time. */
export interface Load extends Selection {
  readonly from: number;
  readonly duration: number;
}

export class Convoy {
  /** For each receiver and each component in turn. Others may add to them. */
  readonly traces: Float32Array[];
  readonly team: Team<Errand, Delivery>;
  private readonly frame: Frame;
  private readonly settings: BeamSettings;
  private readonly clock: Clock;
  private readonly tiling: Tiling;
  private readonly correction?: Correction;
  private readonly components: number;
  private readonly tally = { beams: 0, transforms: 0, energy: 0, dropped: 0, low: 0 };

  constructor(
    frame: Frame,
    material: Material,
    settings: BeamSettings,
    receivers: readonly Point[],
    clock: Clock,
    pool: PoolOptions,
  ) {
    const { spans, padded, domain } = frame;
    const { scale, reinitialise } = settings;
    this.components = material.speeds.length > 1 ? 3 : 1;
    checkTraceSize(receivers.length * this.components, clock.steps);
    const plan: CourierPlan = {
      terrain: terrainOf(frame, material, settings.longestStep),
      spans,
      scale,
      reinitialise,
      rayTolerance: (PHASE_ERROR * Math.min(...padded.spacing)) / (Math.PI * scale),
      receivers: receivers.map((point) => point.map((coordinate, axis) => coordinate - padded.origin[axis])),
      rateSpeed: spreadOf(material.speeds[0]).mean,
    };
    const courier = new Courier(plan);
    this.frame = frame;
    this.settings = settings;
    this.clock = clock;
    this.tiling = new Tiling(
      domain.shape,
      spans.map(({ period }) => period),
      scale,
      settings.density,
    );
    this.correction = settings.correct ? new Correction(this.tiling, speedReader(plan)) : undefined;
    this.traces = Array.from(
      { length: receivers.length * this.components },
      () => new Float32Array(clock.steps),
    );
    this.team = new Team(
      {
        worker: () => new URL('./node/courier.js', import.meta.url),
        shared: plan,
        work: (errand) => courier.deliver(errand),
      },
      pool,
    );
  }

  /** Energies are shares of the most that beams have carried. */
  get report(): BeamReport {
    const { beams, transforms, energy, dropped, low } = this.tally;
    const { scale, reinitialise } = this.settings;
    return {
      count: beams,
      transforms,
      scale,
      reinitialise,
      droppedEnergy: dropped / energy || 0,
      lowEnergy: low / energy || 0,
    };
  }

  spectrumOf({ re, im }: ComplexArray): ComplexArray {
    const { frame } = this;
    return fft({ re: frame.mirror(re), im: frame.mirror(im) }, { shape: frame.domain.shape });
  }

  /** `share` is this transform's part of the energy that the whole run may drop. */
  select(spectra: readonly ComplexArray[], share: number, from: number, to: number): Load {
    const { tally, correction } = this;
    const duration = (to - from) * this.clock.timeStep;
    const allowed = share * this.settings.tolerance ** 2;
    const selection = selectPackets(
      this.tiling,
      spectra,
      (energy) => allowed * Math.max(energy, tally.energy),
      correction && ((box, wrapped) => correction.coefficientsOf(box, wrapped, duration)),
    );
    const low = selection.boxes.filter(
      ({ sharpness, wavenumber }) =>
        Math.sqrt(2 * sharpness[0]) > this.settings.widestBand * norm(wavenumber),
    );
    tally.transforms++;
    tally.energy = Math.max(tally.energy, selection.energy);
    tally.low = Math.max(
      tally.low,
      low.reduce((total, { energy }) => total + energy, 0),
    );
    tally.dropped += selection.dropped;
    return { ...selection, from, duration };
  }

  /**
   * The field at the step `to`. A leg of the run itself adds to the traces after its
   * start and to the report; a side trip to a snapshot does neither.
   */
  async carry({ boxes, least, from, duration }: Load, to: number, isLeg: boolean): Promise<ComplexArray[]> {
    const { frame, traces, tally } = this;
    const { shape, size } = frame.domain;
    const { timeStep } = this.clock;
    const samples = isLeg && traces.length > 0 ? { timeStep, first: from + 1, end: to + 1 } : undefined;
    const spectra = Array.from({ length: this.components }, () => ({
      re: new Float32Array(size),
      im: new Float32Array(size),
    }));
    const errands = inErrands(boxes).map((own) => ({
      boxes: own,
      least,
      from: from * timeStep,
      to: to * timeStep,
      correctedFor: this.correction && duration,
      samples,
    }));
    let beams = 0;
    await this.team.run(errands, (delivery) => {
      for (const tile of delivery.tiles) addTile(tile, spectra, shape);
      if (!isLeg) return;
      beams += delivery.beams;
      tally.dropped += (delivery.lost * size) / frame.padded.size;
      for (const [nth, trace] of traces.entries())
        for (let step = from + 1, at = nth * (to - from); step <= to; step++)
          trace[step] += 2 * (delivery.traces as Float32Array)[at++];
    });
    tally.beams = Math.max(tally.beams, beams);
    return spectra.map((spectrum) => {
      const { re, im } = inverseFft(spectrum, { shape });
      return { re: frame.fold(re), im: frame.fold(im) };
    });
  }

  /** How the run was computed. */
  get provenance(): Omit<Provenance, 'notes'> {
    return provenanceOf(this.team.threads);
  }
}
