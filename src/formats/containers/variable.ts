// MATLAB, HDF5, NetCDF and .npz files hold several named arrays. Their readers list them in one form.
import type { StoredArray } from '../stored-array.js';

export type Attribute = string | readonly number[];
export type Samples = Pick<StoredArray, 'read' | 'precision'>;

export interface Variable {
  /** With its groups, as in space/spacing. */
  readonly name: string;
  readonly sizes: readonly number[];
  readonly columnMajor?: boolean;
  /** For each size, the name of its dimension, where the format has those. */
  readonly dimensions?: readonly (string | undefined)[];
  readonly attributes?: ReadonlyMap<string, Attribute>;
  /** Unpacks the values if need be. Check the sizes first. */
  load(): Promise<Samples>;
}

export interface Container {
  readonly format: string;
  /** Those that hold real numbers. */
  readonly variables: readonly Variable[];
  /** Our own description of the file, which a sidecar would hold. */
  readonly description?: Uint8Array;
  /** Frees what the reader holds. Loaded values stay valid. */
  close?(): void;
}

/** More would only be a damaged file. */
export const MOST_VARIABLES = 10_000;
