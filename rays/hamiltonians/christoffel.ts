// G is an eigenvalue of the Christoffel matrix Γ_ik = a_ijkl p_j p_l, with a the stiffness over the
// density. With e(u, p) the Voigt strain of a plane wave, uᵀΓv = e(u, p)ᵀ a e(v, p). The derivatives
// follow from perturbation theory, with g the wave's own eigenvector and m the other two:
//   G_α = gᵀΓ_α g,   G_αβ = gᵀΓ_αβ g + 2 Σ_m (g_mᵀΓ_α g)(g_mᵀΓ_β g)/(G − G_m).
import { cross, dot, type Vector, VOIGT_PAIRS, vectorAt } from '../../src/index.js';
import { ConstantField, Field, type Order, SymmetricEigen } from '../../src/numerics/index.js';

/** qS1 is the faster shear wave. qSV and qSH are told by their polarisation, in 2-D or about a symmetry axis. */
export type ElasticMode = 'qP' | 'qS1' | 'qS2' | 'qSV' | 'qSH';

/** The symmetry axis, in (x, y, z), where a state is. */
export type AxisReader = (state: Float64Array) => Vector;

/** The Voigt index of each pair of axes. */
const VOIGT = Int32Array.of(0, 5, 4, 5, 1, 3, 4, 3, 2);
/** Two eigenvalues nearer than this share are one: their waves couple, and neither has a ray of its own. */
const SINGULAR_GAP = 1e-4;

export class ChristoffelHamiltonian extends Field {
  /** Of the last evaluation: the unit polarisation in (x, y, z), with either sign. */
  readonly polarisation = new Float64Array(3);
  isSingular = false;
  private readonly mode: ElasticMode;
  private readonly axisAt: AxisReader;
  /** The axis in space of each of the medium's axes. */
  private readonly axes: readonly number[];
  private readonly varying: { readonly field: Field; readonly row: number; readonly column: number }[] = [];
  private readonly moduli = new Float64Array(36);
  private readonly eigen = new SymmetricEigen(3);
  private readonly p = new Float64Array(3);
  /** e(g_m, p) and a e(g_m, p), for each eigenvector. */
  private readonly strains = new Float64Array(18);
  private readonly stresses = new Float64Array(18);
  /** ∂a/∂x_i e(g, p), for one i. */
  private readonly stressSlope = new Float64Array(6);
  /** g_mᵀΓ_α g, for each m and α. */
  private readonly couplings: Float64Array;
  private own = 0;

  constructor(moduli: readonly Field[], mode: ElasticMode, axisAt: AxisReader) {
    super(2 * moduli[0].variables);
    this.mode = mode;
    this.axisAt = axisAt;
    this.axes = moduli[0].variables === 2 ? [0, 2] : [0, 1, 2];
    this.couplings = new Float64Array(3 * this.variables);
    VOIGT_PAIRS.forEach(([row, column], index) => {
      const field = moduli[index];
      if (field instanceof ConstantField)
        this.moduli[6 * row + column] = this.moduli[6 * column + row] = field.value;
      else this.varying.push({ field, row, column });
    });
  }

  evaluate(state: Float64Array, order: Order): void {
    const { axes, moduli, varying } = this;
    for (let index = 0; index < varying.length; index++) {
      const { field, row, column } = varying[index];
      field.evaluate(state, order);
      moduli[6 * row + column] = moduli[6 * column + row] = field.value;
    }
    for (let i = 0; i < axes.length; i++) this.p[axes[i]] = state[axes.length + i];
    this.solveChristoffel();
    this.chooseWave(state);
    if (order === 0) return;
    this.setStrains();
    this.differentiateMatrix();
    this.addCouplings();
  }

  private solveChristoffel(): void {
    const { moduli, p } = this;
    const { matrix } = this.eigen;
    for (let i = 0; i < 3; i++) {
      for (let k = i; k < 3; k++) {
        let sum = 0;
        for (let j = 0; j < 3; j++)
          for (let l = 0; l < 3; l++) sum += moduli[6 * VOIGT[3 * i + j] + VOIGT[3 * k + l]] * p[j] * p[l];
        matrix[3 * i + k] = matrix[3 * k + i] = sum;
      }
    }
    this.eigen.solve();
  }

  /** In 3-D: whether the first of two shear waves is the one polarised across the plane of the axis and the slowness. */
  private isHorizontal(first: number, second: number, state: Float64Array): boolean {
    const across = cross(this.axisAt(state), vectorAt(this.p, 0, 3));
    const share = (wave: number): number => Math.abs(dot(vectorAt(this.eigen.vectors, 3 * wave, 3), across));
    return share(first) > share(second);
  }

