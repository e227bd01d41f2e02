// The catalogue's cylinders, which are the cases B2 and X1.
import { planeWaveOn, truthOf } from '../../dist/compare/cases/waves/cylinders.js';

export { DENSE_CYLINDER as X1, SLOW_CYLINDER as B2 } from '../../dist/compare/cases/waves/cylinders.js';

export const cylinderCase = ({ perWavelength, ...cylinder }) => ({
  ...planeWaveOn(cylinder, perWavelength),
  truthAt: truthOf(cylinder),
});
