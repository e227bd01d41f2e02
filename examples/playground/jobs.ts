// What the page asks of its workers, and what they answer.
import type { Point } from 'raybeam';
import type { LengthUnit, ReadModelOptions } from 'raybeam/formats';

/** Every job names its model, and a worker keeps the last one that it opened. */
export type ModelChoice = { readonly id: number } & (
  | { readonly builtIn: string }
  | { readonly path: string; readonly files: readonly File[]; readonly options: ReadModelOptions }
);

/** x₀, z₀, x₁, z₁ for each piece of a line, as fractions of the model's width and depth. */
export type Segments = Float32Array;

/** Values with z fastest. On nodes, the outermost lie on the model's edges. */
export interface Raster<Values> {
  readonly shape: readonly number[];
  readonly isOnNodes: boolean;
  readonly values: Values;
}

export interface Description {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
  readonly origin: Point;
  readonly end: Point;
  readonly geographic: boolean;
  readonly lengthUnit?: LengthUnit;
  readonly speeds: Raster<Float32Array>;
  readonly minVelocity: number;
  readonly maxVelocity: number;
  /** A place where waves can start. */
  readonly source: Point;
  /** The time between fronts. */
  readonly interval: number;
  /** The highest peak frequency that the waves' grid carries well. */
  readonly frequency: number;
  readonly notes: readonly string[];
}

export interface Label {
  readonly time: number;
  /** As fractions. */
  readonly at: Point;
}

export interface Movie {
  /** Pressures from −127 to 127. */
  readonly frames: Raster<Int8Array[]>;
  readonly times: readonly number[];
  /** What computed it. */
  readonly device: string;
  readonly notes: readonly string[];
}

export interface Jobs {
  describe: { input: object; output: Description };
  table: {
    input: { source: Point; interval: number };
    output: { isochrons: Segments; labels: Label[]; milliseconds: number };
  };
  /** Reads the last table. */
  probe: { input: { point: Point }; output: { time: number; speed: number; ray: Segments } };
  rays: {
    input: { source: Point; interval: number; withRays: boolean; withFronts: boolean };
    output: { rays: Segments; fronts: Segments; notes: readonly string[] };
  };
  wave: { input: { source: Point; method: 'beams' | 'pstd'; frequency: number }; output: Movie };
}

export type Kind = keyof Jobs;
export type Input<K extends Kind> = Jobs[K]['input'] & { readonly model: ModelChoice };
export type Output<K extends Kind> = Jobs[K]['output'];

/** Without an input, it asks the running job of that kind to stop. */
export interface Order<K extends Kind = Kind> {
  readonly kind: K;
  readonly input?: Input<K>;
}

export type Reply<K extends Kind = Kind> = { readonly kind: K } & (
  | { readonly output: Output<K> }
  | { readonly error: string }
  | { readonly progress: number }
);
