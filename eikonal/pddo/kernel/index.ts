// The exports of the peridynamic solver. ../system.ts is their only caller.
export { setWaveKind } from '../../elastic/kernel/surface';
export { solveLinear } from './gmres';
export { assemble, measureRim, setStabiliser } from './operator';
export { setPoints } from './points';
export { setPattern } from './sparse';
export { followSlowness, setDownwindWeight } from './weights';
