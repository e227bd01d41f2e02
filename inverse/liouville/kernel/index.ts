// The exports of all-arrival tomography. ../transport.ts is their only caller.

export { setWenoEpsilon } from '../../../eikonal/multivalued/kernel-parts/index';
export { advectRow, correlateRow } from './advection';
export { conserveRow } from './conservation';
export { setPhaseGrid, setSteps } from './flow';
