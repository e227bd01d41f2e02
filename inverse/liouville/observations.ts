// Data of either kind, as the misfit takes them.

/** Of the two fields: φ − x, which is how far to the right a ray's source lies, and the time T. */
export type Pair<Value> = readonly [shift: Value, time: Value];

/** A measurement on the last row, which is compared with a weighted mean of some nodes. */
export interface Reading {
  readonly nodes: readonly number[];
  readonly shares: readonly number[];
  readonly values: Pair<number>;
  readonly weight: number;
}

export interface Observations {
  readonly readings: readonly Reading[];
  /** The fields at each port of each row, if they were measured there. */
  readonly edges?: Pair<Float64Array>;
}

export function meanAt({ nodes, shares }: Reading, field: Float32Array): number {
  let mean = 0;
  for (let nth = 0; nth < nodes.length; nth++) mean += shares[nth] * field[nodes[nth]];
  return mean;
}
