import { RaybeamError } from '../errors.js';
import type { Point } from '../grid/grid.js';
import type { Precision } from '../grid/indexing.js';
import type { Sampling } from '../media/property.js';
import type { Units } from '../units.js';

export interface NamedPoint {
  readonly name: string;
  readonly position: Point;
}

/** A table's source as it is stored: one position, or the points and times of a compound source. */
export interface StoredSource {
  readonly name: string;
  readonly position?: Point;
  /** Of a NonLinLoc TIME2D grid: the station's (x, y, z) on the map, in km. Its `position` is on the section. */
  readonly station?: Point;
  readonly points?: readonly { readonly position: Point; readonly time?: number }[];
}

export type Phase = 'P' | 'S';

export type Content = 'model' | 'traveltimes' | 'wavefield' | 'traces' | 'other';

/** What a file may say of its array. */
export interface Metadata extends Units {
  readonly content?: Content;
  readonly spacing?: readonly number[];
  /** The first node. By cell, that is the first cell's corner. */
  readonly origin?: readonly number[];
  readonly sampling?: Sampling;
  /** True if x and y are degrees, false if they are lengths, and undefined if the file does not say. */
  readonly geographic?: boolean;
  readonly radius?: number;
  /** Traveltimes: the file holds one array for each source, one after the other. */
  readonly sources?: readonly StoredSource[];
  /** A wavefield: the file holds one array for each of these. */
  readonly times?: readonly number[];
  /** Of a steady field, of which only the moduli are read. */
  readonly frequency?: number;
  /** Traces: one for each row. */
  readonly receivers?: readonly NamedPoint[];
  readonly method?: string;
  readonly order?: 1 | 2 | 3;
  /** The wave, in an anisotropic medium, and whether its front has cusps. */
  readonly mode?: 'qP' | 'qSV' | 'qSH';
  readonly triplicates?: boolean;
  /** The arrays hold t*, and not the times. */
  readonly isTStar?: boolean;
  /** NonLinLoc's TRANSFORM line, without that word. */
  readonly projection?: string;
}

/** An array as it lies in a file. Nothing large is read or allocated until `read` is called. */
export interface StoredArray {
  readonly format: string;
  /** The array's sizes, without the axis of sources. One size means that the file does not say. */
  readonly sizes: readonly number[];
  /** The first size varies fastest in the file, as in Fortran. */
  readonly columnMajor?: boolean;
  /** The axis of each size, or of each that is more than 1, such as 'zx', if the file says. */
  readonly axes?: string;
  /** The least precision that holds the values. */
  readonly precision: Precision;
  /** Its lists follow `sizes`. A negative spacing is an axis that runs backward. */
  readonly metadata: Metadata;
  /** The origin is the first value's own position, so by cell it is a centre. */
  readonly centred?: boolean;
  /** The positions along each size, if some are uneven. */
  readonly positions?: readonly (readonly number[])[];
  /** What to tell a user who must give the spacing. */
  readonly spacingHint?: string;
  /** The sizes are only how the lines of a text wrap, so another shape may be laid over them. */
  readonly looseSizes?: boolean;
  /** A 2-D model stored as two equal planes in x, as NonLinLoc does. */
  readonly extruded?: boolean;
  /** Why the array cannot be a velocity model, such as an axis of time. */
  readonly notAModel?: string;
  /** What was assumed in reading it. */
  readonly notes: readonly string[];
  /** Values in the file's order. */
  read(start: number, count: number): ArrayLike<number>;
}

export function badFile(message: string): RaybeamError {
  return new RaybeamError('bad-file', message);
}

/** `read` for values that are already in memory. */
export function readerOf(values: Float32Array | Float64Array): StoredArray['read'] {
  return (start, count) => values.subarray(start, start + count);
}
