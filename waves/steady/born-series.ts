// The convergent Born series of Osnabrugge, Leedumrongwatthanakun and Vellekoop (2016), equation 20:
//   ψ ← ψ + (i/ε) V (G(Vψ + S) − ψ), with V = k² − k₀² − iε. The device holds V, S and 1/G over ε.
import { checkPositive, checkRange, type PoolOptions, RaybeamError } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import {
  assign,
  bothParts,
  type Computation,
  type Device,
  forward,
  inverse,
  type Mapping,
  type Norm,
  readSquares,
} from '../backends/computation.js';
import {
  type ComplexOf,
  complexProduct,
  complexSum,
  type DeviceArray,
  difference,
} from '../backends/expressions.js';
import { pacer } from '../backends/open.js';
import { Domain, outerOf } from '../domain.js';
import { boundaryIn, type Fluid, spreadOf } from '../fluid.js';
import { digitsDone, notConverged, onEdges, type Problem, type SteadyOptions } from './problem.js';

/** N of equation B.6. */
const LAYER_ORDER = 4;
/** At ε itself a node whose k² − k₀² is iε would never change. */
const MARGIN = 1.08;
/** Iterations between looks at the update. */
const BATCH = 5;
/** The default budget, in crossings of the grid at 2k₀/ε an iteration (equation 18), and at least. */
const [MOST_CROSSINGS, LEAST_BUDGET] = [200, 2000];

type Settings = Pick<Problem, 'tolerance' | 'maxIterations'>;

export class BornSeries {
  readonly domain: Domain;
  /** Summed over the axes, the layers add (re + i k im) to k². */
  private readonly layers: ComplexArray<Float64Array>;
  private readonly arrays: Record<
    'field' | 'work' | 'potential' | 'green' | 'source',
    ComplexOf<DeviceArray>
  >;
  private readonly programs: Record<'start' | 'iterate' | 'measure', number>;
  private readonly norms: Record<'update' | 'field', Norm[]>;

  /** Layers are made for waves of `frequency`, but absorb all. */
  constructor(
    computation: Computation,
    fluid: Fluid,
    frequency: number,
    options: Pick<SteadyOptions, 'boundary' | 'layerWavelengths' | 'layerStrength'>,
  ) {
    const { grid } = fluid;
    if (typeof fluid.density !== 'number')
      throw new RaybeamError(
        'unsupported',
        'The Born series needs a constant density. The methods "homotopy", "gmres" and "pstd" take one that varies.',
      );
    const wavelength = onEdges(grid, fluid.speed).mean / frequency;
    const thickness = checkRange(
      'layerWavelengths',
      options.layerWavelengths ?? (grid.dimensions === 3 ? 5 : 8),
      0.5,
      1000,
    );
    const alpha =
      (checkPositive('layerStrength', options.layerStrength ?? 2 / thickness) * 2 * Math.PI) / wavelength;
    const domain = new Domain(grid, boundaryIn(fluid, options.boundary), (axis) =>
      Math.ceil((thickness * wavelength) / grid.spacing[axis] - 1e-9),
    );
    if (!domain.absorbs && !fluid.absorption)
      throw new RaybeamError(
        'unsupported',
        'Without loss or an absorbing side there is no steady field. Give the medium a Q, or follow the waves in time.',
      );
    // Equation B.6, with u = αx.
    const [re, im] = [(u: number) => alpha * (LAYER_ORDER - u), (u: number) => 2 * u].map((factor) =>
      outerOf(
        domain.lines((axis, index) => {
          const u = alpha * Math.min(axis.depthOf(index) * axis.spacing, thickness * wavelength);
          return (alpha * factor(u) * u ** 3) / (24 + u * (24 + u * (12 + u * (4 + u))));
        }),
        (a, b) => a + b,
      ),
    );
    const [field, work, potential, green, source] = [0, 1, 2, 3, 4].map(() =>
      computation.complexArray(domain.shape),
    );
    const convolve = [forward(work), assign(...bothParts(work, complexProduct(work, green))), inverse(work)];
    const turned = { re: difference(field.im, work.im), im: difference(work.re, field.re) };
    const update = complexProduct(potential, turned);
    const add = (change: ComplexOf): Mapping => {
      const next = complexSum(field, change);
      return assign(
        ...bothParts(field, next),
        ...bothParts(work, complexSum(source, complexProduct(potential, next))),
      );
    };
    const normsOf = (array: ComplexOf<DeviceArray>): Norm[] =>
      [array.re, array.im].map((part) => computation.normOf(part));
    this.domain = domain;
    this.layers = { re, im };
    this.arrays = { field, work, potential, green, source };
    this.norms = { update: normsOf(work), field: normsOf(field) };
    this.programs = {
      start: computation.program([assign(...bothParts(field, { re: 0, im: 0 }), ...bothParts(work, source))]),
      iterate: computation.program([...convolve, add(update)]),
      measure: computation.program([
        ...convolve,
        assign(...bothParts(work, update)),
        ...this.norms.update,
        add(work),
        ...this.norms.field,
      ]),
    };
  }

