// The uniform background's Green's function, ∇²g + k²g = −δ, as the matrix G of Xiang and others (2021), equation 13.
// The unknowns are p and ∇p/k, which makes G = [[k²g, k∇gᵀ], [k∇g, ∇∇g]] symmetric.
import {
  type Complex,
  complex,
  hankel,
  minus,
  plus,
  polar,
  scaled,
  times,
} from '../../src/numerics/index.js';

export class Green {
  readonly wavenumber: number;
  readonly volume: number;
  private readonly dimensions: number;
  /** Of the segment, the disc or the ball that is as large as a cell. */
  private readonly radius: number;
  /** The mean of g over that. */
  private readonly own: Complex;

  constructor(wavenumber: number, spacing: number, dimensions: number) {
    const radius = spacing * [0.5, Math.PI ** -0.5, (3 / (4 * Math.PI)) ** (1 / 3)][dimensions - 1];
    const [phase, volume] = [wavenumber * radius, spacing ** dimensions];
    const rim =
      dimensions === 2
        ? times(complex(0, (Math.PI * phase) / 2), hankel(1, phase))
        : times(complex(1, dimensions === 3 ? -phase : 0), polar(1, phase));
    this.wavenumber = wavenumber;
    this.volume = volume;
    this.dimensions = dimensions;
    this.radius = radius;
    this.own = scaled(minus(rim, complex(1)), 1 / (wavenumber ** 2 * volume));
  }

  /** k²g times a cell's volume: the first entry of `matrixAt`, for less work. */
  pressureAt(distance: number): Complex {
    const { wavenumber, volume } = this;
    return scaled(distance < this.radius ? this.own : this.valueAt(distance), wavenumber ** 2 * volume);
  }

  /** g and ∇g/k. Within its own cell a source has that cell's mean. */
  fieldAt(offset: readonly number[]): Complex[] {
    const distance = Math.hypot(...offset);
    if (distance < this.radius) return [this.own, ...offset.map(() => complex(0))];
    const [value, slope] = this.radial(distance);
    return [value, ...offset.map((part) => scaled(slope, part / (distance * this.wavenumber)))];
  }

  /** G between two cells, times a cell's volume. The paper leaves out a cell's effect on itself, without which nothing converges. */
  matrixAt(offset: readonly number[]): Complex[][] {
    const { wavenumber, volume, dimensions } = this;
    const top = this.fieldAt(offset).map((entry) => scaled(entry, wavenumber ** 2 * volume));
    const distance = Math.hypot(...offset);
    const across =
      distance === 0
        ? scaled(plus(complex(1), top[0]), -1 / dimensions)
        : scaled(this.radial(distance)[1], volume / distance);
    // ∇∇g = g″ r̂r̂ + (g′/r)(I − r̂r̂), and g″ = −k²g − (D − 1)g′/r.
    const along = scaled(plus(top[0], scaled(across, dimensions)), distance === 0 ? 0 : -1 / distance ** 2);
    return [
      top,
      ...offset.map((row, i) => [
        top[i + 1],
        ...offset.map((column, j) => plus(scaled(along, row * column), scaled(across, Number(i === j)))),
      ]),
    ];
  }

  private valueAt(distance: number): Complex {
    const { wavenumber, dimensions } = this;
    const phase = wavenumber * distance;
    if (dimensions === 2) return times(complex(0, 0.25), hankel(0, phase));
    return dimensions === 1
      ? polar(0.5 / wavenumber, phase + Math.PI / 2)
      : polar(1 / (4 * Math.PI * distance), phase);
  }

  /** g and dg/dr. */
  private radial(distance: number): [Complex, Complex] {
    const { wavenumber, dimensions } = this;
    const value = this.valueAt(distance);
    if (dimensions === 2)
      return [value, times(complex(0, -wavenumber / 4), hankel(1, wavenumber * distance))];
    return [value, times(value, complex(dimensions === 1 ? 0 : -1 / distance, wavenumber))];
  }
}
