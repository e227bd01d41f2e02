// A run of beams in a fluid, leg by leg. Between legs the wave is one field, to and from which PSTD hands over.
import { type BeamReport, Convoy, driftNotes, energyNotes, legEnds } from '../beams/index.js';
import { addScaled, type FloatArray, type PoolOptions } from '../src/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import { type Fluid, pacer, readerOf, type WaveField } from '../waves/index.js';
import { Branches, type Motion } from './branches.js';
import type { Firing } from './firings.js';
import { LowBand } from './low-band.js';
import { NearField } from './near-field.js';
import { type Log, runPatch } from './patch.js';
import type { BeamWaveOptions, Plan } from './plan.js';
import { fluidOn, Region, reachFrom, widened } from './region.js';

export interface BeamWaveField extends Omit<WaveField, 'method'> {
  readonly method: 'beams' | 'hybrid';
  readonly beams: BeamReport;
  /** For the hybrid: the crossover, the share of Σp² that went under it, and the legs in which PSTD ran round the box. */
  readonly coupling?: { readonly crossover: number; readonly lowEnergy: number; readonly boxLegs: number };
}

/** A source's delta reaches so many cells. */
const SOURCE_CELLS = 12;

function once<Value>(make: () => Value): () => Value {
  let known: Value | undefined;
  return () => {
    known ??= make();
    return known;
  };
}

export class BeamRun {
  private readonly plan: Plan;
  private readonly method: BeamWaveOptions['method'];
  private readonly pool: PoolOptions;
  private readonly convoy: Convoy;
  private readonly log: Log;
  private readonly branches: Branches;
  /** On the padded grid. */
  private readonly fluid: () => Fluid;
  private readonly lowBand?: LowBand;
  private readonly nearField?: NearField;
  private readonly notes = new Set<string>();
  /** The forward branch, on the padded grid. */
  private wave?: ComplexArray;

  constructor(plan: Plan, { method, threads, signal, onProgress }: BeamWaveOptions) {
    const { frame, clock, box, crossover, referenceFrequency } = plan;
    const { padded, sides, corner } = frame;
    const receivers = plan.receivers.flat().map(({ point }) => point);
    const extended = (fluid: Fluid): (() => Fluid) =>
      once(() => fluidOn(padded, fluid, (field) => frame.extend(field)));
    this.plan = plan;
    this.method = method;
    this.pool = { signal, onProgress };
    this.convoy = new Convoy(frame, plan.material, plan.settings, receivers, clock, { threads, signal });
    this.log = {
      timeStep: clock.timeStep,
      receivers,
      traces: this.convoy.traces,
      snapshots: new Map(
        [clock.steps - 1, ...plan.stops].map((step) => [step, new Float32Array(padded.size)]),
      ),
      options: { threads, signal, referenceFrequency },
    };
    this.fluid = extended(plan.fluid);
    const background = box ? extended(plan.background) : this.fluid;
    this.branches = new Branches(padded, sides, () => [background().speed, background().density]);
    this.lowBand = crossover > 0 ? new LowBand(this.fluid(), sides, crossover) : undefined;
    this.nearField =
      box &&
      new NearField(
        this.fluid(),
        background(),
        sides,
        box.map((ends, axis) => ends.map((index) => index + corner[axis])),
        plan.wavelength,
        clock.timeStep,
      );
  }

  async run(): Promise<BeamWaveField> {
    const { clock, settings, firings } = this.plan;
    const [last, pace] = [clock.steps - 1, pacer(this.pool)];
    const longest = settings.interval / clock.timeStep;
    const handOvers = [last, ...firings.map(({ to }) => to)];
    // The errors of the transforms add up in their squares.
    const share = 1 / Math.max(1, legEnds(handOvers, longest).length);
    try {
      await pace(0, last);
      await this.start();
      for (let step = 0; step < last; ) {
        const left = handOvers.filter((end) => end > step).map((end) => end - step);
        step = await this.runLeg(step, step + legEnds(left, longest)[0], share);
        for (const firing of firings.filter(({ to }) => to === step)) await this.fire(firing);
        await pace(step, last);
      }
    } finally {
      await this.convoy.team.close();
    }
    return this.results();
  }

  private async start(): Promise<void> {
    const { frame, initial, fluid } = this.plan;
    const { log } = this;
    if (!initial.pressure && !initial.velocity) return;
    const given = initial.pressure ?? new Float32Array(fluid.grid.size);
    const pressure = frame.unmirror(frame.mirror(frame.pad(given)));
    const read = readerOf(frame.padded, pressure);
    for (const [nth, point] of log.receivers.entries()) log.traces[nth][0] = read(point);
    log.snapshots.get(0)?.set(pressure);
    await this.takeOver(
      {
        pressure,
        divergence:
          initial.velocity && this.branches.divergenceOf(initial.velocity.map((part) => frame.pad(part))),
      },
      0,
    );
  }

