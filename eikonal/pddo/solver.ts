// The peridynamic differential operator of Bekar et al., "Solving the Eikonal equation for compressional
// and shear waves in anisotropic media using peridynamic differential operator", with a factored source.
import {
  badArgument,
  distance,
  flatIndex,
  forEachIndex,
  type Medium,
  show,
  stepRange,
} from '../../src/index.js';
import { creasesOf, isAcrossCrease } from '../elastic/creases.js';
import { LocalWave, type Passage, straightPassage } from '../elastic/local-wave.js';
import { Records } from '../elastic/records.js';
import {
  describeNode,
  floatsFor,
  type MethodSolver,
  type Settings,
  type SourceFactor,
  stalled,
  type Times,
} from '../method.js';
import type { Emitter } from '../sources/timed-point.js';
import { Cloud } from './cloud.js';
import { type Outcome, solveByStages } from './continuation.js';
import { firstGuess, stagesOf } from './stages.js';
import { type Equation, PeridynamicSystem } from './system.js';

export class PeridynamicSolver implements MethodSolver {
  readonly system: PeridynamicSystem;
  private readonly medium: Medium;
  private readonly settings: Settings;
  private readonly factor: SourceFactor;
  private readonly records: Records;
  private readonly cloud: Cloud;
  private readonly stages: readonly Float32Array[];
  private readonly unitTime: number;

  constructor(medium: Medium, settings: Settings) {
    this.medium = medium;
    this.settings = settings;
    this.factor = settings.factor ?? 'multiplicative';
    this.unitTime = stepRange(medium.grid).shortest / medium.maxVelocity;
    this.records = new Records(medium, settings.mode);
    this.cloud = new Cloud(medium, settings.points);
    this.stages = stagesOf(this.records, this.cloud);
    this.system = new PeridynamicSystem(this.cloud, this.records);
  }

  fromPoint({ at, time }: Emitter): Times {
    const { cloud, factor, settings } = this;
    const { grid } = this.medium;
    const coneAt = this.coneRound(at);
    const cones = cloud.families.map((_, point) => coneAt(cloud.placeOf(point)));
    const order = this.start(at, cones);
    const { iterations, stabiliser } = this.solveStages(order);

    // Between the points it is T over the cone that is smooth.
    const ratios = new Float64Array(cloud.count);
    this.system.unknowns.view().forEach((unknown, row) => {
      const cone = cones[order[row]].time;
      ratios[order[row]] =
        factor === 'multiplicative'
          ? unknown
          : cone === 0
            ? 1
            : unknown / cone + Number(factor === 'additive');
    });
    const timeAt = (place: readonly number[]): number =>
      time + this.unitTime * coneAt(place).time * cloud.interpolate(ratios, place);
    const values = floatsFor(grid, settings);
    let beyond = 0;
    forEachIndex(grid.shape, (indices, node) => {
      values[node] = timeAt(indices);
      if (!Number.isNaN(values[node])) return;
      values[node] = Number.POSITIVE_INFINITY;
      beyond += Number(this.medium.velocity[node] > 0);
    });
    const pointTimes =
      settings.points && Float64Array.from(settings.points, (point) => timeAt(grid.locate(point)));
    const notes =
      settings.points && beyond > 0 ? [`${beyond} nodes lie beyond the points, and have no time.`] : [];
    if (stabiliser > 0 && !cloud.isScattered)
      notes.push(
        `pddo needed a stabiliser of ${stabiliser} in this medium, which smooths sharp bends of the front and makes the times late there.`,
      );
    return { values, pointTimes, factor, iterations, notes };
  }

  /** T0 and its gradient, in the system's units. */
  private coneRound(at: readonly number[]): (place: readonly number[]) => Passage {
    const { grid, maxVelocity } = this.medium;
    const wave = new LocalWave(this.records, this.records.at(at));
    return (place) => {
      const { time, slowness } = wave.passage(
        place.map((index, axis) => (index - at[axis]) * grid.spacing[axis]),
      );
      return { time: time / this.unitTime, slowness: slowness.map((part) => part * maxVelocity) };
    };
  }

