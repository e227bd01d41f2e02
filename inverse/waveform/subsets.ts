// Ordered subsets of a survey's shots.

/** Each sweep is another shuffle, so every shot has its turn, and an iteration's shots follow from its number. */
export function shotsAt(iteration: number, count: number, perStep: number): number[] {
  const steps = Math.ceil(count / perStep);
  const [shots, turn] = [[...new Array(count).keys()], iteration % steps];
  let state = 1 + (Math.imul(1 + Math.floor(iteration / steps), 0x9e3779b1) >>> 2);
  for (let last = count - 1; last > 0; last--) {
    state = (state * 48271) % 2147483647;
    const other = state % (last + 1);
    [shots[last], shots[other]] = [shots[other], shots[last]];
  }
  return shots
    .slice(Math.floor((turn * count) / steps), Math.floor(((turn + 1) * count) / steps))
    .sort((a, b) => a - b);
}
