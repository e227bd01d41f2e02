// Checks the options of a table against its medium, and chooses what they leave open.
import {
  badArgument,
  checkChoice,
  checkMetric,
  firstFluidNode,
  locateInMedium,
  type Medium,
  modulusNamed,
  type Point,
  type Precision,
  RaybeamError,
  show,
} from '../src/index.js';
import { sampledDistortion } from './elastic/distortion.js';
import { firstTriplication } from './elastic/local-wave.js';
import { type Mode, Records } from './elastic/records.js';
import { checkFitsKernel } from './marching/simd-marcher.js';
import { describeNode, type Method, type Settings, type SourceFactor } from './method.js';
import { type StencilName, stencilNames, stencilOf } from './stiffness/stencils.js';

export interface SolverOptions {
  /** Default `'marching'`, or `'sweeping'` for a qSV wave that triplicates. */
  method?: Method;
  /** The wave, in an anisotropic medium. Default `'qP'`. */
  mode?: Mode;
  /** Of marching: 1 or 2, and in an anisotropic medium also 3. Default 2. Each other method has one order. */
  order?: 1 | 2 | 3;
  /** Of the table. Default `'float32'`. Isotropic marching is many times slower in `'float64'`. */
  precision?: Precision;
  /** For sweeping, pddo and anisotropic marching. Default `'multiplicative'`; for marching `'additive'`, or at order 3 `'averaged'`. */
  factor?: SourceFactor;
  /** For anisotropic marching. By default, the cheapest that allows a single pass. */
  stencil?: StencilName;
  /** For methods that iterate: the relative change, or for pddo the residual, at which they stop. */
  tolerance?: number;
  maxIterations?: number;
  /** For pddo: scattered points to solve on, in place of the grid's nodes. */
  points?: readonly Point[];
  /** For upwind: directions round a point source. By default they end one cell apart. */
  angleCount?: number;
}

const METHOD_OPTIONS = ['factor', 'stencil', 'tolerance', 'maxIterations', 'points', 'angleCount'] as const;
export const SOLVER_OPTIONS = ['method', 'mode', 'order', 'precision', ...METHOD_OPTIONS];

