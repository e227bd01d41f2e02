// The caller's choices, and the constants that ../scheme.ts explains.

export let byCell = false;
export let secondOrder = true;
export let factorCap: f32 = 0;
export let centredTolerance: f32 = 0;
export let straightTolerance: f32 = 0;
export let nearestRow: f32 = 0;
export let evenTolerance: f32 = 0;
export let riseSlack: f32 = 0;
export let headWaveShare: f32 = 0;

export function setScheme(
  isByCell: bool,
  order: i32,
  cap: f32,
  centred: f32,
  straight: f32,
  nearest: f32,
  even: f32,
  slack: f32,
  head: f32,
): void {
  byCell = isByCell;
  secondOrder = order === 2;
  factorCap = cap;
  centredTolerance = centred;
  straightTolerance = straight;
  nearestRow = nearest;
  evenTolerance = even;
  riseSlack = slack;
  headWaveShare = head;
}
