// Runs a plan for one source after another, and turns what its method finds into arrivals in the medium.
import {
  type Arrival,
  type ArrivalLists,
  ArrivalStore,
  fadedNote,
  type MultivaluedTable,
  type NamedArrival,
  wrappedPhase,
} from '../../rays/index.js';
import { angleInMedium } from './frame.js';
import { Liouville } from './liouville/method.js';
import { SlownessMatching } from './matching/method.js';
import { blankFound, type Emit, fadingOf, type Part, type SharingMethod } from './method.js';
import type { Plan } from './plan.js';
import { slackOf } from './targets.js';

/** A table without its grid and its methods, as it crosses between threads. */
export type TableData = Pick<MultivaluedTable, 'method' | 'offsets' | 'columns' | 'notes'>;

function azimuthOf(angle: number): number {
  return angle === 0 ? 0 : angle > 0 ? Math.PI / 2 : (3 * Math.PI) / 2;
}

export class ParaxialSolver {
  readonly method: SharingMethod;
  /** The shared parts that exist so far. */
  readonly parts: Map<number, Part>;
  private readonly plan: Plan;

  constructor(plan: Plan, parts = new Map<number, Part>()) {
    const { problem, settings } = plan;
    this.method =
      settings.method === 'liouville'
        ? new Liouville(problem, settings)
        : new SlownessMatching(problem, settings);
    this.plan = plan;
    this.parts = parts;
  }

  table(source: number): TableData {
    const store = new ArrivalStore();
    const notes = this.solve(source, store.add);
    return {
      method: this.plan.settings.method,
      ...store.sorted(this.plan.problem.targets.speeds.length),
      notes,
    };
  }

  lists(source: number): ArrivalLists {
    const arrivals = Array.from(this.plan.problem.targets.speeds, (): NamedArrival[] => []);
    const notes = this.solve(source, (target, arrival) =>
      arrivals[target].push({ ...arrival, code: 'P', topBounces: 0, bottomBounces: 0 }),
    );
    for (const list of arrivals) list.sort((a, b) => a.time - b.time);
    const shadowed = [...arrivals.keys()].filter((target) => arrivals[target].length === 0);
    return { method: this.plan.settings.method, arrivals, shadowed, notes };
  }

  private readonly partAt = (index: number): Part => {
    const part = this.parts.get(index) ?? this.method.buildPart(index);
    if (this.method.sharedParts.includes(index)) this.parts.set(index, part);
    return part;
  };

  private solve(index: number, take: (target: number, arrival: Arrival) => void): string[] {
    const { frame, sources, targets, faintest } = this.plan.problem;
    const source = sources[index];
    let hasFaded = false;
    const emit: Emit = (row, nth, { time, spreading, takeoff, incidence, caustics, tStar }) => {
      const { depth, across, indices } = targets.rows[row];
      const target = indices[nth];
      const isFaint = caustics > 0 && fadingOf(spreading, source, across[nth], depth) * faintest ** 2 > 1;
      hasFaded ||= isFaint;
      if (isFaint) return;
      // A pressure's energy flux A² × spreading/(ρc) is constant along a ray.
      const impedances =
        (targets.densities[target] * targets.speeds[target]) / (source.density * source.speed);
      const leaving = time > 0 ? angleInMedium(frame.direction, takeoff) : 0;
      const arriving = time > 0 ? angleInMedium(frame.direction, incidence) : 0;
      take(target, {
        time,
        amplitude: Math.sqrt(impedances / spreading),
        phase: wrappedPhase((-caustics * Math.PI) / 2),
        takeoff: leaving,
        incidence: arriving,
        azimuth: azimuthOf(leaving),
        caustics,
        incidenceAzimuth: azimuthOf(arriving),
        tStar,
      });
    };
    targets.rows.forEach(({ depth, across }, row) => {
      if (Math.abs(depth - source.z) > slackOf(frame)) return;
      for (const [nth, x] of across.entries())
        if (Math.abs(x - source.x) <= slackOf(frame)) emit(row, nth, blankFound());
    });
    const notes = this.method.solve(index, this.partAt, emit);
    return [...new Set([...this.plan.notes, ...notes, ...(hasFaded ? [fadedNote(faintest)] : [])])];
  }
}
