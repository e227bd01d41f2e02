// The hulls of unknown obstacles (§4.6): holes that no accepted ray crosses, and into which the rejected rays run.
import { contours } from 'd3-contour';
import type { Point } from '../../src/index.js';
import type { Lattice } from '../../src/numerics/index.js';

export type Path = readonly Point[];

export interface Hull {
  readonly outline: Point[];
  /** The rejected paths that enter it and no hull before it, by their places in the list. */
  readonly blocked: readonly number[];
}

/** Along the grid's longer side. */
const PIXELS = 1000;
/** A hole is a mere gap between rays unless it blocks this share of them all, and this many. */
const LEAST_SHARE = 0.02;
const LEAST_BLOCKED = 10;
const [OPEN, CROSSED] = [0, -1];

/** Visits the node nearest to each point of a path that is on the lattice, some more than once. It skips none. */
export function forEachNodeOn(path: Path, { shape, spacing }: Lattice, visit: (node: number) => void): void {
  for (let nth = 1; nth < path.length; nth++) {
    const [x, z] = [path[nth - 1][0] / spacing[0], path[nth - 1][1] / spacing[1]];
    const [moveX, moveZ] = [path[nth][0] / spacing[0] - x, path[nth][1] / spacing[1] - z];
    const pieces = Math.floor(Math.max(Math.abs(moveX), Math.abs(moveZ))) + 1;
    for (let piece = 0; piece <= pieces; piece++) {
      const i = Math.round(x + (moveX * piece) / pieces);
      const k = Math.round(z + (moveZ * piece) / pieces);
      if (i >= 0 && i < shape[0] && k >= 0 && k < shape[1]) visit(i * shape[1] + k);
    }
  }
}

/** Numbers the open regions from 1. One that reaches the edge is no hole, and becomes `CROSSED`. */
function numberHoles(pixels: Int32Array, [width, depth]: readonly number[]): void {
  const fill = (seed: number, label: number): void => {
    for (const stack = [seed]; stack.length > 0; ) {
      const pixel = stack.pop() as number;
      if (pixels[pixel] !== OPEN) continue;
      pixels[pixel] = label;
      // A neighbour that wraps round is on the edge, like the pixel itself. One beyond the array is not open.
      stack.push(pixel - 1, pixel + 1, pixel - depth, pixel + depth);
    }
  };
  for (let i = 0; i < width; i++) for (const k of [0, depth - 1]) fill(i * depth + k, CROSSED);
  for (let k = 0; k < depth; k++) for (const i of [0, width - 1]) fill(i * depth + k, CROSSED);
  for (let pixel = 0, holes = 0; pixel < pixels.length; pixel++)
    if (pixels[pixel] === OPEN) fill(pixel, ++holes);
}

function outlineOf(hole: number, pixels: Int32Array, { shape, spacing }: Lattice): Point[] {
  const inside = Array.from(pixels, (label) => Number(label === hole));
  // The rays run through the middles of the pixels that they cross, so the line is drawn at those.
  const [[ring]] = contours().size([shape[1], shape[0]]).contour(inside, 1e-6).coordinates;
  return ring.slice(1).map(([k, i]) => [(i - 0.5) * spacing[0], (k - 0.5) * spacing[1]]);
}

/** The hull that blocks the most rays comes first. Lengths are in the frame's unit. */
export function findHulls(
  accepted: readonly Path[],
  rejected: readonly Path[],
  extent: readonly number[],
): Hull[] {
  const shape = extent.map((side) => Math.ceil(side * PIXELS) + 1);
  const raster = { shape, origin: [0, 0], spacing: extent.map((side, axis) => side / (shape[axis] - 1)) };
  const pixels = new Int32Array(shape[0] * shape[1]);
  for (const path of accepted)
    forEachNodeOn(path, raster, (pixel) => {
      pixels[pixel] = CROSSED;
    });
  numberHoles(pixels, shape);
  const entered = rejected.map((path) => {
    const holes = new Set<number>();
    forEachNodeOn(path, raster, (pixel) => pixels[pixel] !== CROSSED && holes.add(pixels[pixel]));
    return holes;
  });
  const least = Math.max(LEAST_BLOCKED, LEAST_SHARE * (accepted.length + rejected.length));
  const hulls: Hull[] = [];
  for (;;) {
    const counts = new Map<number, number>();
    for (const holes of entered) for (const hole of holes) counts.set(hole, (counts.get(hole) ?? 0) + 1);
    const [hole, count] = [...counts].reduce((best, other) => (other[1] > best[1] ? other : best), [0, 0]);
    if (count < least) return hulls;
    const blocked = [...entered.keys()].filter((path) => entered[path].has(hole));
    for (const path of blocked) entered[path].clear();
    hulls.push({ outline: outlineOf(hole, pixels, raster), blocked });
  }
}
