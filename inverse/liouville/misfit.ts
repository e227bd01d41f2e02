// The misfit (17) or (40) of Leung and Qian (2007), and its gradient (28) or (43) by m = log c.
import { type Coefficients, coefficientsOf, gradientFrom } from './coefficients.js';
import { meanAt, type Observations } from './observations.js';
import { endWeight, type PhaseGrid } from './phase-grid.js';
import type { Carried, Transport } from './transport.js';

/** One of the two fields. It is carried in a unit that makes it of size 1, as WENO's weights assume. */
interface Term extends Carried {
  /** Its place in a pair. */
  readonly index: number;
  readonly unit: number;
  /** Of its squared residuals, in that unit. */
  readonly weight: number;
}

export interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
  /** The weighted root mean squares of the residuals on the last row. */
  readonly sourceRms: number;
  readonly timeRms: number;
}

export class PhaseMisfit {
  private readonly phase: PhaseGrid;
  private readonly data: Observations;
  private readonly transport: Transport;
  private readonly terms: readonly Term[];
  private readonly totalWeight: number;

  /** `speed` is typical of the model. */
  constructor(transport: Transport, data: Observations, beta: number, speed: number) {
    const { phase } = transport;
    const length = phase.grid.extent[1] / 2;
    const time = length / speed;
    this.phase = phase;
    this.data = data;
    this.transport = transport;
    this.totalWeight = data.readings.reduce((sum, { weight }) => sum + weight, 0);
    this.terms = [
      { unit: length, weight: length ** 2, byTangent: -1 / length, bySlowness: 0 },
      { unit: time, weight: beta * time ** 2, byTangent: 0, bySlowness: 1 / time },
    ].map((term, index) => ({
      ...term,
      index,
      inflow: data.edges?.[index].map((value) => value / term.unit),
    }));
  }

  evaluate(model: Float64Array): Evaluation {
    const { grid, fieldSize } = this.phase;
    const coefficients = coefficientsOf(grid, model);
    const [slopeX, slopeZ, slowness] = [0, 1, 2].map(() => new Float64Array(grid.size));
    const derivatives = { slopeX, slopeZ, slowness };
    this.transport.setModel(coefficients);
    let value = 0;
    const [sourceRms, timeRms] = this.terms.map((term) => {
      this.transport.descend(term);
      const byBottom = new Float64Array(fieldSize);
      const squares = this.compareBottom(term, byBottom);
      const edges = term.inflow && this.compareEdges(term.inflow, term.weight, coefficients, derivatives);
      value += (term.weight * squares) / 2 + (edges?.value ?? 0);
      this.transport.ascend(byBottom, edges?.byPorts, derivatives);
      return term.unit * Math.sqrt(squares / this.totalWeight);
    });
    return { value, gradient: gradientFrom(grid, coefficients, derivatives), sourceRms, timeRms };
  }

  /** The share of the data whose rays, traced back in this model, leave by an edge on which nothing is known. */
  strayShare(model: Float64Array): number {
    const { grid, rows, ports } = this.phase;
    if (this.data.edges) return 0;
    this.transport.setModel(coefficientsOf(grid, model));
    const inflow = new Float64Array(rows * ports.length).fill(1);
    this.transport.descend({ byTangent: 0, bySlowness: 0, inflow });
    const entered = this.transport.fieldAt(rows - 1);
    const strays = this.data.readings.filter((reading) => meanAt(reading, entered) > 0.5);
    return strays.reduce((sum, { weight }) => sum + weight, 0) / this.totalWeight;
  }

  /** Returns the weighted sum of squared residuals. `byBottom` gets the adjoint's start, (25) or (41). */
  private compareBottom({ index, unit, weight }: Term, byBottom: Float64Array): number {
    const field = this.transport.fieldAt(this.phase.rows - 1);
    let squares = 0;
    for (const reading of this.data.readings) {
      const { nodes, shares } = reading;
      const residual = meanAt(reading, field) - reading.values[index] / unit;
      squares += reading.weight * residual ** 2;
      for (let nth = 0; nth < nodes.length; nth++)
        byBottom[nodes[nth]] += weight * reading.weight * residual * shares[nth];
    }
    return squares;
  }

  /** The misfit of the rays that leave by an edge. It is weighted by their flow, which depends on m: that is f₄ of (28). */
  private compareEdges(
    measured: Float64Array,
    weight: number,
    { slopeX, slopeZ }: Coefficients,
    derivatives: Coefficients,
  ): { value: number; byPorts: Float64Array } {
    const { phase } = this;
    const { rows, ports } = phase;
    const tangents = ports.map(({ angle }) => Math.tan(phase.thetaAt(angle)));
    const byPorts = new Float64Array(measured.length);
    let value = 0;
    for (let row = 0; row < rows; row++) {
      const field = this.transport.fieldAt(row);
      const thickness = endWeight(row, rows) * phase.grid.spacing[1];
      for (let nth = 0; nth < ports.length; nth++) {
        const { column, angle, isSide, normal, length } = ports[nth];
        const [node, tangent] = [column * rows + row, tangents[nth]];
        const outflow = normal * (isSide ? tangent : slopeZ[node] * tangent - slopeX[node]);
        // As in the kernel, no flow counts as a positive one.
        if (outflow < 0 || (outflow === 0 && normal < 0)) continue;
        const residual = field[phase.nodeAt(column, angle)] - measured[row * ports.length + nth];
        const perFlow = (weight * length * thickness * residual ** 2) / 2;
        value += outflow * perFlow;
        byPorts[row * ports.length + nth] = weight * length * outflow * residual;
        if (isSide) continue;
        derivatives.slopeX[node] -= normal * perFlow;
        derivatives.slopeZ[node] += normal * perFlow * tangent;
      }
    }
    return { value, byPorts };
  }
}
