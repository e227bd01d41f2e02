// Times between the nodes where speeds depend on the direction. The source's cone is then no longer
// round, and a ray no longer follows the gradient. Points here are fractional indices.
import { type FloatArray, type Medium, slownessAt, unit, type Vector } from '../../src/index.js';
import { LocalWave, type Passage } from '../elastic/local-wave.js';
import { type Mode, Records } from '../elastic/records.js';
import type { SourcePlan } from '../sources/plan.js';
import type { Emitter } from '../sources/timed-point.js';
import { TimeField } from './time-field.js';

export class AnisotropicField extends TimeField {
  private readonly records: Records;
  /** The wave at each source, and the speed that turns its times into lengths. */
  private readonly sources = new Map<Emitter, { wave: LocalWave; speed: number }>();

  constructor(medium: Medium, values: FloatArray, plan: SourcePlan, mode: Mode) {
    super(medium, values, plan);
    this.records = new Records(medium, mode);
    for (const point of plan.points)
      this.sources.set(point, { wave: this.waveAt(point.at), speed: 1 / slownessAt(medium, point.at) });
  }

  override direction(at: readonly number[]): number[] {
    const normal = super.direction(at);
    return normal.some(Boolean) ? unit(this.waveAt(at).planeWave(normal).velocity) : normal;
  }

  override slownessVector(at: readonly number[]): number[] {
    const normal = super.direction(at);
    return normal.some(Boolean) ? this.waveAt(at).planeWave(normal).slowness : normal;
  }

  override slownessAlong(at: readonly number[], direction: Vector): number[] {
    return this.waveAt(at).passage(direction).slowness;
  }

  protected override cone(source: Emitter, at: readonly number[]): number {
    return this.scaledPassage(source, at).time;
  }

  protected override coneGradient(source: Emitter, at: readonly number[]): number[] {
    return this.scaledPassage(source, at).slowness;
  }

  private waveAt(at: readonly number[]): LocalWave {
    return new LocalWave(this.records, this.records.at(at));
  }

  private scaledPassage(source: Emitter, at: readonly number[]): Passage {
    const { wave, speed } = this.sources.get(source) as { wave: LocalWave; speed: number };
    const { time, slowness } = wave.passage(
      at.map((index, axis) => (index - source.at[axis]) * this.medium.grid.spacing[axis]),
    );
    return { time: speed * time, slowness: slowness.map((part) => speed * part) };
  }
}
