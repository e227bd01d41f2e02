// Checks a run of PSTD, and chooses what its options leave open.
import {
  badArgument,
  checkOptions,
  checkPositive,
  checkWhole,
  type FloatArray,
  isList,
  type Property,
  RaybeamError,
  show,
} from '../../src/index.js';
import { dispersionOf } from '../dispersion.js';
import { Domain } from '../domain.js';
import { boundaryIn, combined, type Fluid, spreadOf } from '../fluid.js';
import { type Clock, clockOf, type InitialField, usualStep, type WaveOptions } from '../options.js';
import { bandLimit, checkResolved, showLimit, showRounded, spatialBandOf } from '../resolution.js';
import { type Band, bandOf } from '../signals.js';
import { type SourceTerm, someWaveforms, sourceTerms, valuesOn } from '../sources.js';
import { Loss } from './loss.js';
import { stableStep } from './stability.js';

/** The default step keeps this far from the stable limit, where the quickest modes would linger. */
const SAFETY = 0.9;
/** An estimate of more radians than this gets a note. */
const MOST_PHASE_ERROR = 0.2;
/** So does a 1/Q above this, since the loss is right only to first order in it. */
const MOST_LOSS = 0.1;

export interface Initial {
  readonly pressure?: FloatArray;
  readonly velocity?: readonly FloatArray[];
}

export interface Plan extends Clock {
  readonly fluid: Fluid;
  readonly domain: Domain;
  readonly reference: number;
  readonly meanDensity: number;
  readonly loss?: Loss;
  readonly initial: Initial;
  readonly terms: readonly SourceTerm[];
}

export function initialOf({ grid }: Fluid, given: Property | InitialField | undefined): Initial {
  if (given === undefined) return {};
  if (typeof given !== 'object' || given === null || isList(given))
    return { pressure: valuesOn(grid, 'initial pressure', given as Property) };
  checkOptions('initial', given, ['pressure', 'velocity']);
  const { pressure, velocity } = given;
  if (velocity !== undefined && !(Array.isArray(velocity) && velocity.length === grid.dimensions))
    throw badArgument(
      `The initial velocity must list a property for each of the ${grid.dimensions} axes, but is ${show(velocity)}.`,
    );
  return {
    pressure: pressure === undefined ? undefined : valuesOn(grid, 'initial pressure', pressure),
    velocity: velocity?.map((part) => valuesOn(grid, 'initial velocity', part)),
  };
}

function domainOf(fluid: Fluid, { boundary, layer }: WaveOptions): Domain {
  const { grid } = fluid;
  const cells = checkWhole('layer', layer ?? (grid.dimensions === 3 ? 12 : 20), 4, 10_000);
  const domain = new Domain(grid, boundaryIn(fluid, boundary), () => cells);
  if (layer !== undefined && !domain.absorbs)
    throw badArgument('layer does nothing where no side absorbs. Leave it out.');
  return domain;
}

/** The waves' band, which the grid must carry. */
export function checkedBand(
  fluid: Fluid,
  terms: readonly SourceTerm[],
  { pressure, velocity }: Initial,
  duration: number,
  notes: string[],
): Band {
  const { grid } = fluid;
  const speeds = spreadOf(fluid.speed);
  const driven = bandOf(someWaveforms(terms), duration, bandLimit(grid, speeds.min));
  notes.push(...checkResolved('The sources reach the frequency', driven.top, grid, speeds.min));
  const fields = pressure ? [pressure] : velocity;
  const given = fields && spatialBandOf(grid, fields);
  if (given && given.top > 0.45 / Math.max(...grid.spacing))
    notes.push(
      'The initial field changes within a cell, so its waves will ring. Smooth it, or use a finer grid.',
    );
  return { top: driven.top, mean: driven.mean || (given?.mean ?? 0) * speeds.mean };
}

/** Where the speed is not the reference, a step turns the phase by (1 − c₀²/c²)(ωΔt)³/24 too much. */
function phaseNotes(
  { speed }: Fluid,
  reference: number,
  { timeStep, steps }: Clock,
  frequency: number,
): string[] {
  const mismatch = spreadOf(combined([speed], (c) => Math.abs(1 - (reference / c) ** 2))).mean;
  const error = (steps * mismatch * (2 * Math.PI * frequency * timeStep) ** 3) / 24;
  if (error <= MOST_PHASE_ERROR) return [];
  const better = showLimit(timeStep * Math.sqrt(MOST_PHASE_ERROR / 4 / error));
  return [
    `Time steps may shift the phase of the waves by about ${showRounded(error)} radians in this run. A --dt of ${better} would make that ${MOST_PHASE_ERROR / 4}.`,
  ];
}

export function planOf(fluid: Fluid, options: WaveOptions): Plan {
  const domain = domainOf(fluid, options);
  const initial = initialOf(fluid, options.initial);
  const { terms, notes } = sourceTerms(options.sources ?? [], fluid);
  if (terms.length === 0 && !initial.pressure && !initial.velocity)
    throw badArgument('Nothing would move. Give an initial field or a source.');
  const speeds = spreadOf(fluid.speed);
  const reference = checkPositive('referenceVelocity', options.referenceVelocity ?? speeds.mean);
  const usual = usualStep(fluid.grid, speeds.max);
  const wanted = clockOf(options, usual);
  const band = checkedBand(fluid, terms, initial, (wanted.steps - 1) * wanted.timeStep, notes);
  const dispersion = dispersionOf(fluid, options, band.mean || bandLimit(fluid.grid, speeds.min) / 4);
  const loss = dispersion && new Loss(fluid, dispersion, reference);

  const isGiven = options.timeStep !== undefined;
  const stable = stableStep(isGiven ? wanted.timeStep : usual / SAFETY, domain, fluid, reference, loss);
  if (isGiven && stable < wanted.timeStep)
    throw new RaybeamError(
      'unstable',
      `A time step of ${show(wanted.timeStep)} could be unstable in this medium. Give ${showLimit(stable)} or less, or leave it out.`,
    );
  const clock = isGiven || stable === usual / SAFETY ? wanted : clockOf(options, SAFETY * stable);
  if (2 * band.top * clock.timeStep >= 1)
    throw badArgument(
      `The sources reach the frequency ${showRounded(band.top)}, which steps of ${show(clock.timeStep)} cannot follow. Give ${showLimit(0.25 / band.top)} or less.`,
    );
  if (loss && loss.strongest > MOST_LOSS)
    notes.push(
      `The loss reaches a Q of ${showRounded(1 / loss.strongest)}. PSTD follows the power law only to first order in 1/Q.`,
    );
  return {
    ...clock,
    fluid,
    domain,
    reference,
    loss,
    initial,
    terms,
    meanDensity: spreadOf(fluid.density).mean,
    notes: [
      ...fluid.notes,
      ...notes,
      ...clock.notes,
      ...(dispersion?.notes ?? []),
      ...phaseNotes(fluid, reference, clock, band.mean),
    ],
  };
}
