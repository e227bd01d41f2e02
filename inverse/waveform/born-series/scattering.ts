// The data of a contrast, y = P(vψ) with v = k₀²χ and ψ = (I − Gv)⁻¹ψ_in, and their derivatives.
// G is symmetric and not Hermitian, so the gradient comes by reciprocity: ξ = (I − Gv)⁻¹Pᵀr̄ in the same medium, and conj(ψξ).
import { addScaled, countOf, dot, throwIfCancelled } from '../../../src/index.js';
import { pacer, type Radiate, type SeriesLoader } from '../../../waves/index.js';
import type { LinearOperator } from '../../linear/operator.js';
import type { CheckedSteadySurvey } from '../steady-survey.js';
import { type Background, indicesOf, partsOf } from './contrast.js';
import { FreeFields } from './free-fields.js';

/** 512 MB. */
const MOST_KEPT = 2 ** 26;
/** Shots share each pass over the receivers' fields. */
const BATCH = 8;

/** Some of a survey. Its data are shaped [frequency, shot, part, receiver], where the parts are the real and the imaginary. */
export interface Subset {
  readonly frequencies: readonly number[];
  readonly shots: readonly number[];
}

/** Some shots at one frequency, in one medium. */
interface Batch {
  /** Where its data start among the subset's. */
  readonly offset: number;
  readonly free: FreeFields;
  /** ψ for each shot. */
  readonly fields: readonly Float64Array[];
  /** The field that a source on the grid makes. */
  radiate(source: Float64Array): Promise<Float64Array>;
  /** (I − Gv)⁻¹ of a field. */
  scatter(incident: Float64Array): Promise<Float64Array>;
}

/** factor × a × b, entry by entry. */
function product(a: Float64Array, b: Float64Array, factor: number): Float64Array {
  const [size, result] = [a.length / 2, new Float64Array(a.length)];
  for (let re = 0, im = size; re < size; re++, im++) {
    result[re] = factor * (a[re] * b[re] - a[im] * b[im]);
    result[im] = factor * (a[re] * b[im] + a[im] * b[re]);
  }
  return result;
}

/** Sets Σ a × b at `at` and at `at + gap`. */
function sumProducts(a: Float64Array, b: Float64Array, into: Float64Array, at: number, gap: number): void {
  let real = 0;
  let imaginary = 0;
  for (let re = 0, size = a.length >> 1, im = size; re < size; re++, im++) {
    real += a[re] * b[re] - a[im] * b[im];
    imaginary += a[re] * b[im] + a[im] * b[re];
  }
  into[at] = real;
  into[at + gap] = imaginary;
}

function addMultiple(total: Float64Array, real: number, imaginary: number, field: Float64Array): void {
  for (let re = 0, size = field.length >> 1, im = size; re < size; re++, im++) {
    const a = field[re];
    const b = field[im];
    total[re] += real * a - imaginary * b;
    total[im] += real * b + imaginary * a;
  }
}

export class Scattering {
  readonly background: Background;
  readonly survey: CheckedSteadySurvey;
  /** For each frequency. */
  readonly free: readonly FreeFields[];
  readonly whole: Subset;
  private readonly load: SeriesLoader;
  private readonly signal?: AbortSignal;
  private readonly volume: number;

  constructor(background: Background, survey: CheckedSteadySurvey, load: SeriesLoader, signal?: AbortSignal) {
    const { grid, speed } = background;
    const allowance = { values: MOST_KEPT };
    this.background = background;
    this.survey = survey;
    this.free = survey.frequencies.map(
      (frequency) => new FreeFields(grid, survey, (2 * Math.PI * frequency) / speed, allowance),
    );
    this.whole = { frequencies: [...survey.frequencies.keys()], shots: [...new Array(survey.shots).keys()] };
    this.load = load;
    this.signal = signal;
    this.volume = countOf(grid.spacing);
  }

  measured(subset: Subset): Float64Array {
    const { scattered, shots, receivers } = this.survey;
    const data = new Float64Array(this.lengthOf(subset));
    let at = 0;
    for (const frequency of subset.frequencies)
      for (const shot of subset.shots)
        for (const part of [scattered.re, scattered.im]) {
          const first = (frequency * shots + shot) * receivers.length;
          data.set(part.subarray(first, first + receivers.length), at);
          at += receivers.length;
        }
    return data;
  }

  /** |y − measured|². With a `gradient`, that of half of it is added there, for a second solve of each shot. */
  async squares(contrast: Float64Array, subset: Subset, gradient?: Float64Array): Promise<number> {
    const measured = this.measured(subset);
    let total = 0;
    for await (const batch of this.batches(contrast, subset)) {
      const sources = batch.fields.map((field) =>
        product(contrast, field, batch.free.wavenumber ** 2 * this.volume),
      );
      const residuals = addScaled(this.listen(batch, sources), -1, measured.subarray(batch.offset));
      total += dot(residuals, residuals);
      if (gradient) await this.addBackProjection(gradient, batch, residuals);
    }
    return total;
  }

