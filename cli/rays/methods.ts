// What the flags of `arrivals` mean to each of its methods.

import {
  DEFAULT_APERTURE_DEGREES,
  isParaxial,
  PARAXIAL_OPTIONS,
  type ParaxialMethod,
  type ParaxialOptions,
  takesOption,
} from '../../eikonal/index.js';
import type { MultivaluedTableOptions } from '../../rays/index.js';
import { badArgument, RADIANS_PER_DEGREE } from '../../src/index.js';
import { refuseFlags } from '../report.js';
import { inRadians, type RayFlags, type RayInputs } from './inputs.js';

export interface ArrivalFlags extends RayFlags, Omit<ParaxialOptions, 'method'> {
  method?: 'rays' | 'wavefront' | ParaxialMethod;
  pick?: 'first' | 'strongest' | 'all';
  paths?: string;
}

const RAY_FLAGS = [
  'paths',
  'angles',
  'count',
  'code',
  'wave',
  'mode',
  'bounces',
  'maxTime',
  'weakest',
  'integrator',
];
/** Rays take these too. */
const COMMON_FLAGS = ['resolution', 'faintest', 'tolerance'];

/** What the flags, or else an environment's fan, say of a search by rays or wavefronts. */
export function searchOptions(
  flags: ArrivalFlags,
  { tracing, angles: own }: RayInputs,
): Omit<MultivaluedTableOptions, 'source' | 'method'> {
  const ends = flags.angles ? inRadians(flags.angles) : own && [own[own.length - 1], own[0]];
  if (ends && (ends.length !== 2 || ends[0] === ends[1]))
    throw badArgument('A search needs a range of launch angles: two different ones, as in --angles 60,120.');
  const angleRange = ends && ([Math.min(...ends), Math.max(...ends)] as const);
  return {
    ...tracing,
    angleRange,
    count: flags.count,
    code: flags.code,
    resolution: flags.resolution,
    faintest: flags.faintest,
  };
}

/** Undefined if the method is one of rays. Refuses the flags of other methods. */
export function paraxialOptions(flags: ArrivalFlags): ParaxialOptions | undefined {
  const { method, aperture = DEFAULT_APERTURE_DEGREES } = flags;
  if (!isParaxial(method)) {
    const own = PARAXIAL_OPTIONS.filter((name) => !COMMON_FLAGS.includes(name));
    refuseFlags(flags, own, 'without --method slowness-matching or liouville');
    return undefined;
  }
  const unused = PARAXIAL_OPTIONS.filter((name) => !takesOption(method, name));
  refuseFlags(flags, [...RAY_FLAGS, ...unused], `with the method ${method}`);
  const given = Object.entries(flags).filter(([name]) => takesOption(method, name));
  return { ...Object.fromEntries(given), method, aperture: aperture * RADIANS_PER_DEGREE };
}

/** Notes why `count` of `total` points have no arrival, and returns what the summary adds for a method with an aperture. */
export function accountForShadow(
  flags: ArrivalFlags,
  { notes }: RayInputs,
  [count, total]: readonly number[],
  noun: 'nodes' | 'receivers',
): object {
  const { method, aperture = DEFAULT_APERTURE_DEGREES, direction = '+z' } = flags;
  const share = `${count} of ${total} ${noun}`;
  if (isParaxial(method)) {
    if (count > 0)
      notes.add(
        `${share} are outside the aperture: no ray reaches them that stays within ${aperture}° of ${direction}.`,
      );
    return { aperture, direction, outsideAperture: count };
  }
  const others =
    noun === 'nodes' ? ' or outside the medium' : ', or beyond the limits on angles, time and bounces';
  if (count > 0) notes.add(`No ray reaches ${share}: they lie in a shadow${others}.`);
  return {};
}
