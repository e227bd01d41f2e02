// The exports of the upwind marcher. ../marcher.ts is their only caller.

export { advanceTo, setLine, startLine } from './line';
export { setModel } from './model';
export { fillRing } from './resample';
