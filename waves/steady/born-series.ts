// The convergent Born series of Osnabrugge, Leedumrongwatthanakun and Vellekoop (2016), equation 20:
//   ψ ← ψ + (i/ε) V (G(Vψ + S) − ψ), with V = k² − k₀² − iε. The device holds V, S and 1/G over ε.
import { largestOf, type PoolOptions, RaybeamError } from '../../src/index.js';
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
  type Step,
} from '../backends/computation.js';
import {
  type ComplexOf,
  complexProduct,
  complexSum,
  type DeviceArray,
  difference,
  product,
  scaledBy,
} from '../backends/expressions.js';
import { pacer } from '../backends/open.js';
import { type Domain, outerOf } from '../domain.js';
import type { Fluid } from '../fluid.js';
import type { Absorber } from './absorbers.js';
import { digitsDone, notConverged, type Problem } from './problem.js';

/** Iterations between looks at the update. */
const BATCH = 5;
/** The default budget, in crossings of the grid at 2k₀/ε an iteration (equation 18), and at least. */
const [MOST_CROSSINGS, LEAST_BUDGET] = [200, 2000];
const ZERO = { re: 0, im: 0 };

/** The `remedy` is for a sum that does not converge, if the caller has other options than `steadyField`. */
type Settings = Pick<Problem, 'tolerance' | 'maxIterations'> & { readonly remedy?: string };
type Pair = ComplexOf<DeviceArray>;

/** The programs of a sum. `measure` is an iteration or a cycle of them that also takes the norms. */
interface Scheme {
  readonly start: number;
  /** One iteration without a look. A cycle has none. */
  readonly iterate?: number;
  readonly measure: number;
  readonly result: Pair;
  readonly norms: Record<'update' | 'field', Norm[]>;
}

export class BornSeries {
  readonly domain: Domain;
  private readonly absorber: Absorber;
  private readonly arrays: Record<'field' | 'work' | 'potential' | 'source', Pair>;
  /** One for each of the absorber's shifts. */
  private readonly greens: readonly Pair[];
  private readonly scheme: Scheme;
  private medium = { middle: Number.NaN, epsilon: Number.NaN };

  constructor(computation: Computation, fluid: Fluid, absorber: Absorber) {
    const { domain, shifts } = absorber;
    if (typeof fluid.density !== 'number')
      throw new RaybeamError(
        'unsupported',
        'The Born series needs a constant density. The methods "homotopy", "gmres" and "pstd" take one that varies.',
      );
    if (!domain.absorbs && !fluid.absorption)
      throw new RaybeamError(
        'unsupported',
        'Without loss or an absorbing side there is no steady field. Give the medium a Q, or follow the waves in time.',
      );
    const [field, work, potential, source, ...greens] = Array.from({ length: 4 + (shifts.length || 1) }, () =>
      computation.complexArray(domain.shape),
    );
    this.domain = domain;
    this.absorber = absorber;
    this.arrays = { field, work, potential, source };
    this.greens = greens;
    this.scheme = shifts.length > 0 ? this.cycled(computation) : this.plain(computation);
  }

  /** The wavenumbers are on the user's grid. The source and the field are on the domain. */
  solve(
    device: Device,
    wavenumbers: ComplexArray,
    source: ComplexArray,
    settings: Settings,
    options: PoolOptions,
  ): Promise<{ field: ComplexArray; iterations: number }> {
    this.writeMedium(device, wavenumbers);
    return this.sum(device, source, settings, options);
  }

  writeMedium(device: Device, wavenumbers: ComplexArray): void {
    const { domain, absorber, arrays } = this;
    const { middle, epsilon, potential } = absorber.split(wavenumbers);
    device.write(arrays.potential.re, potential.re);
    device.write(arrays.potential.im, potential.im);
    if (middle === this.medium.middle && epsilon === this.medium.epsilon) return;
    this.medium = { middle, epsilon };
    this.greens.forEach((green, nth) => {
      const re = outerOf(
        domain
          .wavenumbers(false)
          .map((line, axis) =>
            line.map((k) => aliased(k + (absorber.shifts[nth]?.[axis] ?? 0), domain.axes[axis].spacing) ** 2),
          ),
        (a, b) => a + b,
      );
      const im = new Float64Array(re.length);
      for (let at = 0; at < re.length; at++) {
        const gap = (re[at] - middle) / epsilon;
        im[at] = 1 / (gap * gap + 1) / domain.size;
        re[at] = gap * im[at];
      }
      device.write(green.re, re);
      device.write(green.im, im);
    });
  }

  /** In the medium that was last written. */
  async sum(
    device: Device,
    source: ComplexArray,
    settings: Settings,
    options: PoolOptions,
  ): Promise<{ field: ComplexArray; iterations: number }> {
    const { arrays, scheme, domain, greens } = this;
    const { middle, epsilon } = this.medium;
    const size = Math.max(largestOf(source.re), largestOf(source.im)) || 1;
    for (const part of ['re', 'im'] as const)
      device.write(arrays.source[part], scaleInPlace(source[part].slice(), 1 / size));
    const diagonal = Math.hypot(...domain.axes.map(({ length, spacing }) => length * spacing));
    const crossing = (diagonal * epsilon) / (2 * Math.sqrt(Math.max(middle, epsilon)));
    const [budget, pace] = [
      settings.maxIterations ?? Math.max(LEAST_BUDGET, Math.ceil(MOST_CROSSINGS * crossing)),
      pacer(options),
    ];
    device.run(scheme.start);
    for (let iterations = 0; ; ) {
      const count = scheme.iterate === undefined ? greens.length : Math.min(BATCH, budget - iterations);
      if (scheme.iterate !== undefined) device.run(scheme.iterate, count - 1);
      device.run(scheme.measure);
      iterations += count;
      const [update, whole] = [
        await readSquares(device, ...scheme.norms.update),
        await readSquares(device, ...scheme.norms.field),
      ];
      const residual = whole === 0 ? 0 : Math.sqrt(update / whole) / greens.length;
      await pace(digitsDone(residual, settings.tolerance), 100);
      if (residual <= settings.tolerance) {
        const [re, im] = [await device.read(scheme.result.re), await device.read(scheme.result.im)].map(
          (part) => scaleInPlace(part, size / epsilon / greens.length),
        );
        return { field: { re, im }, iterations };
      }
      if (iterations >= budget || Number.isNaN(residual))
        throw notConverged(
          "The Born series' update",
          iterations,
          residual,
          settings.remedy ??
            'A medium that rings needs more maxIterations or some loss, and a tolerance under 1e-6 needs float64.',
        );
    }
  }