  /** The point on the source or, if there is none, those within one spacing of it. */
  private pinnedPoints(at: readonly number[]): Set<number> {
    const { cloud } = this;
    const nearest = cloud.nearest(at);
    const { horizon, members } = cloud.families[nearest];
    const away = distance(cloud.placeOf(nearest), at);
    if (away > horizon)
      throw badArgument(
        `The source at ${show(this.medium.grid.pointAt(at))} lies beyond the points of pddo. Add points round it.`,
      );
    return new Set(
      away < 1e-6
        ? [nearest]
        : [nearest, ...members.filter((member) => distance(cloud.placeOf(member), at) < horizon / 2)],
    );
  }

  /** Points whose families straddle a crease of the cone, from where the medium has changed enough to move it by half a cell. */
  private creasedPoints(at: readonly number[], vectorTo: (point: number) => number[]): Set<number> {
    const { cloud, records } = this;
    const atSource = records.at(at);
    const creases = creasesOf(new LocalWave(records, atSource));
    if (creases.length === 0) return new Set();
    const cellsTo = (point: number): number => distance(cloud.placeOf(point), at);
    const straddling = [...cloud.families.keys()]
      .filter((point) =>
        cloud.families[point].members.some((member) =>
          isAcrossCrease(creases, vectorTo(point), vectorTo(member)),
        ),
      )
      .sort((a, b) => cellsTo(a) - cellsTo(b));
    const changeAt = (point: number): number =>
      Math.max(
        ...records
          .at(cloud.placeOf(point))
          .map((value, index) => Math.abs(value - atSource[index]) / (index < 4 ? atSource[index] : 1)),
      );
    const first = straddling.findIndex((point) => cellsTo(point) * changeAt(point) > 1);
    return new Set(first < 0 ? [] : straddling.slice(first));
  }

  /** Loads the equations and the first guess. Rows are in the guess's order of time, so that ILU is nearly exact. */
  private start(at: readonly number[], cones: readonly Passage[]): Int32Array {
    const { cloud, system, factor, records } = this;
    const { spacing } = this.medium.grid;
    const pinned = this.pinnedPoints(at);
    const offsetOf = (point: number): number[] => cloud.placeOf(point).map((index, axis) => index - at[axis]);
    const vectorTo = (point: number): number[] => offsetOf(point).map((cells, axis) => cells * spacing[axis]);
    const creased = this.creasedPoints(at, vectorTo);
    const guess = firstGuess(records, this.stages[0], cloud, at);
    const times = cones.map(({ time }, point) =>
      pinned.has(point)
        ? straightPassage(records, at, cloud.placeOf(point)) / this.unitTime
        : time * guess(offsetOf(point)),
    );
    const order = Int32Array.from(times.keys()).sort((a, b) => times[a] - times[b]);
    system.arrange(order, (point): Equation => {
      const { time, slowness } = cones[point];
      return {
        kind: pinned.has(point) ? 'given' : creased.has(point) ? 'plain' : 'factored',
        shift: factor === 'additive' ? [time, ...slowness] : [0, 0, 0],
        scale: factor === 'multiplicative' ? [time, ...slowness] : [1, 0, 0],
        heading: slowness,
      };
    });
    const unknowns = system.unknowns.view();
    order.forEach((point, row) => {
      const cone = cones[point].time;
      unknowns[row] =
        factor === 'multiplicative'
          ? times[point] / cone || 1
          : times[point] - (factor === 'additive' ? cone : 0);
    });
    system.setMedium(order, this.stages[0]);
    system.followFirstGuess();
    return order;
  }

  private solveStages(order: Int32Array): Outcome {
    const { system, settings } = this;
    const { grid } = this.medium;
    const outcome = solveByStages(
      system,
      this.stages.map((stage) => () => system.setMedium(order, stage)),
      settings,
    );
    const { iterations, residual } = outcome;
    if (residual <= settings.tolerance) return outcome;
    const worst = system.right
      .view()
      .reduce((most, value, row, all) => (Math.abs(value) <= Math.abs(all[most]) ? most : row), 0);
    const place = describeNode(
      grid,
      flatIndex(this.cloud.placeOf(order[worst]).map(Math.round), grid.strides),
    );
    throw stalled(
      settings,
      { iterations, change: residual, place },
      "smooth the medium, or use the method 'marching' or 'sweeping'",
    );
  }
}