  private async fire({ from, to, bounds, sourcesIn }: Firing): Promise<void> {
    const { padded, sides } = this.plan.frame;
    const reach = reachFrom(bounds, this.fluid(), sides, (to - from) * this.log.timeStep);
    const region = new Region(
      padded,
      sides,
      widened(bounds, padded, reach + SOURCE_CELLS * Math.max(...padded.spacing)),
    );
    const addToSnapshot = (snapshot: FloatArray, values: FloatArray): void => region.addTo(snapshot, values);
    const end = await runPatch(
      {
        fluid: region.cutFluid(this.fluid()),
        sides: region.sides,
        from,
        to,
        sources: sourcesIn(region),
        addToSnapshot,
      },
      this.log,
    );
    const [pressure, divergence] = [end.pressure, end.divergence].map((values) => {
      const whole = new Float32Array(padded.size);
      region.addTo(whole, values);
      this.plan.frame.fade(whole);
      return whole;
    });
    await this.takeOver({ pressure, divergence }, to);
  }

  /** Adds to the wave what PSTD's low band does not take. */
  private async takeOver(motion: Motion, step: number): Promise<void> {
    const { clock, settings } = this.plan;
    if (step === clock.steps - 1) return;
    await this.lowBand?.takeFrom(
      motion,
      this.branches,
      step,
      clock.steps - 1,
      this.log,
      settings.tolerance ** 2,
    );
    if (motion.divergence && !this.lowBand)
      for (const note of driftNotes(
        [motion.divergence],
        'The method "hybrid" keeps that, as does a signal whose mean is 0.',
      ))
        this.notes.add(note);
    const added = this.branches.forward(motion);
    for (const part of ['re', 'im'] as const) if (this.wave) addScaled(added[part], 1, this.wave[part]);
    this.wave = added;
  }

  /** Returns the step at which it ended, which is sooner while waves are near the box. */
  private async runLeg(from: number, latest: number, share: number): Promise<number> {
    const { wave, nearField, convoy, log } = this;
    if (!wave) return latest;
    const quiet = nearField?.quietSteps(wave, this.plan.settings.tolerance ** 2) ?? Number.POSITIVE_INFINITY;
    const isNear = nearField && quiet < Math.min(nearField.legSteps, latest - from);
    const to = Math.min(latest, from + (isNear ? nearField.legSteps : quiet));
    const addNearField = isNear ? await nearField.takeFrom(wave, from, to, log) : undefined;
    const packets = convoy.select([convoy.spectrumOf(wave)], share, from, to);
    for (const [step, snapshot] of log.snapshots)
      if (step > from && step < to) addScaled(snapshot, 2, (await convoy.carry(packets, step, false))[0].re);
    const [later] = await convoy.carry(packets, to, true);
    const snapshot = log.snapshots.get(to);
    if (snapshot) addScaled(snapshot, 2, later.re);
    addNearField?.(later);
    this.wave = later;
    return to;
  }

  private results(): BeamWaveField {
    const { plan, log, convoy, method, lowBand } = this;
    const {
      frame,
      clock: { timeStep, steps },
    } = plan;
    const [last, ...snapshots] = [steps - 1, ...plan.stops].map((step) => ({
      time: step * timeStep,
      pressure: frame.crop(log.snapshots.get(step) as Float32Array),
    }));
    let taken = 0;
    const traces = plan.receivers.map((parts) => {
      const trace = new Float32Array(steps);
      for (const { weight } of parts) addScaled(trace, weight, log.traces[taken++]);
      return trace;
    });
    const { report } = convoy;
    const remedy =
      method === 'beams'
        ? 'The method "hybrid" gives those to PSTD.'
        : 'A higher --crossover gives more of those to PSTD.';
    return {
      ...{ method, grid: frame.grid, timeStep, steps, ...last, snapshots, traces, spectra: [] },
      beams: report,
      ...(method === 'hybrid' && {
        coupling: {
          crossover: plan.crossover,
          lowEnergy: lowBand?.share ?? 0,
          boxLegs: this.nearField?.legs ?? 0,
        },
      }),
      ...convoy.provenance,
      notes: [...plan.notes, ...this.notes, ...energyNotes(report, remedy), ...(lowBand?.notes ?? [])],
      at: readerOf(frame.grid, last.pressure),
    };
  }
}
