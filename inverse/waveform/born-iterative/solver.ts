// One thread's work on the shared tables.
import { countOf, distance, dot, forEachIndex, type Point } from '../../../src/index.js';
import { DenseAlgebra } from '../../../src/numerics/dense/index.js';
import { polar } from '../../../src/numerics/index.js';
import type { Green } from '../../../waves/index.js';
import { DomainOperator, type Solve } from './domain.js';
import { blendOf, guessOf } from './guesses.js';
import { Machine } from './machine.js';
import { greensOf, type Plan, pitchOf } from './plan.js';

/** Of one task of the data operator. */
export const MOST_SHOTS = 32;

/** Some transducers, at the frequency of this index. */
export interface Run {
  readonly frequency: number;
  readonly from: number;
  readonly to: number;
}

/** `'solve'` is for the last shot of its run, and those before it are solved. */
export type Task = Run &
  (
    | { readonly kind: 'hearing' | 'incident' }
    | { readonly kind: 'solve' | 'forward' | 'adjoint'; readonly values: Float64Array }
  );

export type Answer = Float64Array | Solve | null;

export class Solver {
  private readonly plan: Plan;
  private readonly size: number;
  private readonly greens: readonly Green[];
  private readonly machine: Machine;
  private readonly algebra = new DenseAlgebra();
  /** They depend on the incident fields alone. */
  private readonly blends = new Map<number, Float64Array>();
  private domain?: DomainOperator;
  private tabled?: number;

  constructor(plan: Plan) {
    this.plan = plan;
    this.size = countOf(plan.shape);
    this.greens = greensOf(plan);
    this.machine = new Machine(plan, Math.min(MOST_SHOTS, plan.shots), plan.receivers.length);
  }

  work(task: Task): Answer {
    if (!('values' in task)) return this.tabulate(task.kind, task);
    const { machine, plan } = this;
    const { kind, frequency, values } = task;
    if (kind !== 'adjoint') machine.setContrasts(values);
    if (kind === 'solve') return this.solve(task);
    const length = plan.receivers.length * pitchOf(this.size);
    if (this.tabled !== frequency)
      machine.setTable(plan.hearing.subarray(frequency * length, (frequency + 1) * length));
    this.tabled = frequency;
    const fields = this.rowsOf(plan.total, task);
    return kind === 'forward' ? machine.heard(frequency, fields) : machine.sensed(frequency, fields, values);
  }

  private rowsOf(table: Float32Array, { frequency, from, to }: Run, count = this.plan.shots): Float32Array[] {
    return Array.from({ length: to - from }, (_, nth) => {
      const start = (frequency * count + from + nth) * pitchOf(this.size);
      return table.subarray(start, start + 2 * this.size);
    });
  }

  private tabulate(kind: 'hearing' | 'incident', run: Run): null {
    const { shape, origin, spacing, receivers, sources, planeWaves } = this.plan;
    const green = this.greens[run.frequency];
    const points = kind === 'hearing' ? receivers : sources;
    const [transducers, place] = [points ?? (planeWaves as Point[]), [...origin]];
    for (const [nth, row] of this.rowsOf(this.plan[kind], run, transducers.length).entries()) {
      const transducer = transducers[run.from + nth];
      forEachIndex(shape, (indices, node) => {
        for (let axis = 0; axis < place.length; axis++) place[axis] = origin[axis] + spacing * indices[axis];
        const { re, im } = points
          ? green.pressureAt(distance(place, transducer))
          : polar(1, green.wavenumber * dot(place, transducer));
        row[2 * node] = re;
        row[2 * node + 1] = im;
      });
    }
    return null;
  }

  private solve({ frequency, from, to }: Run): Solve {
    const { plan, blends } = this;
    const run = { frequency, from: Math.max(from, to - 1 - plan.earlierSources), to };
    const [incidents, totals] = [this.rowsOf(plan.incident, run), this.rowsOf(plan.total, run)];
    const [incident, total] = [
      new Float64Array(incidents.pop() as Float32Array),
      totals.pop() as Float32Array,
    ];
    const key = frequency * plan.shots + to;
    const blend = blends.get(key) ?? blendOf(this.algebra, incidents, incident, plan.tolerance);
    blends.set(key, blend);
    const field = guessOf(incident, blend, incidents, totals);
    this.domain ??= new DomainOperator(plan, this.machine);
    const solve = this.domain.solve(frequency, incident, field, plan.tolerance);
    total.set(field);
    return solve;
  }
}
