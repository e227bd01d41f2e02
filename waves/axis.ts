// One axis of the periodic grid on which spectral methods work. It holds the user's nodes, a mirror image beyond each wall,
// and a layer beyond each absorbing side. A place on it counts cells from the user's first node.
import { wrappedIndex } from '../src/index.js';
import { quickLength } from '../src/numerics/fft/index.js';

export const BOUNDARIES = ['absorbing', 'periodic', 'dirichlet', 'neumann'] as const;

/** At a Dirichlet wall the pressure is 0, as at a free surface. A Neumann wall is rigid. */
export type Boundary = (typeof BOUNDARIES)[number];

/** The sign of the pressure in a wall's mirror. */
export const WALL_SIGNS: Partial<Record<Boundary, number>> = { dirichlet: -1, neumann: 1 };

/** A place, with what the pressure is multiplied by between it and its original, and the same for the axis's direction. */
export interface Image {
  readonly place: number;
  readonly sign: number;
  readonly direction: number;
}

export class Axis {
  readonly length: number;
  readonly spacing: number;
  readonly absorbs: boolean;
  /** In cells. Layers take up whatever makes the length a quick one. */
  readonly layer: number;
  /** The index of the user's first node. */
  readonly offset: number;
  private readonly last: number;
  private readonly isPeriodic: boolean;
  private readonly lowSign: number;
  private readonly highSign: number;

  constructor(count: number, spacing: number, [low, high]: readonly Boundary[], leastLayer: number) {
    this.spacing = spacing;
    this.last = count - 1;
    this.isPeriodic = low === 'periodic';
    this.absorbs = low === 'absorbing' || high === 'absorbing';
    this.lowSign = WALL_SIGNS[low] ?? 0;
    this.highSign = WALL_SIGNS[high] ?? 0;
    if (this.absorbs) {
      const filled = this.lowSign || this.highSign ? 2 * count - 1 : count;
      this.length = quickLength(filled + 2 * leastLayer);
      this.layer = (this.length - filled + 1) / 2;
      this.offset = ((this.length - filled) >> 1) + (this.lowSign ? this.last : 0);
    } else {
      this.length = this.isPeriodic ? count : (low === high ? 2 : 4) * this.last;
      this.layer = 0;
      this.offset = 0;
    }
  }

  indexOf(place: number): number {
    return wrappedIndex(place + this.offset, this.length);
  }

  /** What a place mirrors: one in the user's grid, or in a layer beyond it. */
  original(place: number): Image {
    let image = { place, sign: 1, direction: 1 };
    for (;;) {
      const [wall, sign] =
        image.place < 0 ? [0, this.lowSign] : [this.last, image.place > this.last ? this.highSign : 0];
      if (sign === 0) return image;
      image = { place: 2 * wall - image.place, sign: image.sign * sign, direction: -image.direction };
    }
  }

  /** The user's node whose properties an index has. */
  nodeOf(index: number): number {
    return Math.max(0, Math.min(this.original(index - this.offset).place, this.last));
  }

  /** How many cells deep in a layer a fractional index lies. */
  depthOf(index: number): number {
    const { place } = this.original(index - this.offset);
    return this.absorbs ? Math.max(0, -place, place - this.last) : 0;
  }

  /** What a field is multiplied by at an index. A `normal` one points along this axis. */
  factorOf(index: number, isNormal: boolean): number {
    const { place, sign, direction } = this.original(index - this.offset);
    const wallSign = place === 0 ? this.lowSign : place === this.last ? this.highSign : 0;
    if (this.depthOf(index) > 0 || wallSign === (isNormal ? 1 : -1)) return 0;
    return isNormal ? sign * direction : sign;
  }

  /** A source's place, and its images in the walls. */
  imagesOf(place: number): Image[] {
    const { lowSign, highSign, last } = this;
    const images = [
      { place, sign: 1, direction: 1 },
      { place: -place, sign: lowSign, direction: -1 },
      { place: 2 * last - place, sign: highSign === lowSign ? 0 : highSign, direction: -1 },
      { place: 2 * last + place, sign: highSign === lowSign ? 0 : highSign * lowSign, direction: 1 },
    ];
    return images.filter(({ sign }) => sign !== 0);
  }
}
