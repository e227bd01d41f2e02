export {
  type BeamSteadyField,
  type BeamSteadyOptions,
  type BeamWaveField,
  type BeamWaveOptions,
  propagate,
  type ScattererBox,
  steadyField,
} from '../hybrid/index.js';
