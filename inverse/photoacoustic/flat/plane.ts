// Sensors on one plane of constant z in a uniform medium. There each wavenumber along the plane is a problem of its own:
// p̂(k, t) = p̂₀(k) cos(c|k|t), which is (1) of Pan and others (2021), summed over k_z.
import {
  checkSize,
  countOf,
  cutBlock,
  forEachIndex,
  type Grid,
  indicesOf,
  stridesOf,
  wrappedIndex,
} from '../../../src/index.js';
import {
  type ComplexArray,
  fft,
  halfShape,
  inverseRealFft,
  quickLength,
  realFft,
  wavenumbers,
} from '../../../src/numerics/fft/index.js';
import { sincTaps } from '../../../waves/index.js';
import type { SensorLayout } from '../survey.js';
import { CosineSums } from './cosines.js';

type Lines = ComplexArray<Float64Array>;
/** Of a wave with these wavenumbers along the plane, and this one across it. */
export type Weighting = (along: readonly number[], across: number) => number;

/** Cells between the last wave that arrives and the first from a periodic copy. */
const MARGIN = 16;
const BATCH_VALUES = 2 ** 14;
const HALF_WIDTH = 8;

export class SensorPlane {
  private readonly grid: Grid;
  private readonly speed: number;
  private readonly layout: SensorLayout;
  /** The periods along the plane, and across it. */
  private readonly shape: readonly number[];
  private readonly depth: number;
  private readonly across: Float64Array;
  /** For each k_z from 0 up: exp(i k_z z) at the sensors, with the transform's scale. */
  private readonly shifts: Lines;
  private readonly cosines: CosineSums;
  /** Columns of the periodic plane with their weights: for each of the grid's columns, and for each sensor. */
  private readonly taps: Record<'columns' | 'sensors', [column: number, weight: number][][]>;

