// A steady field where the density varies, from the vector Lippmann-Schwinger equation ψ = ψ⁽⁰⁾ + GVψ of Xiang and others (2021).
// Each node stands for a cell, and beyond the grid lies a uniform background.
import {
  badArgument,
  checkChoice,
  checkPoolOptions,
  countOf,
  flatIndex,
  indicesOf,
  type Point,
  RaybeamError,
  show,
} from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { type Complex, complex, plus, scaled, times } from '../../src/numerics/index.js';
import { fieldAt, spreadOf } from '../fluid.js';
import { interpolate } from '../interpolation.js';
import { showRounded } from '../resolution.js';
import {
  onEdges,
  type Problem,
  planeWaveAt,
  type SteadyField,
  type SteadyOptions,
  wavenumbersOf,
} from '../steady/problem.js';
import { clusterOf } from './clusters.js';
import { type Cell, Convolution, entryProducts } from './convolution.js';
import { Green } from './green.js';
import { byGmres, byHomotopy, hierarchyBytes } from './solvers.js';

/** The midpoint rule is of second order, and wants this many cells in a wavelength. */
const LEAST_CELLS = 8;
/** Without a method named, the hierarchical matrix may take this much. */
const USUAL_BYTES = 5e8;
/** A contrast this small is rounding. */
const NO_CONTRAST = 1e-7;

function flattened(values: readonly Complex[]): number[] {
  return values.flatMap(({ re, im }) => [re, im]);
}

class IntegralEquation {
  readonly notes: string[] = [];
  readonly green: Green;
  readonly parts: number;
  private readonly problem: Problem;
  private readonly density: number;
  private readonly wavenumbers: ComplexArray;

  constructor(problem: Problem) {
    const { fluid, frequency, dispersion } = problem;
    const { grid } = fluid;
    const [spacing] = grid.spacing;
    if (fluid.walls)
      throw new RaybeamError(
        'unsupported',
        'The integral equation takes no top and no bottom. The method "pstd" does.',
      );
    if (grid.spacing.some((step) => Math.abs(step / spacing - 1) > 1e-6))
      throw new RaybeamError(
        'unsupported',
        `The integral equation needs one spacing along all axes, but has ${show(grid.spacing)}. The method "pstd" takes that.`,
      );
    this.wavenumbers = wavenumbersOf(fluid, dispersion, complex(2 * Math.PI * frequency));
    const [wavenumber, loss, density] = [this.wavenumbers.re, this.wavenumbers.im, fluid.density].map(
      (field) => onEdges(grid, field),
    );
    if (!(wavenumber.isUniform && density.isUniform && loss.mean === 0))
      this.notes.push(
        'Beyond the grid lies a uniform medium without loss, which has the mean speed and density of the edges. So the edges reflect.',
      );
    const cells = (2 * Math.PI) / (spreadOf(this.wavenumbers.re).max * spacing);
    if (cells < LEAST_CELLS)
      this.notes.push(
        `The shortest wavelength has only ${showRounded(cells)} cells, and the integral equation needs ${LEAST_CELLS} or more to be accurate.`,
      );
    this.problem = problem;
    this.density = density.mean;
    this.green = new Green(wavenumber.mean, spacing, grid.dimensions);
    this.parts = typeof fluid.density === 'number' ? 1 : grid.dimensions + 1;
  }

  /** κ₀/κ − 1, and then ρ₀/ρ − 1 for each axis: equation 2. */
  contrastsAt(node: number): number[] {
    const buoyancy = this.density / fieldAt(this.problem.fluid.density, node);
    const k = scaled(
      complex(this.wavenumbers.re[node], this.wavenumbers.im[node]),
      1 / this.green.wavenumber,
    );
    return flattened([
      plus(scaled(times(k, k), buoyancy), complex(-1)),
      ...new Array<Complex>(this.parts - 1).fill(complex(buoyancy - 1)),
    ]);
  }

  /** p and ∇p/k of the plane wave and the point sources, in the background. */
  directAt(point: Point): Complex[] {
    const { fluid, emitters, direction } = this.problem;
    const wave = direction ? planeWaveAt(direction, complex(this.green.wavenumber), point) : complex(0);
    return emitters.reduce(
      (totals, { position, amplitude }) => {
        if (!position) return totals;
        const strength = scaled(
          amplitude,
          this.density / interpolate(fluid.grid, fluid.density, position, 2),
        );
        return this.green
          .fieldAt(point.map((value, axis) => value - position[axis]))
          .map((part, nth) => plus(totals[nth], times(strength, part)));
      },
      [wave, ...point.map((_, axis) => times(wave, complex(0, direction?.[axis] ?? 0)))],
    );
  }

