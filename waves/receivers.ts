import { type Point, RaybeamError } from '../src/index.js';
import type { Domain, Placing } from './domain.js';
import { checkArray } from './options.js';
import { checkSurface } from './sources.js';
import { NodeLines } from './sparse.js';
import { Surface } from './surfaces/surface.js';

const MOST_SAMPLES = 1e9;

export function checkTraceSize(traces: number, steps: number): void {
  if (traces * steps > MOST_SAMPLES)
    throw new RaybeamError(
      'too-large',
      `${traces} traces of ${steps} samples are more than ${MOST_SAMPLES}. Give fewer receivers at a time.`,
    );
}

/** Checks the receivers, and returns their weights on the nodes. */
export function receiverLines(
  domain: Domain,
  receivers: readonly (Point | Surface)[] | undefined,
  notes: string[],
  placing: Placing = {},
): NodeLines {
  const lines = new NodeLines(domain.size);
  for (const [nth, receiver] of checkArray('receivers', receivers).entries()) {
    const label = `Receiver ${nth}`;
    if (receiver instanceof Surface) notes.push(...checkSurface(label, receiver, domain.grid));
    else domain.grid.locate(receiver, label);
    lines.add((emit) => {
      if (!(receiver instanceof Surface)) return domain.place(receiver, 1, placing, emit);
      for (const [vertex, point] of receiver.vertices.entries())
        domain.place(point, receiver.areas[vertex] / receiver.area, { ...placing, isOnSurface: true }, emit);
    });
  }
  return lines;
}
