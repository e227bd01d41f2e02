// A model's numbers in units that suit its size.
import type { Description } from '../jobs.js';
import { brief, fixed } from '../numbers.js';

const TIME_UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
  ['ns', 1e-9],
] as const;
const FREQUENCY_UNITS = [
  ['GHz', 1e9],
  ['MHz', 1e6],
  ['kHz', 1e3],
] as const;
/** Nobody gives a speed in these per second. */
const METRES: Readonly<Record<string, number>> = { um: 1e-6, mm: 1e-3, cm: 1e-2 };

export class Units {
  /** Of x and z. Empty if the model states none. */
  readonly lengths: readonly string[];
  readonly speed: string;
  /** From the medium's speeds to those shown. */
  readonly speedFactor: number;
  private readonly model: Description;
  private readonly clock: readonly [string, number];

  constructor(model: Description) {
    const length = model.lengthUnit?.replace('um', 'µm') ?? '';
    this.model = model;
    this.lengths = [model.geographic ? '°' : length, length];
    this.speedFactor = METRES[model.lengthUnit ?? ''] ?? 1;
    this.speed = `${this.speedFactor === 1 ? length || 'lengths' : 'm'}/s`;
    this.clock = TIME_UNITS.find(([, size]) => model.interval >= 0.02 * size) ?? TIME_UNITS[3];
  }

  /** To a tenth of a cell or better. */
  coordinate(value: number, axis: number): string {
    return fixed(value, this.model.spacing[axis] / 10);
  }

  time(seconds: number): string {
    const [name, size] = this.clock;
    return `${fixed(seconds / size, this.model.interval / size / 500)} ${name}`;
  }

  roundTime(seconds: number): string {
    const [name, size] = this.clock;
    return `${brief(seconds / size)} ${name}`;
  }

  velocity(speed: number): string {
    return `${brief(speed * this.speedFactor, 4)} ${this.speed}`;
  }

  frequency(hertz: number): string {
    const [name, size] = FREQUENCY_UNITS.find(([, least]) => hertz >= least) ?? ['Hz', 1];
    return `${brief(hertz / size, 3)} ${name}`;
  }
}
