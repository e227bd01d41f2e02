// The models that need no file.
import type { GridOptions, Point } from 'raybeam';
import type { LengthUnit } from 'raybeam/formats';

export interface BuiltIn {
  readonly title: string;
  readonly about: string;
  readonly grid: GridOptions;
  readonly lengthUnit: LengthUnit;
  /** In the length unit per second. */
  readonly velocity: (x: number, z: number) => number;
  readonly solid?: { vs: number; epsilon: number; delta: number; tilt: number };
  readonly source: Point;
}

const bump = (x: number, z: number): number => Math.exp(-x * x - z * z);
/** From 0 to 1, mostly between −1 and 1. */
const ramp = (t: number): number => (1 + Math.tanh(t)) / 2;

export const BUILT_INS: Readonly<Record<string, BuiltIn>> = {
  lens: {
    title: 'Slow lens',
    about: 'A slow body in a gradient focuses the rays, and the fronts fold behind it.',
    grid: { shape: [301, 161], spacing: 20 },
    lengthUnit: 'm',
    velocity: (x, z) => (2200 + 0.22 * z) * (1 - 0.3 * bump((x - 2500) / 600, (z - 1600) / 520)),
    source: [700, 1300],
  },
  gradient: {
    title: 'Constant gradient',
    about: 'The speed is 1500 + 0.8 z, so every ray is an arc of a circle.',
    grid: { shape: [384, 122], spacing: 24 },
    lengthUnit: 'm',
    velocity: (_, z) => 1500 + 0.8 * z,
    source: [2400, 480],
  },
  dome: {
    title: 'Salt dome',
    about: 'Fast salt drags up the sediments, beside a pocket of gas.',
    grid: { shape: [384, 122], spacing: 24 },
    lengthUnit: 'm',
    velocity(x, z) {
      const buried = z * (1 + 0.45 * bump((x - 5800) / 1900, 0));
      const gas = 600 * bump((x - 3300) / 600, (z - 1150) / 260);
      const sediment = 1800 + 0.5 * buried + 40 * Math.sin(buried / 130) - gas;
      const salt = ramp((z - 3300 + 2400 * bump((x - 5800) / 1100, 0)) / 170);
      return sediment + salt * (4500 - sediment);
    },
    source: [2400, 240],
  },
  channel: {
    title: 'Wave guide',
    about: 'Rays swing about the slowest depth, and meet in one caustic after another.',
    grid: { shape: [384, 122], spacing: 24 },
    lengthUnit: 'm',
    velocity: (_, z) => 2400 - 900 * bump(0, (z - 1450) / 750),
    source: [480, 1200],
  },
  shale: {
    title: 'Tilted shale',
    about:
      'qP waves with ε = 0.3 and δ = −0.1, about an axis tilted by 30°. The colours are speeds along it.',
    grid: { shape: [151, 81], spacing: 40 },
    lengthUnit: 'm',
    velocity: (_, z) => 2400 + 0.3 * z,
    solid: { vs: 1200, epsilon: 0.3, delta: -0.1, tilt: Math.PI / 6 },
    source: [3000, 1200],
  },
  tissue: {
    title: 'Tissue in water',
    about: 'Ultrasound crosses a disc of fat with a fast inclusion.',
    grid: { shape: [241, 161], spacing: 0.5, origin: [-60, -40] },
    lengthUnit: 'mm',
    velocity: (x, z) =>
      1e3 * (1520 - 80 * ramp((28 - Math.hypot(x, z)) / 3) + 140 * bump((x - 6) / 8, (z + 5) / 8)),
    source: [-48, 0],
  },
};
