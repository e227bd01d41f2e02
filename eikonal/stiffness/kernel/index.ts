// The exports of the marcher for any stiffness. ../marcher.ts is their only caller.
export { setLastStep } from '../../elastic/kernel/segment';
export { setSourceRecord, setWaveKind } from '../../elastic/kernel/surface';
export { firstRoughSample, placeSource, setFactor } from './factor';
export { iterate, mostChangedNode, startIterations } from './iterate';
export { layoutAddress } from './lattice';
export { advance, leastRayCosine, seed, startMarch } from './march';
