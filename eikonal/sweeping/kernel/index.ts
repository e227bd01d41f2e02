// Fast sweeping for 2-D transverse isotropy. ../sweeper.ts is the only caller.
export { setSourceRecord, setWaveKind } from '../../elastic/kernel/surface';
export { addCrease, describeNodes, placeSource, setFactors, setLayout } from './nodes';
export { mostChangedNode, pin, sweep } from './sweep';
