// The ray equations, with the traveltime as parameter: ẋ = G_p/2 and ṗ = −G_x/2. A paraxial column
// (δx, δp) follows the same equations, linearised.
import type { Field, OdeSystem } from '../../src/numerics/index.js';
import { type Scene, stretchAt } from '../scene/scene.js';

/** `'neighbours'` needs no second derivatives: each column is the offset of a ray that is traced alongside. */
export type JacobianMethod = 'paraxial' | 'neighbours';

export interface Accuracy {
  /** The error allowed in one step, relative to the scene's size and to the slowness. */
  readonly tolerance: number;
  readonly jacobian: JacobianMethod;
  /** Follow the whole propagator, beside the columns of a point source. */
  readonly propagator: boolean;
  /** Follow this many columns of the caller's own, in place of all those. */
  readonly columns?: number;
}

/** As much of a scene as the equations need. */
export type Setting = Pick<Scene, 'dimensions' | 'layers' | 'size' | 'radius' | 'isGridded'>;

/** The angle in radians between a ray and its neighbours. */
const NEIGHBOUR_ANGLE = 1e-7;

/**
 * The state is x, p, the columns, the path's length, and for shear waves in 3-D a unit vector across
 * the ray. The first d − 1 columns are the derivatives by the launch angles; the propagator's follow.
 */
export class RayFlow implements OdeSystem {
  readonly dimensions: number;
  readonly columns: number;
  readonly lengthIndex: number;
  readonly hasFrame: boolean;
  readonly size: number;
  // Starting as numbers keeps them unboxed.
  readonly tolerance: number = Number.NaN;
  readonly columnTolerance: number = Number.NaN;
  hamiltonian: Field;
  private readonly scene: Setting;
  private readonly byNeighbours: boolean;
  private readonly neighbour: Float64Array;

  constructor(scene: Setting, { tolerance, jacobian, propagator, columns }: Accuracy) {
    const d = scene.dimensions;
    this.scene = scene;
    this.dimensions = d;
    this.columns = columns ?? d - 1 + (propagator ? 2 * d : 0);
    this.lengthIndex = 2 * d * (1 + this.columns);
    this.hasFrame = d === 3 && scene.layers.some(({ waves }) => waves.some(({ name }) => name === 'S'));
    this.size = this.lengthIndex + (this.hasFrame ? 4 : 1);
    this.hamiltonian = scene.layers[0].waves[0].hamiltonian;
    this.byNeighbours = jacobian === 'neighbours';
    this.neighbour = new Float64Array(2 * d);
    this.tolerance = tolerance;
    // Second derivatives of a spline have corners, and differences have noise. Neither is worth short steps.
    this.columnTolerance = Math.max(
      (scene.isGridded ? 100 : 10) * tolerance,
      this.byNeighbours ? 1e-6 : 1e-11,
    );
  }

  rate(state: Float64Array, rate: Float64Array): void {
    const { hamiltonian, dimensions: d, lengthIndex } = this;
    const { gradient, hessian } = hamiltonian;
    const n = 2 * d;
    hamiltonian.evaluate(state, this.byNeighbours ? 1 : 2);
    let speed2 = 0;
    for (let i = 0; i < d; i++) {
      rate[i] = gradient[d + i] / 2;
      rate[d + i] = -gradient[i] / 2;
      speed2 += (rate[i] * stretchAt(this.scene, state, i)) ** 2;
    }
    rate[lengthIndex] = Math.sqrt(speed2);
    for (let column = n; column < lengthIndex; column += n) {
      if (this.byNeighbours) this.followNeighbour(state, rate, column);
      for (let i = 0; i < d && !this.byNeighbours; i++) {
        let byX = 0;
        let byP = 0;
        for (let j = 0; j < n; j++) {
          byX += hessian[i * n + j] * state[column + j];
          byP += hessian[(d + i) * n + j] * state[column + j];
        }
        rate[column + i] = byP / 2;
        rate[column + d + i] = -byX / 2;
      }
    }
    if (this.hasFrame) this.transportFrame(state, rate);
  }

  allowErrors(state: Float64Array, allowed: Float64Array): void {
    const { dimensions: d, lengthIndex } = this;
    const { size } = this.scene;
    let slowness = 0;
    for (let i = 0; i < d; i++) slowness = Math.max(slowness, Math.abs(state[d + i]));
    for (let column = 0; column < lengthIndex; column += 2 * d) {
      // A column may be of any size, so its error is relative to that.
      let largest = 0;
      for (let i = 0; i < d; i++)
        largest = Math.max(
          largest,
          Math.abs(state[column + i]) / size,
          Math.abs(state[column + d + i]) / slowness,
        );
      const share = column === 0 ? this.tolerance : this.columnTolerance * largest;
      for (let i = 0; i < d; i++) {
        allowed[column + i] = share * size;
        allowed[column + d + i] = share * slowness;
      }
    }
    allowed[lengthIndex] = this.columnTolerance * size;
    for (let i = lengthIndex + 1; i < this.size; i++) allowed[i] = this.columnTolerance;
  }

  /** Rullan and Betcke (2018), equation 17. Sharing the steps keeps the integrator's error out of the difference. */
  private followNeighbour(state: Float64Array, rate: Float64Array, column: number): void {
    const { neighbour, hamiltonian, dimensions: d } = this;
    for (let i = 0; i < 2 * d; i++) neighbour[i] = state[i] + NEIGHBOUR_ANGLE * state[column + i];
    hamiltonian.evaluate(neighbour, 1);
    for (let i = 0; i < d; i++) {
      rate[column + i] = (hamiltonian.gradient[d + i] / 2 - rate[i]) / NEIGHBOUR_ANGLE;
      rate[column + d + i] = (-hamiltonian.gradient[i] / 2 - rate[d + i]) / NEIGHBOUR_ANGLE;
    }
  }

  /** Rytov's law: a shear polarisation e does not turn about the ray, so ė = −(e·ṗ) p/|p|². */
  private transportFrame(state: Float64Array, rate: Float64Array): void {
    const frame = this.lengthIndex + 1;
    let turning = 0;
    let p2 = 0;
    for (let i = 0; i < 3; i++) {
      turning += state[frame + i] * rate[3 + i];
      p2 += state[3 + i] ** 2;
    }
    for (let i = 0; i < 3; i++) rate[frame + i] = (-turning * state[3 + i]) / p2;
  }
}
