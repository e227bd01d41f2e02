// Which stiffnesses a solid can have.
import { show } from '../../checks.js';
import { badMedium } from '../quantity.js';
import type { Gridded } from './derived.js';
import type { Checker } from './parameters.js';
import { fillMatrix, isPositiveDefinite, STIFFNESS_NAMES, VOIGT_PAIRS } from './voigt.js';

/** The strains that change sign in a mirror across the x-z plane: yz and xy. */
const OUT_OF_PLANE = [3, 5];
/** Each symmetry plane's two stretches and their coupling, as places in the 6 × 6 matrix. */
const PLANES = [
  [0, 14, 2],
  [7, 14, 8],
  [0, 7, 1],
];

export function modulusNamed(moduli: readonly Gridded[], name: string): Gridded {
  return moduli[STIFFNESS_NAMES.indexOf(name)];
}

/** Without shear no energy has to be positive, but the slowness surface must be convex: η ≥ −3/8. */
function acousticFault(matrix: Float64Array): string | undefined {
  for (const [first, second, across] of PLANES) {
    const eta = ((matrix[first] * matrix[second]) / matrix[across] ** 2 - 1) / 2;
    if (eta < -0.375)
      return `eta is ${show(Number(eta.toPrecision(4)))}, and under -0.375 qP has no single front. Lower delta, or raise epsilon`;
  }
  return undefined;
}

/** `byParameters`: the moduli come from speeds, which may be those of an acoustic medium. */
export function checkStability(
  moduli: readonly Gridded[],
  dimensions: number,
  byParameters: boolean,
  check: Checker,
): void {
  const isGiven = (name: string): boolean => modulusNamed(moduli, name) !== 0;
  const coupling = STIFFNESS_NAMES.find(
    (name, index) =>
      isGiven(name) && VOIGT_PAIRS[index].filter((strain) => OUT_OF_PLANE.includes(strain)).length === 1,
  );
  if (dimensions === 2 && coupling)
    throw badMedium(`With ${coupling}, rays would leave the x-z plane. Use a 3-D grid.`);
  const used =
    dimensions === 3 ? [0, 1, 2, 3, 4, 5] : isGiven('c44') || isGiven('c66') ? [0, 2, 3, 4, 5] : [0, 2, 4];
  const matrix = new Float64Array(36);
  check(moduli, (values) => {
    fillMatrix(matrix, values);
    if (byParameters && matrix[28] === 0) return acousticFault(matrix);
    if (isPositiveDefinite(matrix, used)) return undefined;
    return byParameters
      ? 'the parameters give a stiffness that is not positive definite. Lower delta or gamma, or raise epsilon. For qP alone, leave out vs'
      : 'the stiffness is not positive definite. Check the order of its components, and that none is missing';
  });
}
