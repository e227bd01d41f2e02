import { type AxisMap, mapAxes } from '../../numerics/axis-maps.js';
import { type AnisotropicMedium, rotatedModuli } from '../anisotropic.js';

/**
 * The medium with its stiffness averaged in the grid's axes. Unlike a mean of angles, that has no
 * seam at a half turn, and it stays a stiffness that a solid can have.
 */
export function withSmoothedModuli(medium: AnisotropicMedium, maps: readonly AxisMap[]): AnisotropicMedium {
  const moduli = rotatedModuli(medium).map((modulus) =>
    typeof modulus === 'number' ? modulus : { values: mapAxes(modulus.values, medium.grid.shape, maps) },
  );
  const isUpright = medium.angles.every((angle) => angle === 0);
  return Object.freeze({
    ...medium,
    moduli,
    angles: [0, 0, 0],
    isTransverse: medium.isTransverse && isUpright,
  });
}
