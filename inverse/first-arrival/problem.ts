// Picks' times, misfit, gradient and Jacobian as functions of the slowness at the nodes.
import {
  addScaled,
  badArgument,
  checkChoice,
  checkMedium,
  checkOptions,
  checkPoolOptions,
  checkRange,
  forTables,
  type IsotropicMedium,
  mediumToData,
  type PoolOptions,
  type Precision,
  RaybeamError,
  show,
} from '../../src/index.js';
import { Team } from '../../src/team/index.js';
import { checkedVector, type LinearOperator } from '../linear/operator.js';
import type { Evaluation } from '../optimise/line-search.js';
import { checkPicks, locateStations, type Picks, shotsOf } from './picks.js';
import { type Echo, lossOf, Shooter, type ShootingPlan, type Volley, withSlowness } from './shooter.js';

export interface TraveltimeProblemOptions extends Pick<PoolOptions, 'threads' | 'signal'> {
  /** Residuals beyond this many standard errors pull no harder, as in Huber's loss. Default: least squares. */
  robust?: number;
  /** Of the marcher. Default 2 and `'float32'`. */
  order?: 1 | 2;
  precision?: Precision;
}

export interface TraveltimeMisfit extends Evaluation {
  /** The model's time for each pick. */
  readonly times: Float64Array;
}

/** A slowness has one value for each node, with z fastest. Those in air or in a void have no effect. */
export interface TraveltimeProblem {
  /** That of the medium which was given. */
  readonly slowness: Float64Array;
  mediumOf(slowness: ArrayLike<number>): IsotropicMedium;
  times(slowness: ArrayLike<number>): Promise<Float64Array>;
  /** ½ Σ ((time − pick) / error)², and its derivative by each node's slowness. */
  misfit(slowness: ArrayLike<number>): Promise<TraveltimeMisfit>;
  /** The derivatives of the times by the slowness. Nothing is stored: each product marches again. */
  jacobian(slowness: ArrayLike<number>): LinearOperator;
  /** Ends the worker threads. */
  close(): Promise<void>;
}

export const PROBLEM_OPTIONS = ['robust', 'order', 'precision', 'threads', 'signal'];
/** Shots are summed in groups that do not depend on the threads, so neither does the rounding. */
const MOST_VOLLEYS = 128;

function checkTomographyMedium(medium: IsotropicMedium): void {
  checkMedium('Tomography', medium);
  if (medium.kind !== 'isotropic' || medium.sampling !== 'node')
    throw new RaybeamError(
      'unsupported',
      `Tomography takes an isotropic medium given by node, but this one is ${medium.kind} and by ${medium.sampling}.`,
    );
}

/** The medium gives the grid, the surface and the voids. */
export function traveltimeProblem(
  medium: IsotropicMedium,
  given: Picks,
  options: TraveltimeProblemOptions = {},
): TraveltimeProblem {
  checkTomographyMedium(medium);
  checkOptions('traveltimeProblem', options, PROBLEM_OPTIONS);
  checkPoolOptions(options);
  const picks = checkPicks(given);
  const { size } = medium.grid;
  const plan: ShootingPlan = {
    medium: mediumToData(withSlowness(forTables(medium) as IsotropicMedium, new Float64Array(size).fill(1))),
    places: locateStations(medium, picks),
    shots: shotsOf(picks),
    times: picks.times,
    errors: picks.errors ?? picks.times.map(() => 1),
    robust: checkRange('robust', options.robust ?? Infinity, Number.MIN_VALUE, Infinity),
    order: checkChoice('order', options.order ?? 2, [1, 2]),
    precision: checkChoice('precision', options.precision ?? 'float32', ['float32', 'float64']),
  };
  const shooter = new Shooter(plan);
  const worker = (): URL => new URL('../node/shooter.js', import.meta.url);
  const team = new Team<Volley, Echo>(
    { worker, shared: plan, work: (volley) => shooter.fire(volley) },
    options,
  );
  const perVolley = Math.ceil(plan.shots.length / MOST_VOLLEYS);
  const groups = Array.from({ length: Math.ceil(plan.shots.length / perVolley) }, (_, nth) => {
    const [firstShot, endShot] = [nth * perVolley, (nth + 1) * perVolley];
    const members = Int32Array.from(
      plan.shots.slice(firstShot, endShot).flatMap((shot) => Array.from(shot.picks)),
    );
    return { firstShot, endShot, members };
  });

  let versions = 0;
  const modelOf = (values: ArrayLike<number>): Pick<Volley, 'version' | 'slowness'> => {
    const slowness = checkedVector('The slowness', values, size);
    const fault = slowness.findIndex((value) => value <= 0);
    if (fault >= 0)
      throw badArgument(`The slowness is ${show(slowness[fault])} at the node ${fault}. It must be above 0.`);
    return { version: versions++, slowness };
  };
  const run = async (
    model: Pick<Volley, 'version' | 'slowness'>,
    job: Volley['job'],
    vector?: Float64Array,
  ): Promise<Required<Echo>> => {
    const [values, gradient] = [new Float64Array(picks.times.length), new Float64Array(size)];
    const volleys = groups.map(({ firstShot, endShot, members }) => ({
      ...model,
      firstShot,
      endShot,
      job,
      given: job === 'adjoint' && vector ? Float64Array.from(members, (pick) => vector[pick]) : vector,
    }));
    await team.run(volleys, (echo, nth) => {
      const { members } = groups[nth];
      for (let at = 0; at < members.length; at++) values[members[at]] = echo.values[at];
      if (echo.gradient) addScaled(gradient, 1, echo.gradient);
    });
    return { values, gradient };
  };

  return {
    slowness: Float64Array.from(medium.velocity, (speed) => 1 / (speed || medium.minVelocity)),
    mediumOf: (slowness) => withSlowness(medium, modelOf(slowness).slowness),
    times: async (slowness) => (await run(modelOf(slowness), 'times')).values,
    async misfit(slowness) {
      const { values: times, gradient } = await run(modelOf(slowness), 'misfit');
      let value = 0;
      for (let pick = 0; pick < times.length; pick++)
        value += lossOf((times[pick] - plan.times[pick]) / plan.errors[pick], plan.robust);
      return { value, gradient, times };
    },
    jacobian(slowness) {
      const [model, rows] = [modelOf(slowness), picks.times.length];
      return {
        rows,
        columns: size,
        forward: async (change) =>
          (await run(model, 'forward', checkedVector('The change', change, size))).values,
        adjoint: async (data) =>
          (await run(model, 'adjoint', checkedVector('The data', data, rows))).gradient,
      };
    },
    async close() {
      shooter.release();
      await team.close();
    },
  };
}