/** What a method takes. The first order is the default. */
interface Abilities {
  readonly orders: readonly (1 | 2 | 3)[];
  readonly options: readonly (typeof METHOD_OPTIONS)[number][];
  readonly factors?: readonly SourceFactor[];
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

const ITERATIVE = ['tolerance', 'maxIterations'] as const;
const SCALED_OR_SHIFTED = ['multiplicative', 'additive', 'none'] as const;
const ANISOTROPIC_MARCHING: Abilities = {
  orders: [2, 1, 3],
  options: ['factor', 'stencil', ...ITERATIVE],
  factors: ['averaged', 'additive', 'none'],
  tolerance: 1e-7,
  maxIterations: 2000,
};
const ABILITIES: Record<Method, Abilities> = {
  marching: { orders: [2, 1], options: [] },
  sweeping: {
    orders: [1],
    options: ['factor', ...ITERATIVE],
    factors: SCALED_OR_SHIFTED,
    tolerance: 1e-9,
    maxIterations: 500,
  },
  pddo: {
    orders: [1],
    options: ['factor', 'points', ...ITERATIVE],
    factors: SCALED_OR_SHIFTED,
    tolerance: 1e-8,
    maxIterations: 200,
  },
  weno: { orders: [3], options: ITERATIVE, tolerance: 1e-9, maxIterations: 2000 },
  upwind: { orders: [1], options: ['angleCount'] },
};

const USE_RAYS = 'Rays take it: see multivaluedTable, or raybeam arrivals';

function cannotTake(method: Method, what: string, remedy = "Use the method 'marching'"): RaybeamError {
  return new RaybeamError('unsupported', `The method '${method}' cannot take ${what}. ${remedy}.`);
}

function checkMode(medium: Medium, given: unknown): Mode {
  const mode = checkChoice('mode', given ?? 'qP', ['qP', 'qSV', 'qSH']);
  if (mode === 'qP') return mode;
  if (medium.kind === 'isotropic')
    throw badArgument(
      `An isotropic medium has one speed, so it has no ${mode}. Give the shear speeds as its velocity, as --phase S does.`,
    );
  if (!medium.isTransverse)
    throw new RaybeamError(
      'unsupported',
      `Tables of ${mode} need a symmetry axis, and this stiffness has none along its own z. Give it in its own axes, with a tilt. ${USE_RAYS}.`,
    );
  const fluid = mode === 'qSH' && modulusNamed(medium.moduli, 'c44') === 0 ? 0 : firstFluidNode(medium);
  if (fluid >= 0)
    throw new RaybeamError(
      'invalid-medium',
      `There is no ${mode} at ${describeNode(medium.grid, fluid)}, where the medium has no shear. Give it a vs above 0 everywhere, or c44 and c66.`,
    );
  return mode;
}

/** The first sample in the ground that waves cannot enter, or −1. */
function firstVoid({ velocity, topography, grid }: Medium): number {
  const nz = grid.shape[grid.dimensions - 1];
  const depthOf = (node: number): number =>
    grid.origin[grid.dimensions - 1] + (node % nz) * grid.spacing[grid.dimensions - 1];
  return velocity.findIndex(
    (speed, node) => speed === 0 && !(topography && depthOf(node) < topography[Math.floor(node / nz)]),
  );
}

/** For every method but marching. */
function checkMediumFits(method: Method, medium: Medium): void {
  const { grid } = medium;
  if (grid.geographic) throw cannotTake(method, 'a geographic grid');
  if (medium.sampling === 'cell') throw cannotTake(method, 'layers, or a medium sampled by cell');
  if (grid.dimensions === 3 && method !== 'weno') throw cannotTake(method, 'a 3-D grid');
  const isIsotropicOnly = method === 'weno' || method === 'upwind';
  if (medium.kind === 'anisotropic' && isIsotropicOnly) throw cannotTake(method, 'an anisotropic medium');
  if (medium.kind === 'anisotropic' && !medium.isTransverse)
    throw cannotTake(method, 'a stiffness with c15, c35 or c46');
  if (isIsotropicOnly && medium.topography)
    throw cannotTake(method, 'a topography', "Use 'marching', 'sweeping' or 'pddo'");
  const obstacle = medium.hasVoid && method !== 'sweeping' ? firstVoid(medium) : -1;
  if (obstacle >= 0)
    throw cannotTake(method, `the void at ${describeNode(grid, obstacle)}`, "Use 'marching' or 'sweeping'");
}

function checkNumber(
  name: string,
  value: unknown,
  wording: string,
  allows: (value: number) => boolean,
): void {
  if (value !== undefined && !(typeof value === 'number' && allows(value)))
    throw badArgument(`${name} must be ${wording}, but is ${show(value)}.`);
}

function checkOwnOptions(medium: Medium, method: Method, abilities: Abilities, options: SolverOptions): void {
  const ignored = METHOD_OPTIONS.find(
    (name) => options[name] !== undefined && !abilities.options.includes(name),
  );
  if (ignored)
    throw badArgument(`${ignored} does nothing for the method '${method}' in this medium. Leave it out.`);
  if (options.factor !== undefined) checkChoice('factor', options.factor, abilities.factors ?? []);
  checkNumber('tolerance', options.tolerance, 'above 0 and under 1', (value) => value > 0 && value < 1);
  checkNumber(
    'maxIterations',
    options.maxIterations,
    'a whole number from 1',
    (value) => Number.isInteger(value) && value > 0,
  );
  checkNumber(
    'angleCount',
    options.angleCount,
    'a multiple of 4, from 8 to 1000000',
    (value) => value % 4 === 0 && value >= 8 && value <= 1e6,
  );
  const { points } = options;
  if (points === undefined) return;
  if (!Array.isArray(points) || points.length < 9)
    throw badArgument(`points must be a list of 9 or more points, but is ${show(points)}.`);
  for (const [index, point] of points.entries()) locateInMedium(medium, point, `Point ${index}`);
}

/** The cheapest stencil with Θ(N) + Θ(V) < π/2. If there is none the march is iterated, and the cheapest of all will do. */
function stencilFor(records: Records, given: unknown): Pick<Settings, 'stencil' | 'distortion'> {
  const { grid } = records.medium;
  const names = stencilNames(grid);
  const chosen = given === undefined ? undefined : checkChoice('stencil', given, names);
  const distortion = sampledDistortion(records);
  const acute = (): StencilName | undefined =>
    names.find((name) => distortion + stencilOf(name, grid).width < Math.PI / 2);
  return { stencil: chosen ?? acute() ?? names[0], distortion };
}

export function solverSettings(medium: Medium, options: SolverOptions): Settings {
  const { grid } = medium;
  const mode = checkMode(medium, options.mode);
  const precision = checkChoice('precision', options.precision ?? 'float32', ['float32', 'float64']);
  const records = medium.kind === 'anisotropic' ? new Records(medium, mode) : undefined;
  const cusp = records ? firstTriplication(records) : -1;
  const usual = cusp >= 0 && grid.dimensions === 2 ? 'sweeping' : 'marching';
  const method = checkChoice('method', options.method ?? usual, Object.keys(ABILITIES) as Method[]);
  if (method !== 'marching') checkMediumFits(method, medium);
  else if (cusp >= 0)
    throw cannotTake(
      method,
      `a qSV wave that triplicates, as at ${describeNode(grid, cusp)}`,
      usual === 'sweeping' ? "Use 'sweeping'" : USE_RAYS,
    );
  const abilities = method === 'marching' && records ? ANISOTROPIC_MARCHING : ABILITIES[method];
  if (options.order === 3 && abilities === ABILITIES.marching)
    throw badArgument(
      "In an isotropic medium the order of marching must be 1 or 2, but is 3. The method 'weno' is of third order.",
    );
  const order = checkChoice('order', options.order ?? abilities.orders[0], abilities.orders.toSorted());
  checkOwnOptions(medium, method, abilities, options);
  checkMetric(grid);
  if (precision === 'float32' || abilities !== ABILITIES.marching)
    checkFitsKernel(medium, abilities === ABILITIES.marching);

  const notes: string[] = [];
  if (cusp >= 0)
    notes.push(
      `qSV triplicates, as at ${describeNode(grid, cusp)}. Where its front has three branches, the table holds the latest and not the first. Rays give them all.`,
    );
  if (medium.q !== undefined && method !== 'marching' && method !== 'weno')
    notes.push(`The method '${method}' gives no t*, so q is not used.`);
  return {
    method,
    mode,
    order,
    precision,
    factor: options.factor,
    ...(records && method === 'marching' && stencilFor(records, options.stencil)),
    tolerance: options.tolerance ?? abilities.tolerance ?? 0,
    maxIterations: options.maxIterations ?? abilities.maxIterations ?? 0,
    points: options.points?.map((point) => Array.from(point)),
    angleCount: options.angleCount,
    triplicates: cusp >= 0,
    notes,
  };
}
