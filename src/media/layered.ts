// Smooth layers between sharp boundaries. Rays reflect and convert at those; tables see the P speeds on the grid.
import { checkChoice, checkOptions, show } from '../checks.js';
import { checkGrid, type Grid } from '../grid/grid.js';
import { allocateFloats, countOf, forEachIndex } from '../grid/indexing.js';
import {
  type Boundary,
  checkBoundary,
  depthReader,
  type InterfaceOptions,
  isSolid,
  type OuterBoundaryOptions,
} from './boundaries.js';
import { adoptVelocity, type IsotropicMedium } from './isotropic.js';
import { columnsOf, type Property, samplesOf } from './property.js';
import {
  badMedium,
  checkCovers,
  checkProfile,
  type DepthProfile,
  isProfile,
  latticeOf,
  lossReader,
  POSITIVE,
  QUALITY,
  type Quantity,
  quantityOf,
  quantityReader,
  type Rule,
} from './quantity.js';

/** Arrays are on the nodes of the whole grid. They and functions must go on smoothly a little beyond the layer. */
export interface LayerOptions {
  velocity: Property | DepthProfile;
  /** Without it, or with 0, the layer is a fluid. */
  vs?: Property | DepthProfile;
  /** Give it for every layer or for none. */
  density?: Property | DepthProfile;
  /** The quality factors of P and of S waves. */
  q?: Property | DepthProfile;
  qs?: Property | DepthProfile;
}

export interface LayeredOptions {
  grid: Grid;
  /** From the top down. */
  layers: readonly LayerOptions[];
  /** One fewer than the layers. Their default names are 1, 2 and so on. */
  interfaces?: readonly InterfaceOptions[];
  /** A reflecting top: by default named surface, at the top of the grid, with a vacuum beyond. */
  top?: OuterBoundaryOptions;
  /** A reflecting bottom: by default named bottom, at the foot of the grid, and rigid. */
  bottom?: OuterBoundaryOptions;
}

export interface OceanOptions extends Pick<LayerOptions, 'velocity' | 'density' | 'q'> {
  grid: Grid;
  /** Both reflect, with the defaults of a layered medium's top and bottom. */
  surface?: OuterBoundaryOptions;
  bottom?: OuterBoundaryOptions;
  /** In 2-D: a `'point'` (default), about which the sea is turned, or a `'line'` along y. */
  sourceShape?: 'point' | 'line';
}

export type Material = { readonly velocity: Quantity } & { readonly [Name in keyof LayerOptions]?: Quantity };

export interface Stack {
  readonly layers: readonly Material[];
  /** Boundary k is above layer k. The outer two may be missing, and rays then leave the grid there. */
  readonly boundaries: readonly (Boundary | undefined)[];
  readonly sea?: { readonly sourceShape: 'point' | 'line' };
}

const RULES: Record<keyof LayerOptions, Rule> = {
  velocity: POSITIVE,
  vs: POSITIVE,
  density: POSITIVE,
  q: QUALITY,
  qs: QUALITY,
};

/** Each boundary's z at each column of nodes. A missing one is infinitely far. */
function levelsOf(boundaries: Stack['boundaries'], grid: Grid): Float64Array[] {
  const columns = columnsOf(grid);
  const levels = boundaries.map((boundary, index) => {
    const level = new Float64Array(countOf(columns.shape));
    if (!boundary) return level.fill(index === 0 ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY);
    const depthAt = depthReader(boundary, grid);
    forEachIndex(columns.shape, (indices, column) => {
      level[column] = depthAt(Float64Array.from(columns.position(indices)));
    });
    return level;
  });
  // One layer's top and bottom may cross, as where a sea meets the land.
  for (let index = 1; index < levels.length && levels.length > 2; index++) {
    const rounding = 1e-6 * grid.spacing[grid.dimensions - 1];
    const column = levels[index].findIndex((z, at) => z < levels[index - 1][at] - rounding);
    if (column < 0) continue;
    const place = grid.position(column * grid.shape[grid.dimensions - 1]).slice(0, -1);
    throw badMedium(
      `The boundary ${show(boundaries[index]?.name)} is above ${show(boundaries[index - 1]?.name)} at ${show(place)}. List them from the top down; they may touch but not cross.`,
    );
  }
  return levels;
}

