// What the two marchers share. docs/method.md derives the scheme.
import { type Grid, stepRange } from '../../src/index.js';
import type { Times } from '../method.js';
import type { Recording, Tape } from './tape.js';

/**
 * The factor k r stands for the front's curvature, with k the mean slowness on the way. Where the
 * medium is much faster than that, k r would swamp the differences. So k is capped at this many
 * times the local slowness, and there it is subtracted from T instead of divided out.
 */
export const FACTOR_CAP = 2;

/** While the mean slowness is within this fraction of the local one, the front is centred on the source. */
export const CENTRED_TOLERANCE = 0.1;

/** While it is within this fraction, the rays have not bent. */
export const STRAIGHT_TOLERANCE = 1e-5;

/** The rows nearest the source are within this share of a step from it: a half, and room for a tie. */
export const NEAREST_ROW = 0.6;

/** By cell, second order crosses a face if the jumps of s² round the node agree to this fraction of s². */
export const EVEN_TOLERANCE = 0.02;

/**
 * An update may raise a node's time past a later neighbour's, which may rest on it, by this share
 * of the shortest time across a cell. More would leave false minima; none would freeze ties.
 */
export const RISE_SLACK = 0.01;

/** By cell, a wave is a head wave if |∇T|² is under this share of s² in its upwind cell. */
export const HEAD_WAVE_SHARE = 0.98;

/** Where a march starts. */
export type Start =
  /** One point, as fractional indices. Its seeds hold T/r, which is finite on the source too. */
  | { readonly kind: 'point'; readonly at: readonly number[]; readonly time: number; readonly seeds: Seeds }
  /** A front, which has no singularity to factor out. Its seeds hold T − `time`, which is never negative. */
  | { readonly kind: 'front'; readonly time: number; readonly seeds: Seeds };

/** Values by flat node index. */
export type Seeds = ReadonlyMap<number, number>;

export interface Marcher {
  /** `seedLosses` has the t* of each seed, if the medium has a Q. */
  march(start: Start, seedLosses: Seeds): Times;
  /** Marches from a point in a medium given by node, and writes the derivative to the tape. */
  record(start: Start, tape: Tape): Recording;
  /** Gives up the marcher's memory, and with it the last times. */
  release(): void;
}

/**
 * A seed of a front gives way to a wave that beats it by the time to cross this length. The stencil
 * errs by less than that where it straddles the front. The seeds of a point never give way.
 */
export function seedMargin(grid: Grid, start: Start): number {
  return start.kind === 'front' ? stepRange(grid).longest / 2 : Number.POSITIVE_INFINITY;
}
