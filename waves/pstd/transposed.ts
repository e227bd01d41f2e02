// The transpose of the linear scheme's steps. Its arrays then hold the adjoints of p, U and Q.
// The transpose of the staggered gradient is minus the divergence, and the filters of the loss are symmetric.
import { assign, bothParts, forward, inverse, type Step } from '../backends/computation.js';
import {
  complexProduct,
  complexSum,
  type DeviceArray,
  difference,
  type Expression,
  product,
  scaledBy,
  sum,
} from '../backends/expressions.js';
import { Scheme } from './scheme.js';

export class TransposedScheme extends Scheme {
  /** What the loss passes back to Q and to its fall. */
  private readonly passedBack = this.losses
    ? [0, 1].map(() => this.computation.array(this.plan.domain.shape))
    : [];

  /** Of `advancePressure`. It uses up the adjoint of p. */
  retreatPressure(): Step[] {
    const { groups, work, densities, spectra, velocities, plan } = this;
    const { steps, toDensity, toFall } = this.retreatState(this.pressure);
    const mass = this.property([plan.fluid.density], (rho) => rho / plan.meanDensity);
    const updates = groups.flatMap(([axis], group) => {
      const layer = this.layerAlong(axis, 0);
      const damped = product(layer, sum(densities[group], toDensity));
      return [
        [work[group], product(mass, difference(damped, toFall))] as const,
        [densities[group], product(layer, damped)] as const,
      ];
    });
    const gradients = groups.map((axes, group) => [
      forward(spectra[axes[0]], work[group]),
      // The first axis is last, since its spectrum is the one that the others read.
      ...axes
        .toReversed()
        .flatMap((axis) => [
          assign(
            ...bothParts(
              spectra[axis],
              scaledBy(this.correction, complexProduct(spectra[axes[0]], this.gradients[axis])),
            ),
          ),
          inverse(spectra[axis], work[group]),
          assign([velocities[axis], sum(velocities[axis], work[group])]),
        ]),
    ]);
    return [...steps, assign(...updates), gradients];
  }

  /** Of `advanceVelocity`. It sets the adjoint of p. */
  retreatVelocity(): Step[] {
    return this.divergenceInto(this.pressure, (axis, flow) => {
      const [velocity, layer] = [this.velocities[axis], this.layerAlong(axis, 0.5)];
      return assign(
        [flow, product(this.buoyancies[axis], layer, velocity)],
        [velocity, product(layer, layer, velocity)],
      );
    });
  }

  /** Of `start`, from a pressure at rest. It adds to the adjoint of p. */
  finish(): Step[] {
    const { pressure, densities, work, plan } = this;
    const [left, used] = [densities[0], work[0]];
    const compliance = this.property([plan.fluid.speed], (c) => (plan.reference / c) ** 2);
    const adding = assign([pressure, sum(pressure, product(compliance, left))]);
    const { steps, toDensity } = this.retreatState(product(compliance, left));
    const correct = this.losses ? [adding, ...steps, assign([left, difference(left, toDensity)])] : [];
    return [
      ...this.divergenceInto(used, (axis, flow) =>
        assign([flow, product(this.buoyancies[axis], this.velocities[axis], -0.5)]),
      ),
      assign([pressure, sum(pressure, used)], [left, product(sum(...densities), 1 / densities.length)]),
      ...correct,
      ...correct,
      adding,
    ];
  }

  /** Of the equation of state. The expressions hold once the steps are done. */
  private retreatState(ofPressure: Expression): { steps: Step[]; toDensity: Expression; toFall: Expression } {
    const stiff = product(this.stiffness, ofPressure);
    if (!this.losses) return { steps: [], toDensity: stiff, toFall: 0 };
    const { damping, dispersive, ofFall, ofFiltered, ofDensity } = this.losses;
    const [fall, filtered] = this.passedBack;
    return {
      steps: [
        assign([fall, product(ofFall, stiff)], [filtered, product(ofFiltered, stiff)]),
        [this.filter(fall, damping, fall), this.filter(filtered, dispersive, filtered, this.spectra[1])],
      ],
      toDensity: sum(stiff, product(ofDensity, stiff), filtered),
      toFall: fall,
    };
  }

  private divergenceInto(
    into: DeviceArray,
    fill: (axis: number, flow: DeviceArray) => ReturnType<typeof assign>,
  ): Step[] {
    const { spectra, work, divergences } = this;
    const total = complexSum(...divergences.map((symbol, axis) => complexProduct(spectra[axis], symbol)));
    return [
      divergences.map((_, axis) => [fill(axis, work[axis]), forward(spectra[axis], work[axis])]),
      assign(...bothParts(spectra[0], scaledBy(this.correction, total))),
      inverse(spectra[0], into),
    ];
  }
}
