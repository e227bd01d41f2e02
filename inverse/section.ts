// The media of the methods that march down a vertical section.
import { checkFlatGrid, checkMedium, type IsotropicMedium, type Medium, RaybeamError } from '../src/index.js';

const FEWEST_NODES = 5;

function faultOf(medium: Medium): string | undefined {
  const { shape } = medium.grid;
  if (medium.kind !== 'isotropic') return 'is anisotropic';
  if (shape.length !== 2) return `is ${shape.length}-D`;
  if (medium.sampling !== 'node') return 'is sampled by cell';
  if (medium.hasVoid || medium.topography) return 'has a topography or a mask';
  return Math.min(...shape) < FEWEST_NODES ? `has ${shape.join(' × ')} nodes` : undefined;
}

export function checkSection(caller: string, medium: IsotropicMedium): void {
  checkMedium(caller, medium);
  checkFlatGrid(caller, medium.grid);
  const fault = faultOf(medium);
  if (!fault) return;
  throw new RaybeamError(
    'unsupported',
    `${caller} takes an isotropic 2-D medium with a speed at each node, and at least ${FEWEST_NODES} nodes along each axis, but this one ${fault}.`,
  );
}
