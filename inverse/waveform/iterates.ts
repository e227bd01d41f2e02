// What every waveform inversion reports on its way, and what it gives in the end.
import {
  badArgument,
  checkPoolOptions,
  type IsotropicMedium,
  type PoolOptions,
  show,
} from '../../src/index.js';
import { checkedVector } from '../linear/operator.js';

/** All that an inversion needs to go on. Its keys are the method's own business. */
export type InversionState = Readonly<Record<string, Float64Array>>;

export interface WaveformIterate {
  /** From 1. */
  readonly iteration: number;
  readonly medium: IsotropicMedium;
  /** The norm of the residuals over that of the data. */
  readonly misfit: number;
  readonly state: InversionState;
  /** Those of the result's notes that are known already. */
  readonly notes?: readonly string[];
}

export interface IterateOptions extends PoolOptions {
  /** Is awaited after each iteration. */
  onIterate?: (iterate: WaveformIterate) => void | Promise<void>;
  /** An iterate's state, from a run with the same inputs. The result is that of an unbroken run. */
  resume?: InversionState;
}

export const ITERATE_OPTIONS = ['onIterate', 'resume', 'threads', 'signal', 'onProgress'];

export interface WaveformFit {
  readonly medium: IsotropicMedium;
  /** Of the start, and then of each iterate. */
  readonly misfits: readonly number[];
  readonly notes: readonly string[];
}

export function checkIterateOptions(options: IterateOptions): void {
  const { onIterate, resume } = options;
  checkPoolOptions(options);
  if (onIterate !== undefined && typeof onIterate !== 'function')
    throw badArgument(`onIterate must be a function, but is ${show(onIterate)}.`);
  if (resume !== undefined && (typeof resume !== 'object' || resume === null))
    throw badArgument(`resume must be the state of an iterate, but is ${show(resume)}.`);
}

/** A copy of a part of a state, which has `length` values if that is given. */
export function resumed(state: InversionState, key: string, length = state[key]?.length): Float64Array {
  if (state[key] === undefined)
    throw badArgument(`The state to resume from has no ${key}, so it is not of this method.`);
  return checkedVector(`The ${key} to resume from`, state[key], length);
}
