// One step of the staggered k-space scheme with split layers: Algorithm 1 of Javaherian and Setarehdan.
// With c₀ and ρ₀ the reference speed and the mean density, the device holds p, U = ρ₀c₀u and Q = c₀²ρ′, which are all pressures.
import {
  assign,
  bothParts,
  type Computation,
  forward,
  inverse,
  type Operation,
  type Step,
} from '../backends/computation.js';
import {
  type ComplexOf,
  complexProduct,
  complexSum,
  type DeviceArray,
  difference,
  type Expression,
  product,
  scaledBy,
  sum,
} from '../backends/expressions.js';
import type { Domain } from '../domain.js';
import { combined, type Field, spreadOf } from '../fluid.js';
import type { Loss } from './loss.js';
import type { Plan } from './plan.js';

/** A layer takes this many nepers in its deepest cell, and grows to that as the fourth power. */
const LAYER_NEPERS = 2;

/** `scale` over the density, half a cell on along an axis. */
export function staggeredBuoyancy(
  computation: Computation,
  domain: Domain,
  density: Field,
  axis: number,
  scale: number,
): Expression {
  if (typeof density === 'number') return scale / density;
  return computation.array(domain.shape, () => {
    const ahead = domain.extend(density, axis);
    return domain.extend(density).map((own, node) => (2 * scale) / (own + ahead[node]));
  });
}

/** The filters of the fall of Q and of Q, and what multiplies those two and Q itself in the equation of state. */
type LossTerms = Record<'damping' | 'dispersive', DeviceArray> &
  Record<'ofFall' | 'ofFiltered' | 'ofDensity', Expression>;

export class Scheme {
  readonly pressure: DeviceArray;
  readonly velocities: readonly DeviceArray[];
  /** The density is split into a part for each absorbing axis, and one for all the others. */
  readonly densities: readonly DeviceArray[];
  protected readonly computation: Computation;
  protected readonly plan: Plan;
  protected readonly groups: readonly (readonly number[])[];
  /** One of each for every axis, and a spectrum for the pressure. */
  protected readonly work: readonly DeviceArray[];
  protected readonly spectra: readonly ComplexOf<DeviceArray>[];
  /** κ = sinc(c₀kΔt/2), with the transforms' scale. */
  protected readonly correction: DeviceArray;
  protected readonly gradients: readonly ComplexOf[];
  protected readonly divergences: readonly ComplexOf[];
  protected readonly buoyancies: readonly Expression[];
  /** (c/c₀)². */
  protected readonly stiffness: Expression;
  /** B/2A over the reference's stiffness. */
  private readonly quadratic: Expression;
  protected readonly losses?: LossTerms;

  constructor(computation: Computation, plan: Plan) {
    const { domain, fluid, reference, meanDensity, timeStep, initial } = plan;
    const { shape, halfShape } = domain;
    const axes = [...shape.keys()];
    const open = axes.filter((axis) => !domain.axes[axis].absorbs);
    this.computation = computation;
    this.plan = plan;
    this.groups = [
      ...axes.filter((axis) => !open.includes(axis)).map((axis) => [axis]),
      ...(open.length > 0 ? [open] : []),
    ];
    this.pressure = computation.array(
      shape,
      initial.pressure && (() => domain.embed(initial.pressure as Float64Array)),
    );
    this.velocities = axes.map((axis) =>
      computation.array(
        shape,
        initial.velocity &&
          (() => domain.stagger(domain.embed(initial.velocity?.[axis] as Float64Array, axis), axis)),
      ),
    );
    this.densities = this.groups.map(() => computation.array(shape));
    this.work = Array.from({ length: Math.max(axes.length, 2) }, () => computation.array(shape));
    this.spectra = Array.from({ length: axes.length + 1 }, () => computation.complexArray(halfShape));
    this.correction = this.multiplier((k) =>
      k === 0 ? 1 : Math.sin((reference * k * timeStep) / 2) / ((reference * k * timeStep) / 2),
    );
    this.gradients = this.derivatives(1);
    this.divergences = this.derivatives(-1);
    this.buoyancies = axes.map((axis) =>
      staggeredBuoyancy(computation, domain, fluid.density, axis, meanDensity),
    );
    this.stiffness = this.property([fluid.speed], (c) => (c / reference) ** 2);
    this.quadratic =
      fluid.nonlinearity === undefined
        ? 0
        : this.property(
            [fluid.nonlinearity, fluid.density],
            (ratio, rho) => ratio / (2 * rho * reference ** 2),
          );
    this.losses = plan.loss && this.termsOf(plan.loss);
  }

