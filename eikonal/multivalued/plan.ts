// Checks a job for the two Eulerian methods, and chooses what its options leave open.
import { checkPlace, FAINTEST, type RayMedium } from '../../rays/index.js';
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkRange,
  checkWhole,
  type IsotropicMedium,
  type Point,
  RADIANS_PER_DEGREE,
  RaybeamError,
  show,
} from '../../src/index.js';
import { DIRECTIONS, type FramedMedium, framed, type MarchingDirection, type Place } from './frame.js';
import { type LiouvilleScheme, type LiouvilleSettings, SCHEMES } from './liouville/method.js';
import { type MatchingSettings, OVERLAP, PADDING } from './matching/method.js';
import { safeDepth } from './matching/thickness.js';
import { type Problem, workingAperture } from './method.js';
import { targetsOf } from './targets.js';

export const PARAXIAL_METHODS = ['slowness-matching', 'liouville'] as const;

/** The methods that march along one axis, and share their work between sources. */
export type ParaxialMethod = (typeof PARAXIAL_METHODS)[number];

export interface ParaxialOptions {
  method: ParaxialMethod;
  /** Only rays that stay within this angle of the direction are found. From 5° to 85°, in radians. Default 70°. */
  aperture?: number;
  /** Default `'+z'`. */
  direction?: MarchingDirection;
  /** The spacing of the method's own nodes, across the direction. Default: the grid's, or less if the medium needs it. */
  resolution?: number;
  /** Arrivals that have met a caustic are dropped once spreading makes them this much weaker than in a uniform medium. Default 0.02. */
  faintest?: number;
  /** For slowness matching. Default: as thick as leaves no room for a caustic. */
  stripThickness?: number;
  /** For slowness matching: the error allowed in a step of a strip's tables, relative to their time. Default: 1e-3, or less in thick strips. */
  tolerance?: number;
  /** For Liouville. Default `'semi-lagrangian'`. With few sources `'weno'` is quicker, but it loses folds that are finer than its grid. */
  scheme?: LiouvilleScheme;
  /** For Liouville: angles across the aperture. By default the semi-Lagrangian scheme starts from 65 and adds more, and WENO has 257. */
  angleCount?: number;
  /** For Liouville: whether backward rays correct each arrival. Default true. */
  polish?: boolean;
}

const SHARED_OPTIONS = ['aperture', 'direction', 'resolution', 'faintest'];
const OWN_OPTIONS = {
  'slowness-matching': ['stripThickness', 'tolerance'],
  liouville: ['scheme', 'angleCount', 'polish'],
};
export const PARAXIAL_OPTIONS = [...SHARED_OPTIONS, ...Object.values(OWN_OPTIONS).flat()];

export function takesOption(method: ParaxialMethod, name: string): boolean {
  return SHARED_OPTIONS.includes(name) || OWN_OPTIONS[method].includes(name);
}

export const DEFAULT_APERTURE_DEGREES = 70;
const APERTURE_DEGREES = [5, 85];
/** A strip is at most this many cells thick, since thicker ones need a finer solver for the same amplitudes. */
const THICKEST = 5;
/** The default spacing is the grid's over at most this. */
const MOST_REFINEMENT = 4;
const MOST_NODES = 1 << 16;
const TOLERANCES = [1e-6, 1e-2] as const;
/** The default tolerance of the thinnest strips. */
const LOOSEST = 1e-3;

/** Plain data, so that it can cross to a worker. */
export interface Plan {
  readonly problem: Problem;
  readonly settings: MatchingSettings | LiouvilleSettings;
  readonly notes: readonly string[];
}

export function isParaxial(method: unknown): method is ParaxialMethod {
  return PARAXIAL_METHODS.some((name) => name === method);
}

function checkMedium(method: ParaxialMethod, medium: RayMedium): IsotropicMedium {
  const refuse = (what: string): RaybeamError =>
    new RaybeamError(
      'unsupported',
      `The method "${method}" takes one smooth isotropic medium on a flat 2-D grid, and this one ${what}. The methods "wavefront" and "rays" take it.`,
    );
  if (medium.grid.dimensions === 3) throw refuse('is 3-D');
  if (medium.kind !== 'isotropic')
    throw refuse(medium.kind === 'moving-fluid' ? 'has a flow' : `is ${medium.kind}`);
  if (medium.grid.geographic) throw refuse('is on a sphere');
  if (medium.stack) throw refuse('has layers or reflecting boundaries');
  if (medium.topography || medium.hasVoid) throw refuse('has a topography or obstacles');
  return medium;
}

function checkAperture(aperture: unknown): number {
  const [least, most] = APERTURE_DEGREES.map((degrees) => degrees * RADIANS_PER_DEGREE);
  if (typeof aperture === 'number' && aperture >= least - 1e-12 && aperture <= most + 1e-12) return aperture;
  const given = typeof aperture === 'number' ? `${show(aperture / RADIANS_PER_DEGREE)}°` : show(aperture);
  throw badArgument(
    `The aperture must be from ${APERTURE_DEGREES.join('° to ')}°, but is ${given}. The library takes it in radians, and the command in degrees.`,
  );
}

/** The number of cells across the frame, none wider than the resolution. */
function cellsFor({ frame: { width } }: FramedMedium, resolution: number): number {
  return Math.max(
    3,
    Math.ceil(width / checkRange('resolution', resolution, width / MOST_NODES, width) - 1e-9),
  );
}

