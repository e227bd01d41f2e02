// The comparison suite's Gaussian pulses, and its rings of sensors.
export { gaussianAt, gaussianTrace } from '../../dist/compare/cases/inverse/photoacoustics/pulses.js';
export { ringOf } from '../../dist/compare/cases/inverse/sampling.js';