  /** Makes the density fit the initial pressure, and takes the velocity back by half a step. */
  start(): Step[] {
    const {
      computation,
      pressure,
      velocities,
      densities,
      spectra: [spectrum],
      plan,
    } = this;
    const { domain, fluid, reference, meanDensity, timeStep, initial, loss } = plan;
    const operations: Step[] = [];
    if (initial.velocity) {
      const turn = this.multiplier((k) => meanDensity * reference * Math.cos((reference * k * timeStep) / 2));
      for (const velocity of velocities)
        operations.push(
          forward(spectrum, velocity),
          assign(...bothParts(spectrum, scaledBy(turn, spectrum))),
          inverse(spectrum, velocity),
        );
    }
    if (!initial.pressure) return operations;
    operations.push(
      ...this.withGradient((axis, gradient) =>
        assign([velocities[axis], sum(velocities[axis], product(this.buoyancies[axis], gradient, 0.5))]),
      ),
    );
    const compliance = this.property([fluid.speed], (c) => (reference / c) ** 2 / densities.length);
    const adding = (missing: Expression): Operation =>
      assign(...densities.map((part) => [part, sum(part, product(missing, compliance))] as const));
    operations.push(adding(pressure));
    if (!loss && fluid.nonlinearity === undefined) return operations;
    // The equation of state is nearly the identity, so two corrections invert it.
    const given = computation.array(domain.shape);
    const correct = [
      assign([this.work[0], 0]),
      ...this.state(sum(...densities)),
      adding(difference(given, pressure)),
    ];
    return [...operations, assign([given, pressure]), ...correct, ...correct, assign([pressure, given])];
  }

  /** From U at n − ½ to n + ½. */
  advanceVelocity(): Step[] {
    return this.withGradient((axis, gradient) => {
      const [velocity, layer] = [this.velocities[axis], this.layerAlong(axis, 0.5)];
      return assign([
        velocity,
        product(layer, difference(product(layer, velocity), product(this.buoyancies[axis], gradient))),
      ]);
    });
  }

  /** From Q and p at n to n + 1. */
  advancePressure(): Step[] {
    const { groups, work, densities, spectra, plan } = this;
    const { fluid, reference, meanDensity, loss } = plan;
    const divergences = groups.map((axes, group) => [
      ...axes.flatMap((axis, nth) => {
        const [total, spectrum] = [spectra[axes[0]], spectra[axis]];
        const term = scaledBy(this.correction, complexProduct(spectrum, this.divergences[axis]));
        return [
          forward(spectrum, this.velocities[axis]),
          assign(...bothParts(total, nth === 0 ? term : complexSum(total, term))),
        ];
      }),
      inverse(spectra[axes[0]], work[group]),
    ]);
    const linear = this.property([fluid.density], (rho) => rho / meanDensity);
    const mass =
      fluid.nonlinearity === undefined
        ? linear
        : sum(linear, product(sum(...densities), 2 / (meanDensity * reference ** 2)));
    const parts = groups.map(([axis], group) => {
      const layer = this.layerAlong(axis, 0);
      return product(layer, difference(product(layer, densities[group]), product(mass, work[group])));
    });
    const updates = parts.map((part, group) => [densities[group], part] as const);
    if (!loss) return [divergences, assign(...updates, [this.pressure, this.pressureOf(sum(...parts))])];
    const fall = product(linear, sum(...work.slice(0, groups.length)));
    return [divergences, assign(...updates, [work[0], fall]), ...this.state(sum(...densities))];
  }

