// One Dormand-Prince step of an isotropic ray, in float64 pairs. ../stepper.ts is the only caller.
export { allocateSpline, cubicAddress, setAxis, setDimensions } from './speed';
export { attempt, configure, errorAddress, restart, rowsAddress, weightsAddress } from './step';
