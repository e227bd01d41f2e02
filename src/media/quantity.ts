// A property as a medium keeps it: checked, and with its formula if it has one, which rays use as it is.
import { checkChoice, checkOptions, isList, show } from '../checks.js';
import { RaybeamError } from '../errors.js';
import type { Grid } from '../grid/grid.js';
import type { FloatArray } from '../grid/indexing.js';
import type { PointFunction } from '../numerics/fields/differences.js';
import type { Field, Lattice } from '../numerics/fields/field.js';
import { multilinear } from '../numerics/fields/multilinear.js';
import { Curve, InverseRoot, Patches, readerOf } from '../numerics/fields/piecewise.js';
import { describeSample, type Samples, type Sampling, sampleProperty, sampleShape } from './property.js';

export type Formula = (...position: number[]) => number;

export interface Sampled {
  readonly values: FloatArray;
  readonly formula?: Formula;
}

/** Values at uneven depths. */
export interface DepthProfile {
  /** Rising. */
  readonly depths: ArrayLike<number>;
  /** One for each depth. With `ranges`, one such column after another. */
  readonly values: ArrayLike<number>;
  /** Default `'linear'`. `'pchip'` is a cubic without overshoot, and `'n2linear'` is linear in 1/value². */
  readonly interpolation?: 'linear' | 'n2linear' | 'pchip' | 'spline';
  /** In 2-D, the rising x of each column. The profile is then linear in both directions. */
  readonly ranges?: ArrayLike<number>;
}

export type Quantity = number | Sampled | DepthProfile;

/** What the values of a property must be. */
export interface Rule {
  readonly wording: string;
  allows(value: number): boolean;
}

export const FINITE: Rule = { wording: 'finite', allows: Number.isFinite };
export const POSITIVE: Rule = {
  wording: 'positive and finite',
  allows: (value) => value > 0 && Number.isFinite(value),
};
export const QUALITY: Rule = { wording: 'positive, or Infinity for no loss', allows: (value) => value > 0 };

export function badMedium(message: string): RaybeamError {
  return new RaybeamError('invalid-medium', message);
}

export function checkNumber(name: string, value: unknown, rule: Rule): number {
  if (typeof value === 'number' && rule.allows(value)) return value;
  throw badMedium(`The ${name} is ${show(value)}. It must be ${rule.wording}.`);
}

export function checkList(name: string, list: unknown, length: number, rule: Rule): Float64Array {
  if (!isList(list) || list.length !== length)
    throw badMedium(`The ${name} must be a list of ${length}, but are ${show(list)}.`);
  return Float64Array.from(list, (value, index) => checkNumber(`item ${index} of the ${name}`, value, rule));
}

export function checkRising(name: string, list: unknown): Float64Array {
  const values = checkList(name, list, Math.max(2, isList(list) ? list.length : 0), FINITE);
  const fault = values.findIndex((value, index) => index > 0 && value <= values[index - 1]);
  if (fault > 0)
    throw badMedium(`The ${name} must rise, but ${show(values[fault])} follows ${show(values[fault - 1])}.`);
  return values;
}

/** The rule holds only at the samples for which `matters` is true. */
export function quantityOf(
  name: string,
  property: unknown,
  samples: Samples,
  rule: Rule,
  matters: (index: number) => boolean = () => true,
): number | Sampled {
  if (typeof property === 'number') return checkNumber(name, property, rule);
  const values = sampleProperty(name, property, samples);
  const fault = values.findIndex((value, index) => !rule.allows(value) && matters(index));
  if (fault >= 0)
    throw badMedium(`${describeSample(name, samples, fault, values[fault])} It must be ${rule.wording}.`);
  return { values, formula: typeof property === 'function' ? (property as Formula) : undefined };
}

export function valueAt(quantity: number | Sampled, index: number): number {
  return typeof quantity === 'number' ? quantity : quantity.values[index];
}

export function isProfile(value: unknown): value is DepthProfile {
  return typeof value === 'object' && value !== null && 'depths' in value;
}

export function checkProfile(name: string, profile: DepthProfile, grid: Grid, rule: Rule): DepthProfile {
  checkOptions(`The ${name}`, profile, ['depths', 'values', 'interpolation', 'ranges']);
  const depths = checkRising(`depths of the ${name}`, profile.depths);
  const ranges = profile.ranges && checkRising(`ranges of the ${name}`, profile.ranges);
  const kinds = ranges ? (['linear'] as const) : (['linear', 'n2linear', 'pchip', 'spline'] as const);
  if (ranges && grid.dimensions === 3) throw badMedium(`The ${name} has ranges, which are for 2-D grids.`);
  if (ranges) checkCovers(`ranges of the ${name}`, ranges, grid.origin[0], grid.end[0]);
  return {
    depths,
    ranges,
    values: checkList(`values of the ${name}`, profile.values, depths.length * (ranges?.length ?? 1), rule),
    interpolation: checkChoice('interpolation', profile.interpolation ?? 'linear', kinds),
  };
}

export function checkCovers(name: string, knots: ArrayLike<number>, from: number, to: number): void {
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const rounding = 1e-7 * (last - first);
  if (first > from + rounding || last < to - rounding)
    throw badMedium(
      `The ${name} run from ${show(first)} to ${show(last)}, but must cover ${show(from)} to ${show(to)}.`,
    );
}

export function profileField(
  { depths, values, interpolation = 'linear', ranges }: DepthProfile,
  dimensions: number,
): Field {
  if (ranges) return new Patches(ranges, depths, values);
  if (interpolation !== 'n2linear')
    return new Curve(dimensions, dimensions - 1, depths, values, interpolation);
  const squaredSlowness = Array.from(values, (speed) => speed ** -2);
  return new InverseRoot(new Curve(dimensions, dimensions - 1, depths, squaredSlowness, 'linear'));
}

/** Where a grid's samples lie. */
export function latticeOf(grid: Grid, sampling: Sampling): Lattice {
  const origin = grid.pointAt(grid.shape.map(() => (sampling === 'cell' ? 0.5 : 0)));
  return { shape: sampleShape(grid, sampling), origin, spacing: grid.spacing };
}

/** A formula that takes its coordinates in an array. */
export function pointFunctionOf(formula: Formula, variables: number): PointFunction {
  if (variables === 1) return (at) => formula(at[0]);
  return variables === 2 ? (at) => formula(at[0], at[1]) : (at) => formula(at[0], at[1], at[2]);
}

/** Reads a quantity anywhere, without derivatives. */
export function quantityReader(quantity: Quantity, lattice: Lattice): PointFunction {
  if (typeof quantity === 'number') return () => quantity;
  if (isProfile(quantity)) return readerOf(profileField(quantity, lattice.shape.length));
  return quantity.formula
    ? pointFunctionOf(quantity.formula, lattice.shape.length)
    : multilinear(lattice, quantity.values);
}

/** Reads 1/Q, which is what is interpolated, since Q may be infinite. */
export function lossReader(q: Quantity | undefined, lattice: Lattice): PointFunction {
  if (q === undefined || typeof q === 'number')
    return quantityReader(1 / (q ?? Number.POSITIVE_INFINITY), lattice);
  const inverse = (value: number): number => 1 / value;
  if (isProfile(q)) {
    const interpolation = q.interpolation === 'pchip' ? 'pchip' : 'linear';
    return quantityReader({ ...q, interpolation, values: Array.from(q.values, inverse) }, lattice);
  }
  const { formula } = q;
  return quantityReader(
    { values: q.values.map(inverse), formula: formula && ((...position) => 1 / formula(...position)) },
    lattice,
  );
}
