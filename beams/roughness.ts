// Whether a medium is too rough for beams.
import { type Grid, indicesOf, show } from '../src/index.js';
import { type Field, showRounded } from '../waves/index.js';
import { bendingLength, largestDifference } from './motion/smoothness.js';

/** A jump of 1 gives a fourth difference of 3. One of more than this share sends back enough to be missed. */
const MOST_JUMP = 0.02;
/** A medium should bend beams over at least this many wavelengths. */
const FEWEST_WAVELENGTHS = 3;

export interface Jump {
  readonly name: string;
  readonly share: number;
  readonly indices: readonly number[];
}

/** The most abrupt change of some properties, if it is one that reflects. */
export function sharpestJump(grid: Grid, properties: Readonly<Record<string, Field>>): Jump | undefined {
  const jumps = Object.entries(properties).flatMap(([name, field]) =>
    grid.shape.map((_, axis) => {
      const { size, node } = largestDifference(grid, field, axis, 1);
      return { name, share: size / 3, indices: indicesOf(node, grid.shape) };
    }),
  );
  return jumps.sort((a, b) => b.share - a.share).find(({ share }) => share > MOST_JUMP);
}

export function describeJump(grid: Grid, { name, share, indices }: Jump): string {
  return `near ${show(grid.pointAt(indices))} the ${name} changes as abruptly as at a jump of ${Math.round(100 * share)}%`;
}

/** `remedy` is what else could be done than smoothing. */
export function roughnessNotes(
  grid: Grid,
  properties: Readonly<Record<string, Field>>,
  wavelength: number,
  remedy: string,
): string[] {
  const smoothing = `Smooth it, as with --smooth ${show(Number((1.5 * wavelength).toPrecision(2)))}, ${remedy}.`;
  const jump = sharpestJump(grid, properties);
  if (jump)
    return [
      `The model is too rough for beams, which nothing inside it reflects: ${describeJump(grid, jump)}. ${smoothing}`,
    ];
  const bends =
    Math.min(...Object.values(properties).map((field) => bendingLength(grid, field, wavelength / 2))) /
    wavelength;
  return bends < FEWEST_WAVELENGTHS
    ? [
        `The model is too rough for beams at this frequency: it bends them within ${showRounded(bends)} wavelengths, where they need ${FEWEST_WAVELENGTHS}. ${smoothing}`,
      ]
    : [];
}
