// Models and checks of the gradient that the tests of all-arrival tomography share.
import { allArrivalGradient } from 'raybeam/inverse';
import { bump, waveguide as guide, mediumOf } from '../../dist/compare/cases/inverse/traveltimes/box.js';
import { WEIGHTED_TRUTH, weightedMisfit } from '../../dist/compare/cases/inverse/traveltimes/gradients.js';

export { bump, guide };
/** It is not 0 on the edges, and has no symmetry. */
export const wave = (x, z) => 0.5 + Math.sin(2 * x + 3 * z);
export const offGuide = (x, z) =>
  guide(x, z) + 0.1 * Math.cos((Math.PI * x) / 2) * Math.sin((Math.PI * z) / 2);
export const along = (grid, gradient, change) =>
  gradient.reduce((sum, value, node) => sum + value * change(...grid.position(node)), 0);

/** The relative gap between the gradient and central differences of the misfit. */
export function gapOf(nodes, velocity, data) {
  const moved = (step) => mediumOf(nodes, (x, z) => velocity(x, z) * Math.exp(step * wave(x, z)));
  const [here, ahead, behind] = [0, 1e-3, -1e-3].map((step) => allArrivalGradient(moved(step), data));
  return Math.abs((along(moved(0).grid, here.gradient, wave) * 2e-3) / (ahead.misfit - behind.misfit) - 1);
}

/** The relative errors of the misfit and its derivative, whose true values are from backward rays. */
export function errorsInC1(nodes) {
  return weightedMisfit(mediumOf(nodes, () => 3)).map((value, nth) =>
    Math.abs(value / WEIGHTED_TRUTH[nth] - 1),
  );
}
