// The default method: starts either marcher from a point or from a front.
import { distanceBetween, indicesOf, type Medium, straightTime } from '../../src/index.js';
import { Losses } from '../losses.js';
import type { MethodSolver, Settings, Times } from '../method.js';
import type { Front } from '../sources/front.js';
import { pointStart } from '../sources/point-start.js';
import type { Emitter } from '../sources/timed-point.js';
import { HeapMarcher } from './heap-marcher.js';
import type { Marcher, Start } from './scheme.js';
import { SimdMarcher } from './simd-marcher.js';

export class IsotropicMarching implements MethodSolver {
  private readonly medium: Medium;
  private readonly losses: Losses | undefined;
  private readonly marcher: Marcher;

  constructor(medium: Medium, { precision, order }: Pick<Settings, 'precision' | 'order'>) {
    this.medium = medium;
    this.losses = Losses.of(medium, 'qP');
    this.marcher = new (precision === 'float32' ? SimdMarcher : HeapMarcher)(
      medium,
      order === 1 ? 1 : 2,
      this.losses?.values,
    );
  }

  fromPoint({ at, time }: Emitter): Times {
    return this.march(pointStart(this.medium, at, time), () => at);
  }

  fromFront(front: Front): Times {
    return this.march(front.start(), (node) => front.arrivalAt(node)?.from ?? node);
  }

  release(): void {
    this.marcher.release();
  }

  /** `originOf` says where the straight ray to a seed starts. */
  private march(start: Start, originOf: (node: readonly number[]) => readonly number[]): Times {
    const { medium, losses } = this;
    const seedLosses = new Map<number, number>();
    for (const node of losses ? start.seeds.keys() : []) {
      const to = indicesOf(node, medium.grid.shape);
      const from = originOf(to);
      const loss = losses?.at(to.map((index, axis) => (index + from[axis]) / 2)) ?? 0;
      const time =
        start.kind === 'point'
          ? (start.seeds.get(node) ?? 0) * distanceBetween(medium.grid, from, to)
          : straightTime(medium, from, to);
      seedLosses.set(node, Number.isFinite(time) ? loss * time : 0);
    }
    return this.marcher.march(start, seedLosses);
  }
}
