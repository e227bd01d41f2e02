import KDBush from 'kdbush';
import type { Vector } from '../../src/index.js';

/** Fewer points than this are quicker to test one by one. */
const FEWEST_FOR_TREE = 12;

/** Finds the points in a box. The tree is 2-D, so in 3-D it holds the two axes along which the points spread most. */
export class PointIndex {
  readonly points: readonly Vector[];
  private readonly low: number[];
  private readonly high: number[];
  private readonly axes: number[];
  private readonly all: number[];
  private readonly tree: KDBush | undefined;

  constructor(points: readonly Vector[]) {
    this.points = points;
    this.low = points[0].map((_, axis) =>
      points.reduce((least, point) => Math.min(least, point[axis]), Number.POSITIVE_INFINITY),
    );
    this.high = points[0].map((_, axis) =>
      points.reduce((most, point) => Math.max(most, point[axis]), Number.NEGATIVE_INFINITY),
    );
    this.axes = this.low
      .map((_, axis) => axis)
      .sort((a, b) => this.high[b] - this.low[b] - (this.high[a] - this.low[a]));
    this.all = points.map((_, index) => index);
    if (points.length < FEWEST_FOR_TREE) return;
    this.tree = new KDBush(points.length);
    for (const point of points) this.tree.add(point[this.axes[0]], point[this.axes[1]]);
    this.tree.finish();
  }

  forEachIn(low: Float64Array, high: Float64Array, visit: (index: number, point: Vector) => void): void {
    for (let axis = 0; axis < low.length; axis++)
      if (high[axis] < this.low[axis] || low[axis] > this.high[axis]) return;
    const [u, v] = this.axes;
    for (const index of this.tree?.range(low[u], low[v], high[u], high[v]) ?? this.all) {
      const point = this.points[index];
      let isInside = true;
      for (let axis = 0; axis < low.length; axis++)
        isInside &&= point[axis] >= low[axis] && point[axis] <= high[axis];
      if (isInside) visit(index, point);
    }
  }
}