  constructor(grid: Grid, speed: number, layout: SensorLayout) {
    const reach = speed * layout.timeStep * (layout.steps - 1);
    const periods = grid.shape.map((count, axis) =>
      quickLength(count + Math.ceil(reach / grid.spacing[axis]) + MARGIN),
    );
    const [z, shape] = [grid.dimensions - 1, periods.slice(0, -1)];
    checkSize([...shape, Math.max(layout.steps, grid.shape[z])]);
    [this.grid, this.speed, this.layout, this.shape, this.depth] = [grid, speed, layout, shape, periods[z]];
    this.across = wavenumbers(this.depth, grid.spacing[z])
      .slice(0, (this.depth >> 1) + 1)
      .map(Math.abs);
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      this.across.map(
        (k, mode) =>
          wave(k * (layout.sensors[0][z] - grid.origin[z])) /
          this.depth /
          ((2 * mode) % this.depth === 0 ? 2 : 1),
      ),
    );
    this.shifts = { re, im };
    this.cosines = new CosineSums(layout.steps, this.across.length);
    const level = grid.shape.slice(0, -1);
    this.taps = {
      columns: Array.from({ length: countOf(level) }, (_, column) => this.tapsAt(indicesOf(column, level))),
      sensors: layout.sensors.map((sensor) => this.tapsAt(grid.locate(sensor).slice(0, -1))),
    };
  }

  forward(pressure: Float64Array): Float64Array {
    return this.through(pressure, 'columns', 'sensors', (lines, along) =>
      this.cosines.forward(this.modesOf(lines, along.length), this.anglesOf(along)),
    );
  }

  /** The transpose, in which each wave may have a weight. */
  adjoint(traces: Float64Array, weighting?: Weighting): Float64Array {
    return this.through(traces, 'sensors', 'columns', (lines, along) => {
      const modes = this.cosines.adjoint(lines, this.anglesOf(along));
      for (let at = 0; weighting && at < modes.re.length; at++) {
        const weight = weighting(
          along[Math.floor(at / this.across.length)],
          this.across[at % this.across.length],
        );
        modes.re[at] *= weight;
        modes.im[at] *= weight;
      }
      return this.linesOf(modes, along.length);
    });
  }

  private tapsAt(place: readonly number[]): [number, number][] {
    const [lines, strides, taps] = [
      place.map((index) => sincTaps(index, HALF_WIDTH)),
      stridesOf(this.shape),
      [] as [number, number][],
    ];
    forEachIndex(
      lines.map(({ weights }) => weights.length),
      (nths) => {
        taps.push([
          nths.reduce(
            (column, nth, axis) =>
              column + strides[axis] * wrappedIndex(lines[axis].first + nth, this.shape[axis]),
            0,
          ),
          nths.reduce((weight, nth, axis) => weight * lines[axis].weights[nth], 1),
        ]);
      },
    );
    return taps;
  }

  /** Lays lines on the plane, maps those of each wavenumber along it, and reads the new lines off. */
  private through(
    given: Float64Array,
    from: 'columns' | 'sensors',
    to: 'columns' | 'sensors',
    map: (lines: Lines, along: number[][]) => Lines,
  ): Float64Array {
    const { shape, taps, grid } = this;
    const lengths = { columns: grid.shape[shape.length], sensors: this.layout.steps };
    const [before, after, size] = [lengths[from], lengths[to], countOf(shape)];
    const axes = shape.map((_, axis) => axis + 1);
    const laid = new Float64Array(before * size);
    for (const [line, own] of taps[from].entries())
      for (const [column, weight] of own)
        for (let at = 0; at < before; at++) laid[at * size + column] += weight * given[line * before + at];
    const spectrum = realFft(laid, { shape: [before, ...shape], axes });
    const [count, half] = [spectrum.re.length / before, halfShape(shape)];
    const numbers = shape.map((period, axis) => wavenumbers(period, grid.spacing[axis]));
    const [re, im] = [new Float64Array(after * count), new Float64Array(after * count)];
    for (let first = 0, batch = Math.ceil(BATCH_VALUES / this.layout.steps); first < count; first += batch) {
      const lines = Math.min(batch, count - first);
      const along = Array.from({ length: lines }, (_, nth) =>
        indicesOf(first + nth, half).map((index, axis) => numbers[axis][index]),
      );
      const [partRe, partIm] = [new Float64Array(lines * before), new Float64Array(lines * before)];
      for (let at = 0; at < before; at++)
        for (let line = 0; line < lines; line++) {
          partRe[line * before + at] = spectrum.re[at * count + first + line];
          partIm[line * before + at] = spectrum.im[at * count + first + line];
        }
      const mapped = map({ re: partRe, im: partIm }, along);
      for (let at = 0; at < after; at++)
        for (let line = 0; line < lines; line++) {
          re[at * count + first + line] = mapped.re[line * after + at];
          im[at * count + first + line] = mapped.im[line * after + at];
        }
    }
    const plane = inverseRealFft({ re, im }, { shape: [after, ...shape], axes });
    const result = new Float64Array(taps[to].length * after);
    for (const [line, own] of taps[to].entries())
      for (const [column, weight] of own)
        for (let at = 0; at < after; at++) result[line * after + at] += weight * plane[at * size + column];
    return result;
  }

  private anglesOf(along: readonly (readonly number[])[]): Float64Array {
    const { across } = this;
    const [angles, path] = [
      new Float64Array(along.length * across.length),
      this.speed * this.layout.timeStep,
    ];
    for (const [line, numbers] of along.entries()) {
      const square = Math.hypot(...numbers) ** 2;
      for (let mode = 0; mode < across.length; mode++)
        angles[line * across.length + mode] = path * Math.sqrt(square + across[mode] ** 2);
    }
    return angles;
  }

  /** From lines along z to the amplitude at the sensors of each pair ±k_z. */
  private modesOf(lines: Lines, count: number): Lines {
    const { depth, shifts } = this;
    const [modes, length] = [this.across.length, lines.re.length / count];
    const padded = (values: Float64Array): Float64Array => {
      const whole = new Float64Array(count * depth);
      for (let line = 0; line < count; line++)
        whole.set(values.subarray(line * length, (line + 1) * length), line * depth);
      return whole;
    };
    const waves = fft({ re: padded(lines.re), im: padded(lines.im) }, { shape: [count, depth], axes: [1] });
    const [re, im] = [new Float64Array(count * modes), new Float64Array(count * modes)];
    for (let line = 0, at = 0; line < count; line++)
      for (let mode = 0; mode < modes; mode++, at++) {
        const up = line * depth + mode;
        const down = line * depth + (mode && depth - mode);
        re[at] =
          shifts.re[mode] * (waves.re[up] + waves.re[down]) -
          shifts.im[mode] * (waves.im[up] - waves.im[down]);
        im[at] =
          shifts.re[mode] * (waves.im[up] + waves.im[down]) +
          shifts.im[mode] * (waves.re[up] - waves.re[down]);
      }
    return { re, im };
  }

  /** The transpose of `modesOf`. */
  private linesOf(amplitudes: Lines, count: number): Lines {
    const { depth, shifts } = this;
    const [modes, length] = [this.across.length, this.grid.shape[this.shape.length]];
    const [re, im] = [new Float64Array(count * depth), new Float64Array(count * depth)];
    for (let line = 0, at = 0; line < count; line++)
      for (let mode = 0; mode < modes; mode++, at++) {
        const up = line * depth + mode;
        const down = line * depth + (mode && depth - mode);
        re[up] += shifts.re[mode] * amplitudes.re[at] - shifts.im[mode] * amplitudes.im[at];
        im[up] += shifts.re[mode] * amplitudes.im[at] + shifts.im[mode] * amplitudes.re[at];
        re[down] += shifts.re[mode] * amplitudes.re[at] + shifts.im[mode] * amplitudes.im[at];
        im[down] += shifts.re[mode] * amplitudes.im[at] - shifts.im[mode] * amplitudes.re[at];
      }
    const whole = fft({ re, im }, { shape: [count, depth], axes: [1] });
    const cut = (values: Float64Array): Float64Array =>
      cutBlock(values, [count, depth], [0, 0], [count, length]) as Float64Array;
    return { re: cut(whole.re), im: cut(whole.im) };
  }
}