function checkLayer(
  options: LayerOptions,
  label: string,
  grid: Grid,
  [top, bottom]: Float64Array[],
): Material {
  checkOptions('A layer', options, Object.keys(RULES));
  const z = grid.dimensions - 1;
  const isInside = (node: number): boolean => {
    const [column, depth] = [
      Math.floor(node / grid.shape[z]),
      grid.origin[z] + (node % grid.shape[z]) * grid.spacing[z],
    ];
    return depth >= top[column] && depth <= bottom[column];
  };
  const checked = (key: keyof LayerOptions): Quantity => {
    const [name, property] = [`${key}${label}`, options[key]];
    if (!isProfile(property)) {
      // Outside its layer a speed may be anything that a spline can pass through.
      const isSpeed = key === 'velocity' || key === 'vs';
      const quantity = quantityOf(
        name,
        property,
        samplesOf(grid, 'node'),
        RULES[key],
        isSpeed || typeof property === 'function' ? isInside : undefined,
      );
      if (
        isSpeed &&
        typeof property !== 'function' &&
        typeof quantity !== 'number' &&
        !quantity.values.every(Number.isFinite)
      )
        throw badMedium(`The ${name} must be finite on the whole grid, also outside its layer.`);
      return quantity;
    }
    const profile = checkProfile(name, property, grid, RULES[key]);
    const highest = Math.max(
      grid.origin[z],
      top.reduce((a, b) => Math.min(a, b)),
    );
    const lowest = Math.min(
      grid.end[z],
      bottom.reduce((a, b) => Math.max(a, b)),
    );
    checkCovers(`depths of the ${name}`, profile.depths, highest, lowest);
    return profile;
  };
  const [vs, density, q, qs] = (['vs', 'density', 'q', 'qs'] as const).map((key) =>
    options[key] === undefined || (key === 'vs' && options.vs === 0) ? undefined : checked(key),
  );
  if (qs && !vs) throw badMedium(`The qs${label} does nothing without a vs.`);
  return { velocity: checked('velocity'), vs, density, q, qs };
}

/** The P speeds and Q for tables: by cell if there are interfaces, so that one on a plane of nodes is exact. */
function mediumOf(grid: Grid, stack: Stack, topography: Float64Array | undefined): IsotropicMedium {
  const sampling = stack.layers.length > 1 ? 'cell' : 'node';
  const samples = samplesOf(grid, sampling);
  const nodes = latticeOf(grid, 'node');
  const readers = stack.layers.map(({ velocity, vs = 0 }) =>
    [velocity, vs].map((speed) => quantityReader(speed, nodes)),
  );
  const floors = stack.boundaries
    .slice(1)
    .map((boundary) => (boundary ? depthReader(boundary, grid) : () => Number.POSITIVE_INFINITY));
  const velocity = allocateFloats(countOf(samples.shape), 'float64');
  const losses = stack.layers.some(({ q }) => q)
    ? stack.layers.map(({ q }) => lossReader(q, nodes))
    : undefined;
  const q = losses && { values: allocateFloats(velocity.length, 'float64') };
  const z = grid.dimensions - 1;
  const at = new Float64Array(grid.dimensions);
  forEachIndex(samples.shape, (indices, index) => {
    at.set(samples.position(indices));
    const layer = floors.findIndex((depthAt) => at[z] <= depthAt(at) + 1e-6 * grid.spacing[z]);
    if (layer < 0) return;
    const [vp, vs] = readers[layer].map((speedAt) => speedAt(at));
    if (vs > 0 && !isSolid(vp, vs))
      throw badMedium(
        `At ${show(at)}, vs is ${show(vs)}. It must be under 0.866 times the velocity, ${show(vp)}.`,
      );
    velocity[index] = vp;
    if (q) q.values[index] = 1 / losses[layer](at);
  });
  return Object.freeze({
    ...adoptVelocity(grid, sampling, velocity, { topography, zeroIsVoid: true }),
    q,
    stack,
  });
}

