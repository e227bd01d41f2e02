import { distance, type Point } from '../../src/index.js';

/** One of each four neighbours in the plane, so the spacing doubles however it varies. */
export function thinPoints(points: readonly Point[]): Point[] {
  const centre = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const thin = (group: readonly Point[]): Point[] => {
    // The outermost is kept, so that the outline stays.
    if (group.length <= 4)
      return [group.reduce((a, b) => (distance(b, centre) > distance(a, centre) ? b : a))];
    const [byX, byZ] = [0, 1].map((axis) => group.toSorted((a, b) => a[axis] - b[axis]));
    const last = group.length - 1;
    const sorted = byX[last][0] - byX[0][0] > byZ[last][1] - byZ[0][1] ? byX : byZ;
    const half = 4 * Math.ceil(group.length / 8);
    return [...thin(sorted.slice(0, half)), ...thin(sorted.slice(half))];
  };
  return thin(points);
}
