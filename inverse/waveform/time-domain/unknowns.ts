// The properties that are fitted, their bounds, and their way to and from a medium.
import {
  badArgument,
  checkPositive,
  type IsotropicMedium,
  isotropic,
  RaybeamError,
  show,
} from '../../../src/index.js';
import {
  type DispersionOptions,
  dispersionOf,
  type Fluid,
  fieldAt,
  fluidOf,
  type ModelLimits,
  type NodeModel,
  spreadOf,
  type Tangent,
} from '../../../waves/index.js';

export type WaveformProperty = 'velocity' | 'absorption';

export interface WaveformBounds {
  /** Default: the start's least speed over 1.3, and its greatest times 1.3. */
  minVelocity?: number;
  maxVelocity?: number;
}

const USUAL_LEEWAY = 1.3;
/** The absorption may reach this Q, or so many times the start's. A wider bound would need shorter time steps. */
const [LEAST_Q, LOSS_LEEWAY] = [25, 3];

/** Unlike other fluids, it keeps an absorption that is 0 so far. */
export function startingFluid(caller: string, medium: IsotropicMedium): Fluid {
  const fluid = fluidOf(caller, medium);
  if (fluid.nonlinearity !== undefined || fluid.walls || fluid.grid.dimensions === 1)
    throw new RaybeamError(
      'unsupported',
      `${caller} takes a linear medium of 2 or 3 axes, without a top or a bottom of its own. For a free surface, give a boundary.`,
    );
  const { absorption } = medium;
  return { ...fluid, absorption: fluid.absorption ?? (absorption && { ...absorption, coefficient: 0 }) };
}

export function speedRange({ speed }: Fluid, bounds: WaveformBounds): { slowest: number; fastest: number } {
  const { min, max } = spreadOf(speed);
  const slowest = checkPositive('minVelocity', bounds.minVelocity ?? min / USUAL_LEEWAY);
  const fastest = checkPositive('maxVelocity', bounds.maxVelocity ?? max * USUAL_LEEWAY);
  if (slowest > min || fastest < max || slowest === fastest)
    throw badArgument(
      `The start has speeds from ${show(min)} to ${show(max)}, and the bounds ${show([slowest, fastest])} must lie round those.`,
    );
  return { slowest, fastest };
}

export function nodeModelOf({ grid, speed, absorption }: Fluid): NodeModel {
  const [speeds, coefficient] = [speed, absorption?.coefficient ?? 0].map((field) =>
    new Float64Array(grid.size).map((_, node) => fieldAt(field, node)),
  );
  return { speed: speeds, coefficient };
}

export class Unknowns {
  readonly fluid: Fluid;
  readonly limits: ModelLimits;
  /** Of each property, the change that changes the wavenumber by about itself. */
  readonly units: Record<WaveformProperty, number>;
  private readonly slowest: number;
  /** What a unit of the coefficient adds to the slowness, at the waves' frequency. */
  readonly dispersion: number;

  constructor(fluid: Fluid, frequency: number, options: WaveformBounds & DispersionOptions) {
    const { slowest, fastest } = speedRange(fluid, options);
    const [omega, { mean, max }] = [2 * Math.PI * frequency, spreadOf(fluid.speed)];
    const { exponent = 1, coefficient = 0 } = fluid.absorption ?? {};
    const unitAt = (speed: number): number => omega ** (1 - exponent) / speed;
    this.fluid = fluid;
    this.slowest = slowest;
    this.units = { velocity: mean, absorption: unitAt(mean) };
    this.limits = {
      speed: fastest,
      coefficient: Math.max(unitAt(max) / (2 * LEAST_Q), LOSS_LEEWAY * spreadOf(coefficient).max),
    };
    this.dispersion = (dispersionOf(fluid, options, frequency)?.excess({ re: omega, im: 0 }).re ?? 0) / omega;
  }

  /** With `holdsPhase`, the speed goes with the absorption so that the waves keep their phase speed. */
  tangentOf(property: WaveformProperty, holdsPhase: boolean): Tangent & NodeModel<number> {
    const { velocity, absorption } = this.units;
    if (property === 'velocity') return { speed: velocity, coefficient: 0 };
    if (!this.fluid.absorption)
      throw badArgument('To fit the absorption, the start needs one, which gives its exponent. It may be 0.');
    return { speed: holdsPhase ? velocity ** 2 * this.dispersion * absorption : 0, coefficient: absorption };
  }

  /** Sets a gradient to 0 wherever a step against it would cross a bound. */
  dropBlocked({ speed, coefficient }: NodeModel, property: WaveformProperty, gradient: Float64Array): void {
    const [values, least, most] =
      property === 'velocity'
        ? [speed, this.slowest, this.limits.speed]
        : [coefficient, 0, this.limits.coefficient];
    for (let node = 0; node < values.length; node++)
      if (gradient[node] > 0 ? values[node] <= least : values[node] >= most) gradient[node] = 0;
  }

  /** The model within the bounds that lies `length` along a direction. */
  moved(model: NodeModel, tangent: NodeModel<number>, direction: Float64Array, length: number): NodeModel {
    const { speed, coefficient } = { speed: model.speed.slice(), coefficient: model.coefficient.slice() };
    for (let node = 0; node < speed.length; node++) {
      let change = length * direction[node];
      if (tangent.coefficient !== 0) {
        const wanted = coefficient[node] + change * tangent.coefficient;
        coefficient[node] = Math.min(Math.max(wanted, 0), this.limits.coefficient);
        change = (coefficient[node] - model.coefficient[node]) / tangent.coefficient;
      }
      speed[node] = Math.min(Math.max(speed[node] + change * tangent.speed, this.slowest), this.limits.speed);
    }
    return { speed, coefficient };
  }

  /** The share of the nodes whose speed is at a bound, or whose absorption is at its upper one. */
  boundShare({ speed, coefficient }: NodeModel): number {
    const isBound = (own: number, node: number): boolean =>
      own <= this.slowest || own >= this.limits.speed || coefficient[node] >= this.limits.coefficient;
    return speed.filter(isBound).length / speed.length;
  }
}

/** With the fluid's density and its law of absorption. */
export function mediumWith(
  { grid, density, absorption }: Fluid,
  { speed, coefficient }: NodeModel,
): IsotropicMedium {
  return isotropic({
    grid,
    velocity: speed,
    density: density === 1 ? undefined : density,
    absorption: absorption && { ...absorption, coefficient },
  });
}
