// A medium as the wave solvers see it: a fluid whose properties are numbers, or arrays on the nodes.
import {
  type Absorption,
  badArgument,
  type FloatArray,
  forEachIndex,
  Grid,
  type IsotropicMedium,
  RaybeamError,
  type Sampled,
  show,
} from '../src/index.js';
import type { Boundaries } from './domain.js';
import { type Layering, layeringOf } from './layers.js';

/** One number for all nodes, or one for each. */
export type Field = number | FloatArray;

export interface Fluid {
  readonly grid: Grid;
  readonly speed: Field;
  readonly density: Field;
  readonly absorption?: Absorption;
  readonly nonlinearity?: Field;
  readonly walls?: Layering['walls'];
  readonly notes: readonly string[];
}

export interface Spread {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
}

export function fieldAt(field: Field, node: number): number {
  return typeof field === 'number' ? field : field[node];
}

/** A function of up to three fields, which is a number if they all are. */
export function combined(
  [a, b = 0, c = 0]: readonly Field[],
  rule: (a: number, b: number, c: number) => number,
): Field {
  const array = [a, b, c].find((field) => typeof field !== 'number');
  if (!array) return rule(a as number, b as number, c as number);
  const values = new Float64Array(array.length);
  for (let node = 0; node < values.length; node++)
    values[node] = rule(fieldAt(a, node), fieldAt(b, node), fieldAt(c, node));
  return values;
}

export function spreadOf(field: Field): Spread {
  if (typeof field === 'number') return { min: field, max: field, mean: field };
  let [min, max, total] = [field[0], field[0], 0];
  for (let node = 0; node < field.length; node++) {
    if (field[node] < min) min = field[node];
    if (field[node] > max) max = field[node];
    total += field[node];
  }
  return { min, max, mean: total / field.length };
}

function simplified(field: Field): Field {
  const { min, max } = spreadOf(field);
  return min === max ? min : field;
}

/** The mean of the cells round each node. */
function cellMeans(grid: Grid, cells: Field): Field {
  if (typeof cells === 'number') return cells;
  const [totals, counts] = [new Float64Array(grid.size), new Uint8Array(grid.size)];
  const corners = grid.strides.reduce(
    (offsets, stride) => offsets.flatMap((offset) => [offset, offset + stride]),
    [0],
  );
  forEachIndex(
    grid.shape.map((count) => count - 1),
    (indices, cell) => {
      const first = indices.reduce((node, index, axis) => node + index * grid.strides[axis], 0);
      for (const corner of corners) {
        totals[first + corner] += cells[cell];
        counts[first + corner]++;
      }
    },
  );
  return totals.map((total, node) => total / counts[node]);
}

function checkMedium(caller: string, medium: IsotropicMedium): void {
  if (!(medium?.grid instanceof Grid && typeof medium.kind === 'string'))
    throw new RaybeamError(
      'invalid-argument',
      `${caller} takes a medium made with isotropic(…) first, but got ${show(medium)}.`,
    );
  const faults: [unknown, string][] = [
    [medium.kind !== 'isotropic', `is of the kind ${show(medium.kind)}`],
    [medium.grid.geographic, 'is on a sphere'],
    [
      medium.topography || medium.hasVoid,
      'has a topography or a mask. Give the air or the obstacle a speed and a density instead',
    ],
  ];
  const fault = faults.find(([isSo]) => isSo);
  if (fault)
    throw new RaybeamError(
      'unsupported',
      `Waves need an isotropic fluid at rest on a flat grid, and this medium ${fault[1]}.`,
    );
}

export function fluidOf(caller: string, medium: IsotropicMedium): Fluid {
  checkMedium(caller, medium);
  const { grid, sampling, velocity, absorption, nonlinearity } = medium;
  const valuesOf = (quantity: number | Sampled): Field =>
    typeof quantity === 'number' ? quantity : quantity.values;
  const onNodes = (field: Field): Field => simplified(sampling === 'cell' ? cellMeans(grid, field) : field);
  const layering = layeringOf(medium);
  const given = layering.density ?? valuesOf(medium.density ?? 1);
  const density = onNodes(given);
  // Across a jump it is the compressibility that averages.
  const speed =
    sampling === 'node' || (medium.minVelocity === medium.maxVelocity && typeof density === 'number')
      ? simplified(velocity)
      : combined(
          [onNodes(combined([velocity, given], (c, rho) => 1 / (rho * c * c))), density],
          (kappa, rho) => (kappa * rho) ** -0.5,
        );
  // A constant Q is α = ω/(2Qc).
  const law =
    absorption ??
    (medium.q === undefined
      ? undefined
      : {
          coefficient: combined([velocity, valuesOf(medium.q)], (c, q) => 0.5 / (q * c)),
          exponent: 1,
          dispersion: true,
        });
  const coefficient = onNodes(law?.coefficient ?? 0);
  if (nonlinearity !== undefined && medium.density === undefined)
    throw new RaybeamError(
      'invalid-medium',
      'A nonlinear medium needs a density, which sets the pressure at which waves distort.',
    );
  return {
    grid,
    speed,
    density,
    walls: layering.walls,
    absorption: law && coefficient !== 0 ? { ...law, coefficient } : undefined,
    nonlinearity: nonlinearity === undefined ? undefined : onNodes(nonlinearity),
    notes:
      absorption && medium.q !== undefined
        ? ['The medium has both an absorption and a Q. Waves use the absorption.']
        : [],
  };
}

/** The medium's own top and bottom, or else what was given. */
export function boundaryIn({ grid, walls }: Fluid, given: Boundaries | undefined): Boundaries {
  if (!walls) return given ?? 'absorbing';
  if (given !== undefined)
    throw badArgument('The medium has a top or a bottom of its own. Leave out those, or the boundary.');
  return grid.shape.map((_, axis) => (axis === grid.dimensions - 1 ? walls : 'absorbing'));
}