  /** Leaves in `into` the pressure times a function of |k|. */
  filtered(rule: (k: number) => number): { operations: Operation[]; into: DeviceArray } {
    return {
      operations: this.filter(this.pressure, this.multiplier(rule), this.work[0]),
      into: this.work[0],
    };
  }

  protected filter(
    from: DeviceArray,
    multiplier: DeviceArray,
    to: DeviceArray,
    spectrum = this.spectra[0],
  ): Operation[] {
    return [
      forward(spectrum, from),
      assign(...bothParts(spectrum, scaledBy(multiplier, spectrum))),
      inverse(spectrum, to),
    ];
  }

  /** c₀Δt ik exp(±ikΔx/2), for each axis. */
  private derivatives(sign: number): ComplexOf[] {
    const { domain, reference, timeStep } = this.plan;
    return domain.wavenumbers(true).map((line, axis) => {
      const [re, im] = [(angle: number) => -sign * Math.sin(angle), Math.cos].map((wave) =>
        this.computation.line(
          line.map((k) => reference * timeStep * k * wave((k * domain.axes[axis].spacing) / 2)),
          axis,
          domain.shape.length,
        ),
      );
      return { re, im };
    });
  }

  private withGradient(use: (axis: number, gradient: DeviceArray) => Operation): Step[] {
    const { spectra, work, gradients } = this;
    const own = spectra[gradients.length];
    return [
      forward(own, this.pressure),
      gradients.map((symbol, axis) => [
        assign(...bothParts(spectra[axis], scaledBy(this.correction, complexProduct(own, symbol)))),
        inverse(spectra[axis], work[axis]),
        use(axis, work[axis]),
      ]),
    ];
  }

  private pressureOf(density: Expression, ...lossTerms: Expression[]): Expression {
    return product(this.stiffness, sum(density, product(density, density, this.quadratic), ...lossTerms));
  }

  private termsOf(loss: Loss): LossTerms {
    const { domain, timeStep } = this.plan;
    const { dampingStrength, strength, local } = loss.strengths;
    const [ofFall, ofFiltered, ofDensity] = [dampingStrength, strength, local].map((field) =>
      domain.expressionOf(this.computation, field),
    );
    const damping = this.multiplier((k) => loss.damping(k, timeStep));
    return {
      damping,
      dispersive: this.multiplier((k) => loss.dispersive(k, timeStep)),
      ofFall,
      ofFiltered,
      ofDensity,
    };
  }

  /** p from Q, given the fall of Q over the step, in `work[0]`. */
  private state(density: Expression): Step[] {
    const { pressure, losses } = this;
    if (!losses) return [assign([pressure, this.pressureOf(density)])];
    const [[fall, filtered], { damping, dispersive, ofFall, ofFiltered, ofDensity }] = [this.work, losses];
    return [
      assign([pressure, density]),
      [this.filter(fall, damping, fall), this.filter(pressure, dispersive, filtered, this.spectra[1])],
      assign([
        pressure,
        this.pressureOf(
          pressure,
          product(ofFall, fall),
          product(ofFiltered, filtered),
          product(ofDensity, pressure),
        ),
      ]),
    ];
  }

  /** exp(−αΔt/2), at the nodes or half a cell on. */
  protected layerAlong(nth: number, shift: number): Expression {
    const { domain, fluid, timeStep } = this.plan;
    const axis = domain.axes[nth];
    if (!axis.absorbs) return 1;
    const rate = (LAYER_NEPERS * spreadOf(fluid.speed).max) / axis.spacing;
    const factors = new Float64Array(axis.length).map((_, index) =>
      Math.exp((-rate * (axis.depthOf(index + shift) / axis.layer) ** 4 * timeStep) / 2),
    );
    return this.computation.line(factors, nth, domain.shape.length);
  }

  private multiplier(rule: (k: number) => number): DeviceArray {
    const { domain } = this.plan;
    return this.computation.array(domain.halfShape, () => domain.radial(true, (k) => rule(k) / domain.size));
  }

  protected property(fields: readonly Field[], rule: (a: number, b: number) => number): Expression {
    return this.plan.domain.expressionOf(this.computation, combined(fields, rule));
  }
}