  /** The wavenumbers are on the user's grid. The source and the field are on the domain. */
  async solve(
    device: Device,
    wavenumbers: ComplexArray,
    source: ComplexArray,
    settings: Settings,
    options: PoolOptions,
  ): Promise<{ field: ComplexArray; iterations: number }> {
    const { arrays, programs, norms } = this;
    const { epsilon, crossing } = this.writeMedium(device, wavenumbers);
    const size =
      Math.max(...[source.re, source.im].map(spreadOf).flatMap(({ min, max }) => [-min, max])) || 1;
    for (const part of ['re', 'im'] as const)
      device.write(
        arrays.source[part],
        source[part].map((value) => value / size),
      );
    const [budget, pace] = [
      settings.maxIterations ?? Math.max(LEAST_BUDGET, Math.ceil(MOST_CROSSINGS * crossing)),
      pacer(options),
    ];
    device.run(programs.start);
    for (let iterations = 0; ; ) {
      const count = Math.min(BATCH, budget - iterations);
      device.run(programs.iterate, count - 1);
      device.run(programs.measure);
      iterations += count;
      const [update, whole] = [
        await readSquares(device, ...norms.update),
        await readSquares(device, ...norms.field),
      ];
      const residual = whole === 0 ? 0 : Math.sqrt(update / whole);
      await pace(digitsDone(residual, settings.tolerance), 100);
      if (residual <= settings.tolerance) {
        const [re, im] = [await device.read(arrays.field.re), await device.read(arrays.field.im)].map(
          (part) => part.map((value) => (value * size) / epsilon),
        );
        return { field: { re, im }, iterations };
      }
      if (iterations >= budget || Number.isNaN(residual))
        throw notConverged(
          "The Born series' update",
          iterations,
          residual,
          'A medium that rings needs more maxIterations or some loss, and a tolerance under 1e-6 needs float64.',
        );
    }
  }

  private writeMedium(device: Device, wavenumbers: ComplexArray): { epsilon: number; crossing: number } {
    const { domain, layers, arrays } = this;
    const [re, im] = [domain.extend(wavenumbers.re), domain.extend(wavenumbers.im)];
    for (let node = 0; node < re.length; node++) {
      const [real, imaginary] = [re[node], im[node]];
      re[node] = real * real - imaginary * imaginary + layers.re[node] - imaginary * layers.im[node];
      im[node] = real * (2 * imaginary + layers.im[node]);
    }
    const { min, max } = spreadOf(re);
    const middle = (min + max) / 2;
    const epsilon =
      MARGIN *
      Math.sqrt(re.reduce((most, real, node) => Math.max(most, (real - middle) ** 2 + im[node] ** 2), 0));
    device.write(
      arrays.potential.re,
      re.map((value) => (value - middle) / epsilon),
    );
    device.write(
      arrays.potential.im,
      im.map((value) => value / epsilon - 1),
    );
    const gaps = domain.radial(false, (k) => (k * k - middle) / epsilon);
    device.write(
      arrays.green.re,
      gaps.map((gap) => gap / (gap * gap + 1) / domain.size),
    );
    device.write(
      arrays.green.im,
      gaps.map((gap) => 1 / (gap * gap + 1) / domain.size),
    );
    const diagonal = Math.hypot(...domain.axes.map(({ length, spacing }) => length * spacing));
    return { epsilon, crossing: (diagonal * epsilon) / (2 * Math.sqrt(Math.max(middle, epsilon))) };
  }
}