function speedsAlong(
  { spline, frame }: FramedMedium,
  depth: number,
  cells: number,
  padding: number,
): Float64Array {
  return new Float64Array(cells + 1 + 2 * padding).map((_, node) => {
    spline.evaluate(
      Float64Array.of(Math.max(0, Math.min((node - padding) / cells, 1)) * frame.width, depth),
      0,
    );
    return spline.value;
  });
}

function matchingSettings(
  medium: FramedMedium,
  options: ParaxialOptions,
  aperture: number,
  notes: string[],
): MatchingSettings {
  const { cell, width, depth } = medium.frame;
  const reach = safeDepth(medium, workingAperture(aperture));
  const given =
    options.stripThickness === undefined
      ? undefined
      : checkRange('stripThickness', options.stripThickness, depth / MOST_NODES, Number.MAX_VALUE);
  // The strip and its overlap must both fit into the reach.
  const refinement = Math.ceil((OVERLAP * cell) / (given ?? reach / 2) - 1e-9) || 1;
  const cells = cellsFor(medium, options.resolution ?? cell / Math.min(refinement, MOST_REFINEMENT));
  const spacing = width / cells;
  const wanted =
    given ?? spacing * Math.max(OVERLAP, Math.min(Math.floor(reach / spacing) - OVERLAP, THICKEST));
  if (wanted < OVERLAP * spacing * (1 - 1e-9))
    throw badArgument(
      `Strips of ${show(wanted)} are too thin for nodes ${show(spacing)} apart. They must be ${OVERLAP} times as thick, or the resolution finer.`,
    );
  const thickness = Math.min(wanted, Math.max(depth, OVERLAP * spacing));
  if (Math.min(thickness + OVERLAP * spacing, depth) > reach)
    notes.push(
      `Steep rays may cross or turn within a depth of ${show(Number(reach.toPrecision(3)))}, which a strip passes, so arrivals may be missing or false. Give a smaller --strip-thickness, --resolution or --aperture, or smooth the model.`,
    );
  // In strips of a given thickness, the tables' error then falls with the square of the spacing.
  const tolerance = Math.max(LOOSEST * ((OVERLAP * spacing) / thickness) ** 2, TOLERANCES[0]);
  return {
    method: 'slowness-matching',
    spacing,
    thickness,
    tolerance: checkRange('tolerance', options.tolerance ?? tolerance, ...TOLERANCES),
    speeds: Array.from({ length: Math.floor(depth / thickness) + 1 }, (_, level) =>
      speedsAlong(medium, level * thickness, cells, PADDING),
    ),
  };
}

function liouvilleSettings(
  medium: FramedMedium,
  options: ParaxialOptions,
  sources: readonly Place[],
): LiouvilleSettings {
  const scheme = checkChoice('scheme', options.scheme ?? 'semi-lagrangian', SCHEMES);
  if (scheme !== 'weno' && options.resolution !== undefined)
    throw badArgument(
      `resolution does nothing with the scheme "${scheme}", which has no grid across. Leave it out, or choose the scheme "weno".`,
    );
  const angles = checkWhole('angleCount', options.angleCount ?? (scheme === 'weno' ? 257 : 65), 9, 8193);
  const cells = cellsFor(medium, options.resolution ?? medium.frame.cell);
  return {
    method: 'liouville',
    scheme,
    columns: cells + 1,
    angles,
    polishes: checkChoice('polish', options.polish ?? true, [true, false]),
    levels: [...new Set(sources.map(({ z }) => z))].map((depth) => ({
      depth,
      speeds: speedsAlong(medium, depth, cells, 0),
    })),
  };
}

function checkPoints(medium: RayMedium, noun: string, points: readonly Point[]): void {
  if (!Array.isArray(points) || points.length === 0)
    throw badArgument(`${noun.toLowerCase()}s must be a list of points, but is ${show(points)}.`);
  for (const [index, point] of points.entries())
    checkPlace(medium, point, points.length === 1 ? `The ${noun.toLowerCase()}` : `${noun} ${index}`);
}

export interface Request {
  readonly caller: string;
  readonly sources: readonly Point[];
  /** Without them, the targets are the grid's nodes. */
  readonly receivers?: readonly Point[];
  /** The caller's own options. */
  readonly known: readonly string[];
}

export function planOf(
  given: RayMedium,
  options: ParaxialOptions,
  { caller, sources, receivers, known }: Request,
): Plan {
  const method = checkChoice('method', options.method, PARAXIAL_METHODS);
  checkOptions(`${caller} with the method "${method}"`, options, [
    ...known,
    'method',
    ...SHARED_OPTIONS,
    ...OWN_OPTIONS[method],
  ]);
  checkPoints(given, 'Source', sources);
  const medium = checkMedium(method, given);
  if (receivers !== undefined) checkPoints(medium, 'Receiver', receivers);
  const aperture = checkAperture(options.aperture ?? DEFAULT_APERTURE_DEGREES * RADIANS_PER_DEGREE);
  const faintest = checkRange('faintest', options.faintest ?? FAINTEST, 0, 1);
  const inFrame = framed(medium, checkChoice('direction', options.direction ?? '+z', DIRECTIONS));
  const { frame, placeOf } = inFrame;
  const notes = [...inFrame.notes];
  const places = sources.map(placeOf);
  const settings =
    method === 'liouville'
      ? liouvilleSettings(inFrame, options, places)
      : matchingSettings(inFrame, options, aperture, notes);
  const targets = targetsOf(frame, receivers?.length ?? medium.grid.size, (target) =>
    placeOf(receivers?.[target] ?? medium.grid.position(target)),
  );
  return { problem: { frame, sources: places, targets, aperture, faintest }, settings, notes };
}
