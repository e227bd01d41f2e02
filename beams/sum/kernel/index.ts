// Sums beams in float32 lanes: on tiles, and at receivers. ../machine.ts is the only caller.
export { addPassage, findHeard, HEARD, setListeners, setTraces } from './passage';
export { addToTile, setTile, setTileAxis } from './tile';
