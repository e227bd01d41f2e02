// The fields in the uniform medium of a survey's sources, and of its receivers as if they were sources.
import { countOf, distance, dot, type Grid, type Point } from '../../../src/index.js';
import { type Complex, polar } from '../../../src/numerics/index.js';
import { Green, outerOf } from '../../../waves/index.js';
import type { CheckedSteadySurvey } from '../steady-survey.js';

/** Cubics through this many samples a wavelength are right to 1e-7, from a quarter of one on. */
const SAMPLES = 128;
const PAGE = 256;

/** How many more values may be kept, for all frequencies together. Fields beyond that are computed again at each use. */
export interface Allowance {
  values: number;
}

/** Each field has its real parts, and then its imaginary ones. It is not the caller's to change. */
export class FreeFields {
  readonly wavenumber: number;
  private readonly grid: Grid;
  private readonly survey: CheckedSteadySurvey;
  private readonly allowance: Allowance;
  private readonly green: Green;
  private readonly kept = new Map<string, Float64Array>();
  /** Samples of g, by their distance. */
  private readonly pages = new Map<number, Float64Array>();

  constructor(grid: Grid, survey: CheckedSteadySurvey, wavenumber: number, allowance: Allowance) {
    this.wavenumber = wavenumber;
    this.grid = grid;
    this.survey = survey;
    this.allowance = allowance;
    this.green = new Green(wavenumber, countOf(grid.spacing) ** (1 / grid.dimensions), grid.dimensions);
  }

  incident(shot: number): Float64Array {
    const { sources, planeWaves = [] } = this.survey;
    return sources
      ? this.fromPoint(sources[shot])
      : this.keep(`along ${shot}`, () => this.plane(planeWaves[shot]));
  }

  fromReceiver(receiver: number): Float64Array {
    return this.fromPoint(this.survey.receivers[receiver]);
  }

  /** The incident field at a receiver. */
  direct(shot: number, receiver: number): Complex {
    const { sources, planeWaves = [], receivers } = this.survey;
    return sources
      ? this.greenAt(distance(sources[shot], receivers[receiver]))
      : polar(1, this.wavenumber * dot(planeWaves[shot], receivers[receiver]));
  }

  private keep(key: string, make: () => Float64Array): Float64Array {
    const field = this.kept.get(key) ?? make();
    if (!this.kept.has(key) && this.allowance.values >= field.length) {
      this.kept.set(key, field);
      this.allowance.values -= field.length;
    }
    return field;
  }

  private summed(term: (coordinate: number, axis: number) => number): Float64Array {
    const { shape, origin, spacing } = this.grid;
    const lines = shape.map((count, axis) =>
      new Float64Array(count).map((_, index) => term(origin[axis] + index * spacing[axis], axis)),
    );
    return outerOf(lines, (a, b) => a + b);
  }

  private plane(direction: Point): Float64Array {
    const phases = this.summed((coordinate, axis) => this.wavenumber * direction[axis] * coordinate);
    const field = new Float64Array(2 * phases.length);
    field.set(phases.map(Math.cos));
    field.set(phases.map(Math.sin), phases.length);
    return field;
  }

  private greenAt(length: number): Complex {
    return this.green.fieldAt([length])[0];
  }

  private page(nth: number, step: number): Float64Array {
    let page = this.pages.get(nth);
    if (!page) {
      const samples = Array.from({ length: PAGE + 3 }, (_, at) =>
        this.greenAt(Math.abs(nth * PAGE + at - 1) * step),
      );
      page = Float64Array.from(samples.flatMap(({ re, im }) => [re, im]));
      this.pages.set(nth, page);
    }
    return page;
  }

  private fromPoint(point: Point): Float64Array {
    return this.keep(point.join(), () => {
      const squares = this.summed((coordinate, axis) => (coordinate - point[axis]) ** 2);
      const [size, step] = [squares.length, (2 * Math.PI) / this.wavenumber / SAMPLES];
      const field = new Float64Array(2 * size);
      // The table must not span the jump at the rim of the source's own cell.
      const near = Math.max(SAMPLES / 4, Math.max(...this.grid.spacing) / step + 2);
      let [current, page]: [number, Float64Array] = [-1, field];
      for (let node = 0; node < size; node++) {
        const place = Math.sqrt(squares[node]) / step;
        if (place < near) {
          ({ re: field[node], im: field[size + node] } = this.greenAt(place * step));
          continue;
        }
        const [whole, nth] = [Math.floor(place), Math.floor(place / PAGE)];
        if (nth !== current) [current, page] = [nth, this.page(nth, step)];
        const at = 2 * (whole - nth * PAGE);
        field[node] = cubic(page, at, place - whole);
        field[size + node] = cubic(page, at + 1, place - whole);
      }
      return field;
    });
  }
}

/** Through four samples that lie two apart, at a share t of the way from the second to the third. */
function cubic(samples: Float64Array, at: number, t: number): number {
  const outer = (samples[at + 6] * (t + 1) - samples[at] * (t - 2)) * t * (t - 1);
  const inner = (samples[at + 2] * (t - 1) - samples[at + 4] * t) * (t + 1) * (t - 2);
  return outer / 6 + inner / 2;
}
