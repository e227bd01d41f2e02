// The SIMD marcher's exports. ../simd-marcher.ts is their only caller.
export { attenuationAddress, lossAddress, setLossy } from './attenuation';
export { placeSource } from './axis';
export { openCells } from './cells';
export { setSeedMargin } from './commit';
export { allocateLattice, resetLattice } from './lattice';
export { advance, seed, startMarch } from './march';
export {
  entriesAddress,
  heldIndicesAddress,
  heldWeightsAddress,
  setRecording,
  takeHeldPairs,
} from './record';
export { setScheme } from './scheme';
export { anglesAddress, placeOnSphere, useFlatMetric } from './sphere';
export { findSteps } from './steps';
export { excessAddress, loadSpeeds, openNodes, packTimes, slownessAddress } from './transfer';