  private chooseWave(state: Float64Array): void {
    const { matrix, vectors } = this.eigen;
    const { mode } = this;
    // In 2-D nothing couples to y, so eigenvector 1 stays along it.
    if (this.axes.length === 2 && mode === 'qSH') this.own = 1;
    else if (this.axes.length === 2 && (mode === 'qSV' || mode === 'qP'))
      this.own = matrix[0] >= matrix[8] === (mode === 'qP') ? 0 : 2;
    else {
      const fastest = matrix[0] >= Math.max(matrix[4], matrix[8]) ? 0 : matrix[4] >= matrix[8] ? 1 : 2;
      const next = (fastest + 1) % 3;
      const other = (fastest + 2) % 3;
      const isNext =
        mode === 'qSV' || mode === 'qSH'
          ? this.isHorizontal(next, other, state) === (mode === 'qSH')
          : matrix[4 * next] >= matrix[4 * other] === (mode === 'qS1');
      this.own = mode === 'qP' ? fastest : isNext ? next : other;
    }
    this.value = matrix[4 * this.own];
    this.isSingular = false;
    const isByRank = this.axes.length === 3 || mode === 'qS1' || mode === 'qS2';
    for (let m = 0; m < 3; m++) {
      this.polarisation[m] = vectors[3 * this.own + m];
      const canMeet = m !== this.own && (isByRank || (m !== 1 && this.own !== 1));
      if (canMeet && Math.abs(matrix[4 * m] - this.value) < SINGULAR_GAP * this.value) this.isSingular = true;
    }
  }

  private setStrains(): void {
    const { strains, stresses, moduli, p } = this;
    strains.fill(0);
    for (let m = 0; m < 3; m++) {
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++) strains[6 * m + VOIGT[3 * i + j]] += this.eigen.vectors[3 * m + i] * p[j];
      for (let row = 0; row < 6; row++) {
        stresses[6 * m + row] = 0;
        for (let column = 0; column < 6; column++)
          stresses[6 * m + row] += moduli[6 * row + column] * strains[6 * m + column];
      }
    }
  }

  /** Sets the couplings, and the Hessian to gᵀΓ_αβ g. */
  private differentiateMatrix(): void {
    const {
      axes,
      strains,
      stresses,
      stressSlope,
      couplings,
      hessian,
      moduli,
      varying,
      polarisation: g,
      variables: n,
    } = this;
    const { vectors } = this.eigen;
    const d = axes.length;
    const own = 6 * this.own;
    hessian.fill(0);
    couplings.fill(0);
    for (let i = 0; i < d; i++) {
      stressSlope.fill(0);
      for (let index = 0; index < varying.length; index++) {
        const { field, row, column } = varying[index];
        stressSlope[row] += field.gradient[i] * strains[own + column];
        if (row !== column) stressSlope[column] += field.gradient[i] * strains[own + row];
        const energy = (row === column ? 1 : 2) * strains[own + row] * strains[own + column];
        for (let j = 0; j < d; j++) hessian[i * n + j] += field.hessian[i * d + j] * energy;
      }
      for (let m = 0; m < 3; m++) {
        for (let row = 0; row < 6; row++) couplings[m * n + i] += strains[6 * m + row] * stressSlope[row];
        for (let k = 0; k < 3; k++) {
          const row = VOIGT[3 * k + axes[i]];
          couplings[m * n + d + i] += vectors[3 * m + k] * stresses[own + row] + g[k] * stresses[6 * m + row];
        }
      }
      for (let j = 0; j < d; j++) {
        for (let k = 0; k < 3; k++) {
          const row = VOIGT[3 * k + axes[j]];
          hessian[i * n + d + j] += 2 * g[k] * stressSlope[row];
          for (let l = 0; l < 3; l++)
            hessian[(d + i) * n + d + j] += 2 * g[k] * g[l] * moduli[6 * row + VOIGT[3 * l + axes[i]]];
        }
        hessian[(d + j) * n + i] = hessian[i * n + d + j];
      }
    }
  }

  private addCouplings(): void {
    const { couplings, hessian, variables: n } = this;
    for (let m = 0; m < 3; m++) {
      const gap = this.value - this.eigen.matrix[4 * m];
      for (let a = 0; a < n; a++) {
        if (m === this.own) this.gradient[a] = couplings[m * n + a];
        else if (gap !== 0)
          for (let b = 0; b < n; b++)
            hessian[a * n + b] += (2 * couplings[m * n + a] * couplings[m * n + b]) / gap;
      }
    }
  }
}