  /** The distributions, as a vector on all nodes whose product with G is their field. */
  spreadSources(): Float64Array {
    const { fluid, emitters } = this.problem;
    const vector = new Float64Array(2 * this.parts * fluid.grid.size);
    for (const { distribution, amplitude } of emitters)
      distribution?.forEach((value, node) => {
        const weight = (value * this.density) / (fieldAt(fluid.density, node) * this.green.wavenumber ** 2);
        vector[2 * this.parts * node] += weight * amplitude.re;
        vector[2 * this.parts * node + 1] += weight * amplitude.im;
      });
    return vector;
  }
}

export async function steadyByIntegral(problem: Problem, options: SteadyOptions): Promise<SteadyField> {
  const {
    fluid: { grid },
    frequency,
  } = problem;
  checkPoolOptions(options);
  if (options.backend !== undefined && options.backend !== 'cpu')
    throw badArgument(
      `The integral equation runs on the back end "cpu", not ${show(options.backend)}. The method "pstd" takes that.`,
    );
  checkChoice("The integral equation's precision", options.precision ?? 'float64', ['float64']);
  const equation = new IntegralEquation(problem);
  const { green, parts } = equation;
  const [spacing, origin] = [grid.spacing[0], grid.shape.map(() => 0)];
  const nodes: Cell[] = Array.from({ length: grid.size }, (_, node) => indicesOf(node, grid.shape));
  const cells = nodes.filter((_, node) =>
    equation.contrastsAt(node).some((contrast) => Math.abs(contrast) > NO_CONTRAST),
  );
  if (cells.length === 0) cells.push(origin);
  const root = clusterOf(cells);
  const contrasts = Float64Array.from(
    cells.flatMap((cell) => equation.contrastsAt(flatIndex(cell, grid.strides))),
  );
  const scatterer = { green, spacing, parts, cells, root, contrasts };
  const method =
    options.method ??
    (hierarchyBytes(scatterer) < USUAL_BYTES || options.rank !== undefined ? 'homotopy' : 'gmres');

  const whole = new Convolution([green], spacing, grid.shape, parts);
  const [everywhere, inside] = [nodes, cells].map((some) => whole.placesOf(some, origin));
  const near = countOf(root.box) > grid.size / 2 ? whole : new Convolution([green], spacing, root.box, parts);
  const places = near.placesOf(cells, root.corner);
  const spread = equation.spreadSources();
  const incident = whole.apply(spread, everywhere, inside);
  cells.forEach((cell, nth) => {
    for (const [at, value] of flattened(equation.directAt(grid.pointAt(cell)).slice(0, parts)).entries())
      incident[2 * parts * nth + at] += value;
  });
  const apply = (vector: Float64Array): Float64Array =>
    near.apply(entryProducts(contrasts, vector), places, places).map((value, at) => vector[at] - value);
  const solution = await (method === 'gmres' ? byGmres : byHomotopy)(
    { scatterer, incident, apply },
    problem,
    options,
  );

  const [scattered, emitted] = [
    whole.apply(entryProducts(contrasts, solution.field), inside, everywhere),
    whole.apply(spread, everywhere, everywhere),
  ];
  // This part is smooth at point sources, so it is the one to interpolate.
  const [re, im] = [0, 1].map((part) =>
    new Float64Array(grid.size).map(
      (_, node) => scattered[2 * parts * node + part] + emitted[2 * parts * node + part],
    ),
  );
  const direct = nodes.map((cell) => equation.directAt(grid.pointAt(cell))[0]);
  return {
    method,
    grid,
    frequency,
    pressure: {
      re: re.map((value, node) => value + direct[node].re),
      im: im.map((value, node) => value + direct[node].im),
    },
    iterations: solution.iterations,
    at: (point) =>
      plus(
        complex(interpolate(grid, re, point, 4), interpolate(grid, im, point, 4)),
        equation.directAt(point)[0],
      ),
    backend: 'cpu',
    device: '1 thread',
    notes: [...problem.notes, ...equation.notes, ...solution.notes],
  };
}