  /** The derivative of the data. Nothing is stored, so each product solves again. At χ = 0 it is Born's operator, and needs no solve. */
  jacobian(contrast: Float64Array, subset: Subset): LinearOperator {
    const [rows, columns] = [this.lengthOf(subset), contrast.length];
    return {
      rows,
      columns,
      forward: async (change) => {
        const data = new Float64Array(rows);
        for await (const batch of this.batches(contrast, subset)) {
          const [square, sources]: [number, Float64Array[]] = [batch.free.wavenumber ** 2, []];
          for (const field of batch.fields) {
            const source = product(change, field, square * this.volume);
            sources.push(addScaled(product(contrast, await batch.radiate(source), square), 1, source));
          }
          data.set(this.listen(batch, sources), batch.offset);
        }
        return data;
      },
      adjoint: async (data) => {
        const gradient = new Float64Array(columns);
        for await (const batch of this.batches(contrast, subset))
          await this.addBackProjection(gradient, batch, data.subarray(batch.offset));
        return gradient;
      },
    };
  }

  /** For each node, the sum of the squares of its column in Born's operator. */
  sensitivities({ frequencies, shots }: Subset): Float64Array {
    const { size } = this.background.grid;
    const powerOf = (numbers: Iterable<number>, fieldOf: (nth: number) => Float64Array): Float64Array => {
      const power = new Float64Array(size);
      for (const nth of numbers) {
        const field = fieldOf(nth);
        for (let node = 0; node < size; node++) power[node] += field[node] ** 2 + field[size + node] ** 2;
        throwIfCancelled(this.signal);
      }
      return power;
    };
    const total = new Float64Array(size);
    for (const frequency of frequencies) {
      const free = this.free[frequency];
      const lit = powerOf(shots, (shot) => free.incident(shot));
      const seen = powerOf(this.survey.receivers.keys(), (receiver) => free.fromReceiver(receiver));
      addScaled(
        total,
        (free.wavenumber ** 2 * this.volume) ** 2,
        lit.map((power, node) => power * seen[node]),
      );
    }
    return total;
  }

  private lengthOf({ frequencies, shots }: Subset): number {
    return 2 * frequencies.length * shots.length * this.survey.receivers.length;
  }

  private async *batches(contrast: Float64Array, { frequencies, shots }: Subset): AsyncGenerator<Batch> {
    const [isUniform, pace] = [!contrast.some(Boolean), pacer({ signal: this.signal })];
    let offset = 0;
    for (const frequency of frequencies) {
      const free = this.free[frequency];
      const solve: Radiate | undefined = isUniform
        ? undefined
        : this.load(frequency, indicesOf(contrast, free.wavenumber));
      // This field is only ever multiplied by χ, so at χ = 0 it needs no solve.
      const radiate = async (source: Float64Array): Promise<Float64Array> => {
        const field = new Float64Array(source.length);
        if (solve) {
          const { re, im } = await solve(partsOf(source));
          field.set(re);
          field.set(im, re.length);
        }
        return field;
      };
      const scatter = async (incident: Float64Array): Promise<Float64Array> =>
        solve
          ? addScaled(await radiate(product(contrast, incident, free.wavenumber ** 2)), 1, incident)
          : incident;
      for (let first = 0; first < shots.length; first += BATCH) {
        const fields: Float64Array[] = [];
        for (const shot of shots.slice(first, first + BATCH)) {
          fields.push(await scatter(free.incident(shot)));
          await pace(0, 1);
        }
        yield { offset, free, fields, radiate, scatter };
        offset += 2 * fields.length * this.survey.receivers.length;
      }
    }
  }

  /** P, for sources that hold their cells' volume. */
  private listen({ free }: Batch, sources: readonly Float64Array[]): Float64Array {
    const count = this.survey.receivers.length;
    const data = new Float64Array(2 * count * sources.length);
    for (let receiver = 0; receiver < count; receiver++) {
      const green = free.fromReceiver(receiver);
      for (let nth = 0; nth < sources.length; nth++)
        sumProducts(green, sources[nth], data, 2 * count * nth + receiver, count);
    }
    return data;
  }

  private async addBackProjection(
    gradient: Float64Array,
    batch: Batch,
    residuals: Float64Array,
  ): Promise<void> {
    const { free, fields } = batch;
    const [count, { re, im }] = [this.survey.receivers.length, partsOf(gradient)];
    const echoes = fields.map(() => new Float64Array(gradient.length));
    for (let receiver = 0; receiver < count; receiver++) {
      const green = free.fromReceiver(receiver);
      for (let nth = 0, at = receiver; nth < echoes.length; nth++, at += 2 * count)
        addMultiple(echoes[nth], residuals[at], -residuals[at + count], green);
    }
    for (const [nth, field] of fields.entries()) {
      const image = partsOf(
        product(field, await batch.scatter(echoes[nth]), free.wavenumber ** 2 * this.volume),
      );
      addScaled(re, 1, image.re);
      addScaled(im, -1, image.im);
    }
  }
}
