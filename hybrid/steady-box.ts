// A scatterer in a steady field. Beams bring the incident wave to the box, and the Born series finds the scattered
// one on a small grid round it. The box is then a source, (k² − k_b²) times the whole field, which beams carry away.
import { coordinatesOf, Radiation, type SpreadSource } from '../beams/index.js';
import {
  countOf,
  distance,
  flatIndex,
  type IsotropicMedium,
  type Point,
  RaybeamError,
} from '../src/index.js';
import type { ComplexArray } from '../src/numerics/fft/index.js';
import { type Complex, complex, minus, plus, scaled, times } from '../src/numerics/index.js';
import {
  dispersionOf,
  type Fluid,
  problemOf,
  type SteadyField,
  type SteadyOptions,
  sidesOf,
  spreadOf,
  steadyByBorn,
  wavenumbersOf,
} from '../waves/index.js';
import { type Bounds, Region, widened } from './region.js';

export type BornOptions = Pick<
  SteadyOptions,
  'frequency' | 'referenceFrequency' | 'tolerance' | 'maxIterations' | 'threads' | 'signal'
>;

/** A smaller change of k² is the background's own rounding. */
const FAINTEST = 1e-6;
/** Beams take over at so many wavelengths from the scatterer, or further on if they are off by more than this phase there. */
const [NEAREST, MOST_PHASE_ERROR] = [5, 0.04];

export class SteadyBox {
  /** The nodes that scatter, one after another. */
  readonly nodes: Float64Array;
  private readonly fluid: Fluid;
  private readonly background: IsotropicMedium;
  private readonly options: BornOptions;
  /** k² − k_b² at those nodes. */
  private readonly contrasts: readonly Complex[];
  private readonly centre: Point;
  private readonly radius: number;
  private readonly nearest: number;
  private near?: SteadyField;
  private spread?: SpreadSource;

  /** `background` is the smooth fluid, and `medium` the same for rays. */
  constructor(
    fluid: Fluid,
    background: Fluid,
    medium: IsotropicMedium,
    bounds: Bounds,
    options: BornOptions,
  ) {
    const { grid } = fluid;
    if (typeof fluid.density !== 'number')
      throw new RaybeamError(
        'unsupported',
        'At one frequency the hybrid uses the Born series, which needs a constant density. In time it takes any.',
      );
    const box = new Region(grid, sidesOf('absorbing', grid.dimensions), bounds);
    const omega = complex(2 * Math.PI * options.frequency);
    const [own, smooth] = [fluid, background].map((whole) => {
      const { re, im } = wavenumbersOf(
        box.cutFluid(whole),
        dispersionOf(fluid, options, options.frequency),
        omega,
      );
      return Array.from(re, (real, node) => times(complex(real, im[node]), complex(real, im[node])));
    });
    const all = own.map((square, node) => ({
      contrast: minus(square, smooth[node]),
      position: box.grid.position(node),
      scale: smooth[node].re,
    }));
    const chosen = all.filter(
      ({ contrast, scale }) => Math.hypot(contrast.re, contrast.im) > FAINTEST * scale,
    );
    this.fluid = fluid;
    this.background = medium;
    this.options = options;
    this.contrasts = chosen.map(({ contrast }) => contrast);
    this.nodes = coordinatesOf(
      grid,
      chosen.map(({ position }) => position),
    );
    this.centre = grid.shape.map((_, axis) => {
      const { min, max } = spreadOf(
        Float64Array.from(chosen.length > 0 ? chosen : all, ({ position }) => position[axis]),
      );
      return (min + max) / 2;
    });
    this.radius = chosen.reduce((most, { position }) => Math.max(most, distance(position, this.centre)), 0);
    const k = Math.sqrt(spreadOf(Float64Array.from(all, ({ scale }) => scale)).mean);
    // Beams have a monopole's place to second order. The fourth is k a⁴/8r³, and undoing their blur costs exp(k a²/5r).
    const { radius } = this;
    this.nearest = Math.max(
      radius + (NEAREST * 2 * Math.PI) / k,
      Math.cbrt((k * radius ** 4) / (8 * MOST_PHASE_ERROR)),
      (k * radius ** 2) / 10,
    );
  }

  /** Finds the scattered field near the box, from the incident one at `nodes`. Returns the Born series' run, if anything scatters. */
  async scatter(incident: ComplexArray): Promise<SteadyField | undefined> {
    const { fluid, contrasts, centre, nodes, radius, nearest } = this;
    if (contrasts.length === 0) return undefined;
    const { grid } = fluid;
    const d = grid.dimensions;
    const region = new Region(
      grid,
      sidesOf('absorbing', grid.dimensions),
      widened(
        grid.locate(centre).map((index) => [index, index]),
        grid,
        nearest,
      ),
    );
    const places = contrasts.map((_, nth) =>
      flatIndex(region.grid.locate([...nodes.subarray(d * nth, d * (nth + 1))]), region.grid.strides),
    );
    const [re, im] = [new Float64Array(region.grid.size), new Float64Array(region.grid.size)];
    const incidentAt = (nth: number): Complex => complex(incident.re[nth], incident.im[nth]);
    for (const [nth, node] of places.entries())
      ({ re: re[node], im: im[node] } = times(contrasts[nth], incidentAt(nth)));
    const options = {
      ...this.options,
      tolerance: this.options.tolerance ?? 1e-5,
      sources: [{ distribution: re }, { distribution: im, amplitude: complex(0, 1) }],
    };
    const near = await steadyByBorn(problemOf(region.cutFluid(fluid), options), options);
    const cell = countOf(grid.spacing);
    const strengths = places.map((node, nth) =>
      scaled(
        times(contrasts[nth], plus(incidentAt(nth), complex(near.pressure.re[node], near.pressure.im[node]))),
        cell,
      ),
    );
    this.near = near;
    this.spread = {
      offsets: nodes.map((coordinate, at) => coordinate - centre[at % d]),
      re: Float64Array.from(strengths, (strength) => strength.re),
      im: Float64Array.from(strengths, (strength) => strength.im),
      radius,
      nearest: nearest / 2,
    };
    return near;
  }

  /** The beams of the scattered field, if there is one. */
  radiationAt(points: Float64Array): Radiation | undefined {
    const { spread, centre, options } = this;
    return (
      spread &&
      new Radiation(this.background, {
        source: centre,
        frequency: options.frequency,
        isCoherent: true,
        points,
        spread,
      })
    );
  }

  /** Puts the Born series' field in place of the beams' at the points on its grid. */
  mendNear(points: Float64Array, scattered: ComplexArray): void {
    const { near } = this;
    if (!near) return;
    const { grid, pressure } = near;
    const d = grid.dimensions;
    for (let nth = 0; nth < scattered.re.length; nth++) {
      let isInside = true;
      for (let axis = 0; axis < d; axis++)
        isInside &&= Math.abs(points[d * nth + axis] - this.centre[axis]) <= this.nearest;
      if (!isInside) continue;
      const point = [...points.subarray(d * nth, d * (nth + 1))];
      const indices = grid.locate(point);
      const node = flatIndex(indices, grid.strides);
      ({ re: scattered.re[nth], im: scattered.im[nth] } = indices.every(Number.isInteger)
        ? complex(pressure.re[node], pressure.im[node])
        : near.at(point));
    }
  }
}
