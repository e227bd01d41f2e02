// The SIMD marcher's exports. ../simd-marcher.ts is their only caller.
export { attenuationAddress, lossAddress, setLossy } from './attenuation';
export { placeSource } from './axis';
export { findInterfaces } from './cells';
export { setSeedMargin } from './commit';
export { allocateLattice, resetLattice } from './lattice';
export { advance, seed, setRunTime } from './march';
export { rewindQueue } from './queue';
export {
  entriesAddress,
  heldIndicesAddress,
  heldWeightsAddress,
  setRecording,
  takeHeldPairs,
} from './record';
export { setScheme } from './scheme';
export { placeOnSphere, useFlatMetric } from './sphere';
export { excessAddress, openPassableNodes, packTimes, slownessAddress } from './transfer';