function stackedMedium(
  { grid, layers, interfaces = [], top, bottom }: LayeredOptions,
  sea?: Stack['sea'],
): IsotropicMedium {
  checkGrid(grid);
  if (!Array.isArray(layers) || !Array.isArray(interfaces) || interfaces.length !== layers.length - 1)
    throw badMedium(
      `layers and interfaces must be lists, with one interface between each two layers, but are ${show(layers)} and ${show(interfaces)}.`,
    );
  const z = grid.dimensions - 1;
  const boundaries = [
    top && checkBoundary(top, { name: 'surface', depth: grid.origin[z], beyond: 'vacuum' }, grid),
    ...interfaces.map((options, index) => checkBoundary(options, { name: String(index + 1) }, grid)),
    bottom && checkBoundary(bottom, { name: 'bottom', depth: grid.end[z], beyond: 'rigid' }, grid),
  ];
  const twice = boundaries.find(
    (boundary, index) => boundary && boundaries.findIndex((other) => other?.name === boundary.name) < index,
  );
  if (twice) throw badMedium(`Two boundaries have the name ${show(twice.name)}.`);
  const levels = levelsOf(boundaries, grid);
  const materials = layers.map((layer, index) =>
    checkLayer(layer, layers.length > 1 ? ` of layer ${index}` : '', grid, levels.slice(index)),
  );

  const beyond = [boundaries[0], boundaries.at(-1)].map((boundary) => boundary?.beyond);
  const anyDensity = [
    ...materials,
    ...beyond.flatMap((spaces) => (Array.isArray(spaces) ? spaces : [])),
  ].some(({ density }) => density);
  if (anyDensity && !materials.every(({ density }) => density))
    throw badMedium('Only ratios of density matter, so once one density is given, every layer needs one.');
  if (
    [materials[0], materials[materials.length - 1]].some(
      ({ vs }, side) => vs && typeof beyond[side] === 'object' && 'grazing' in beyond[side],
    )
  )
    throw badMedium('A reflection table is for a fluid, but the layer beside it has a vs.');
  const parts = [...materials.flatMap(Object.values), ...boundaries.map((boundary) => boundary?.depth)];
  if (grid.geographic && parts.some((part) => part?.ranges))
    throw badMedium(
      'Outlines and profiles with ranges are for flat grids. Give the values on the grid instead.',
    );
  return mediumOf(
    grid,
    { layers: materials, boundaries, sea },
    levels[0].some((depth) => depth > grid.origin[z]) ? levels[0] : undefined,
  );
}

/** Describes isotropic layers, fluid or solid, between curved interfaces. */
export function layered(options: LayeredOptions): IsotropicMedium {
  checkOptions('layered', options, ['grid', 'layers', 'interfaces', 'top', 'bottom']);
  return stackedMedium(options);
}

/** Describes water between a surface and a bottom that both reflect. */
export function ocean(options: OceanOptions): IsotropicMedium {
  checkOptions('ocean', options, ['grid', 'velocity', 'density', 'q', 'surface', 'bottom', 'sourceShape']);
  const { grid, surface = {}, bottom = {}, sourceShape = 'point', ...water } = options;
  checkGrid(grid);
  checkChoice('sourceShape', sourceShape, grid.dimensions === 2 ? ['point', 'line'] : ['point']);
  if (grid.geographic) throw badMedium('An ocean needs a flat grid. On a sphere, use layered(…).');
  return stackedMedium({ grid, layers: [water], top: surface, bottom }, { sourceShape });
}
