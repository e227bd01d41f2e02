// Models and checks of the gradient that the tests of all-arrival tomography share.
import { allArrivalGradient } from 'raybeam/inverse';
import { mediumOf, WAVEGUIDE, weightedSurvey } from '../../bench/paraxial-rays.js';

export const bump = (x, z) => Math.exp(-(x * x + (z - 1) ** 2) / 0.09);
/** It is not 0 on the edges, and has no symmetry. */
export const wave = (x, z) => 0.5 + Math.sin(2 * x + 3 * z);
export const guide = (x, z) => WAVEGUIDE(x, z)[0];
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
  const medium = mediumOf(nodes, () => 3);
  const { misfit, gradient } = allArrivalGradient(medium, { survey: weightedSurvey, beta: 1 });
  const ratios = [misfit / 0.008061052, along(medium.grid, gradient, bump) / 0.03746125];
  return ratios.map((ratio) => Math.abs(ratio - 1));
}
