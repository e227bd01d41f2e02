// The exports of the WENO sweeps. ../sweeper.ts is their only caller.
export { sweepAdvection, takeGradients } from './advection';
export { sweepEikonal } from './eikonal';
export { mostChangedNode, setAxis, setStates } from './grid';
