// Units of length, time and speed. The library needs none; files and flags may state them.
import { show } from './checks.js';
import { RaybeamError } from './errors.js';

const METRES = { um: 1e-6, mm: 1e-3, cm: 0.01, m: 1, km: 1000, ft: 0.3048, kft: 304.8 };
const METRES_PER_SECOND = {
  'mm/s': 1e-3,
  'cm/s': 0.01,
  'm/s': 1,
  'km/s': 1000,
  'mm/us': 1000,
  'ft/s': 0.3048,
  'kft/s': 304.8,
  'm/ns': 1e9,
};

const PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 };

export type TimeUnit = 's' | 'ms' | 'us' | 'ns';
export type LengthUnit = 'um' | 'mm' | 'cm' | 'm' | 'km' | 'ft' | 'kft';
export type VelocityUnit = 'mm/s' | 'cm/s' | 'm/s' | 'km/s' | 'mm/us' | 'ft/s' | 'kft/s' | 'm/ns';

export interface Units {
  readonly lengthUnit?: LengthUnit;
  readonly velocityUnit?: VelocityUnit;
}

/** "Kilometres per second", "km.s-1" and the like, as "km/s". */
function normalised(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/[µμ]|micro/g, 'u')
    .replace(/nano/g, 'n')
    .replace(/kilo/g, 'k')
    .replace(/milli/g, 'm')
    .replace(/centi/g, 'c')
    .replace(/met(er|re)s?/g, 'm')
    .replace(/f(ee|oo)t/g, 'ft')
    .replace(/sec(ond)?s?/g, 's')
    .replace(/[\s.*]?s(\^|\*\*)?-1$/, '/s')
    .replace(/\s*(\/|\sper\s|_)\s*/, '/');
}

export function lengthUnitNamed(text: string): LengthUnit | undefined {
  const name = normalised(text);
  return Object.hasOwn(METRES, name) ? (name as LengthUnit) : undefined;
}

export function velocityUnitNamed(text: string): VelocityUnit | undefined {
  const name = normalised(text);
  return Object.hasOwn(METRES_PER_SECOND, name) ? (name as VelocityUnit) : undefined;
}

export function timeUnitNamed(text: string): TimeUnit | undefined {
  const name = normalised(text);
  return Object.hasOwn(PER_SECOND, name) ? (name as TimeUnit) : undefined;
}

function checkUnit<Unit>(
  name: string,
  value: unknown,
  named: (text: string) => Unit | undefined,
  known: object,
): Unit | undefined {
  const unit = typeof value === 'string' ? named(value) : undefined;
  if (unit !== undefined || value === undefined) return unit;
  throw new RaybeamError(
    'invalid-argument',
    `The ${name} ${show(value)} is not one of ${Object.keys(known).join(', ')}.`,
  );
}

export function checkUnits(units: { lengthUnit?: unknown; velocityUnit?: unknown }): Units {
  return {
    lengthUnit: checkUnit('length unit', units.lengthUnit, lengthUnitNamed, METRES),
    velocityUnit: checkUnit('velocity unit', units.velocityUnit, velocityUnitNamed, METRES_PER_SECOND),
  };
}

export function checkTimeUnit(value: unknown): TimeUnit | undefined {
  return checkUnit('time unit', value, timeUnitNamed, PER_SECOND);
}

export function convertTime(value: number, from: TimeUnit, to: TimeUnit): number {
  return from === to ? value : (value * PER_SECOND[to]) / PER_SECOND[from];
}

export function convertLength(value: number, from: LengthUnit, to: LengthUnit): number {
  return from === to ? value : (value * METRES[from]) / METRES[to];
}

/** What turns a speed in `velocityUnit` into `lengthUnit` per second. */
export function speedFactor({ lengthUnit, velocityUnit }: Units): number {
  return lengthUnit && velocityUnit ? METRES_PER_SECOND[velocityUnit] / METRES[lengthUnit] : 1;
}

/** In m/s. Soil's shear waves are the slowest in the field, and those of soft tissue in the laboratory. */
const SLOWEST_IN_FIELD = 10;
const SLOWEST_IN_TISSUE = 0.3;
const FASTEST = 20_000;
/** In km: no flat model reaches far below the upper mantle, and none is larger than the Earth. */
const DEEPEST_FLAT_MODEL = 800;
const LARGEST_MODEL = 40_000;

function velocityReadings(
  lengthUnit: LengthUnit,
  extent: readonly number[],
  greatestSpeed: number,
): VelocityUnit[] {
  const slowest = Math.max(...extent) * METRES[lengthUnit] < 1 ? SLOWEST_IN_TISSUE : SLOWEST_IN_FIELD;
  const candidates: VelocityUnit[] = lengthUnit.endsWith('ft')
    ? ['ft/s', 'm/s', 'kft/s', 'km/s']
    : ['m/s', 'km/s'];
  return candidates.filter((unit) => {
    const speed = greatestSpeed * METRES_PER_SECOND[unit];
    return speed >= slowest && speed <= FASTEST;
  });
}

function lengthReadings(velocityUnit: VelocityUnit, extent: readonly number[]): LengthUnit[] {
  const depth = extent[extent.length - 1];
  if (velocityUnit === 'm/s') return depth > DEEPEST_FLAT_MODEL ? ['m'] : ['m', 'km'];
  if (velocityUnit === 'km/s') return Math.max(...extent) > LARGEST_MODEL ? ['m'] : ['km', 'm'];
  return [];
}

/**
 * Fills in the unit that is not stated, if only one reading is physical. With neither stated the
 * numbers are taken as consistent. `note` says what was assumed.
 */
export function settleUnits(
  stated: Units,
  extent: readonly number[],
  greatestSpeed: number,
): { units: Units; note?: string } {
  const { lengthUnit, velocityUnit } = stated;
  if (lengthUnit && velocityUnit) return { units: { lengthUnit, velocityUnit } };
  const only = <Unit>(readings: Unit[], facts: string, flag: string): Unit => {
    if (readings.length === 1) return readings[0];
    const doubt =
      readings.length > 1 ? `which could be ${readings.join(' or ')}` : 'in no unit that can be told';
    throw new RaybeamError('ambiguous-input', `${facts}, ${doubt}. Say which with ${flag}.`);
  };
  if (lengthUnit) {
    const facts = `The axes are in ${lengthUnit} and the speeds reach ${show(Number(greatestSpeed.toPrecision(6)))}`;
    const unit = only(velocityReadings(lengthUnit, extent, greatestSpeed), facts, '--velocity-unit');
    return { units: { lengthUnit, velocityUnit: unit }, note: `${facts}, so they are read as ${unit}.` };
  }
  if (velocityUnit) {
    const facts = `The speeds are in ${velocityUnit} and the model measures ${extent.map(show).join(' × ')}`;
    const unit = only(lengthReadings(velocityUnit, extent), facts, '--length-unit');
    return { units: { lengthUnit: unit, velocityUnit }, note: `${facts}, so lengths are read as ${unit}.` };
  }
  return { units: {}, note: 'No unit is stated, so lengths and speeds are taken as consistent.' };
}

/** A title with its unit, in the form that our readers take. */
export function withUnit(name: string, unit: string | undefined): string {
  return unit ? `${name} (${unit})` : name;
}