  private convolution(green: Pair): Step[] {
    const { work } = this.arrays;
    return [forward(work), assign(...bothParts(work, complexProduct(work, green))), inverse(work)];
  }

  /** Given G(Vψ + S). */
  private updateBy(convolved: ComplexOf): ComplexOf {
    const { field, potential } = this.arrays;
    return complexProduct(potential, {
      re: difference(field.im, convolved.im),
      im: difference(convolved.re, field.re),
    });
  }

  private plain(computation: Computation): Scheme {
    const { field, work, potential, source } = this.arrays;
    const [convolve, update] = [this.convolution(this.greens[0]), this.updateBy(work)];
    const add = (change: ComplexOf): Mapping => {
      const next = complexSum(field, change);
      return assign(
        ...bothParts(field, next),
        ...bothParts(work, complexSum(source, complexProduct(potential, next))),
      );
    };
    const norms = { update: normsOf(computation, work), field: normsOf(computation, field) };
    return {
      start: computation.program([assign(...bothParts(field, ZERO), ...bothParts(work, source))]),
      iterate: computation.program([...convolve, add(update)]),
      measure: computation.program([
        ...convolve,
        assign(...bothParts(work, update)),
        ...norms.update,
        add(work),
        ...norms.field,
      ]),
      result: field,
      norms,
    };
  }

  /**
   * With shifted transforms the iterates settle into a cycle. Its mean is the sum of Lee and others' recursion, in which each
   * iteration of the first cycle injects an equal share of the source.
   */
  private cycled(computation: Computation): Scheme {
    const { domain, greens, absorber } = this;
    const { field, work, potential, source } = this.arrays;
    const [total, change] = [0, 1].map(() => computation.complexArray(domain.shape));
    const ramps = absorber.shifts.map((shift) => phaseRamp(computation, domain, shift));
    const steps = ramps.flatMap((_, nth) => {
      // The opposite shift, which undoes this one, is as far from the cycle's end.
      const next = complexSum(field, this.updateBy(complexProduct(work, ramps[ramps.length - 1 - nth])));
      const emitted = complexSum(source, complexProduct(potential, next));
      return [
        ...this.convolution(greens[nth]),
        assign(
          ...bothParts(field, next),
          ...bothParts(work, complexProduct(emitted, ramps[(nth + 1) % ramps.length])),
          ...bothParts(total, nth === 0 ? next : complexSum(total, next)),
          ...(nth === 0 ? bothParts(change, total) : []),
        ),
      ];
    });
    // Where a ramp ends, V is nearly 0 and the field creeps for ever, with no effect on the grid. So only the grid is watched.
    const inside = product(
      ...domain
        .lines((axis, index) => Number(axis.depthOf(index) === 0))
        .map((line, axis) => computation.line(line, axis, domain.axes.length)),
    );
    const norms = { update: normsOf(computation, change), field: normsOf(computation, total) };
    return {
      start: computation.program([
        assign(
          ...bothParts(field, ZERO),
          ...bothParts(total, ZERO),
          ...bothParts(work, complexProduct(source, ramps[0])),
        ),
      ]),
      measure: computation.program([
        ...steps,
        assign(...bothParts(change, scaledBy(inside, complexSum(total, scaledBy(-1, change))))),
        ...norms.update,
        ...norms.field,
      ]),
      result: total,
      norms,
    };
  }
}

/** exp(−i shift·x). It is stored over the last two axes only, which saves memory in 3-D and products in 2-D. */
function phaseRamp(computation: Computation, domain: Domain, shift: readonly number[]): ComplexOf {
  const lines = domain.lines(({ spacing }, index, axis) => -shift[axis] * spacing * index);
  const turnsOf = (counts: readonly number[], angles: Float64Array): ComplexOf =>
    computation.complexArray(counts, () => ({ re: angles.map(Math.cos), im: angles.map(Math.sin) }));
  const plane = turnsOf(
    domain.shape.slice(-2),
    outerOf(lines.slice(-2), (a, b) => a + b),
  );
  return lines.length < 3 ? plane : complexProduct(plane, turnsOf([domain.shape[0], 1, 1], lines[0]));
}

/** The size of the least wavenumber that looks the same on the nodes. Opposite shifts then mirror each other at Nyquist's too. */
function aliased(wavenumber: number, spacing: number): number {
  return Math.min(Math.abs(wavenumber), (2 * Math.PI) / spacing - Math.abs(wavenumber));
}

function normsOf(computation: Computation, { re, im }: Pair): Norm[] {
  return [re, im].map((part) => computation.normOf(part));
}

function scaleInPlace(values: ComplexArray['re'], factor: number): ComplexArray['re'] {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}
