// The exports of both Eulerian methods. ../kernel.ts declares them.

export { advectTo, setLevelSets } from './advection';
export { traceBack } from './backward-ray';
export { marchTo, sampleRow, setParaxial, startSource } from './marching';
export { setMedium } from './medium';
