// Isotropic media whose first arrivals have closed forms, on a square or cube of 4000 m.
import { distance, dot, Grid, norm, type Point } from '../../../src/index.js';

export interface ExactMedium {
  velocity(...point: number[]): number;
  time(source: Point, point: Point): number;
}

export const WIDTH = 4000;

/** Speed v0 + g·x: rays are arcs of circles. */
export function linearSpeed(v0: number, gradientFor: (dimensions: number) => number[]): ExactMedium {
  const speedAt = (p: Point): number => v0 + dot(gradientFor(p.length), p);
  return {
    velocity: (...p) => speedAt(p),
    time(source, p) {
      const g = norm(gradientFor(p.length));
      return (2 / g) * Math.asinh((g * distance(source, p)) / (2 * Math.sqrt(speedAt(source) * speedAt(p))));
    },
  };
}

/** The gradient of a speed that rises by 0.5 for each unit of depth. */
export const downward = (dimensions: number): number[] => (dimensions === 2 ? [0, 0.5] : [0, 0, 0.5]);

/** v = 2000 + 0.5 z. */
export const caseG = linearSpeed(2000, downward);

/** Squared slowness s0² + 2 g z: rays are parabolas. */
export const linearSloth = ((): ExactMedium => {
  const g = -2e-11;
  const sloth = (p: Point): number => 1 / 2000 ** 2 + 2 * g * p[p.length - 1];
  return {
    velocity: (...p) => 1 / Math.sqrt(sloth(p)),
    time(source, p) {
      const mean = (sloth(source) + sloth(p)) / 2;
      const r2 = distance(source, p) ** 2;
      const sigma = Math.sqrt((2 * r2) / (mean + Math.sqrt(mean ** 2 - g * g * r2)));
      return mean * sigma - (g * g * sigma ** 3) / 6;
    },
  };
})();

/** Maxwell's fisheye, v = v0 (1 + ρ²/a²): the stereographic image of a uniform sphere. */
export function fisheyeOf(a: number): ExactMedium {
  const stretch = (p: Point): number =>
    1 + p.reduce((sum, value) => sum + (value - WIDTH / 2) ** 2, 0) / a ** 2;
  return {
    velocity: (...p) => 2000 * stretch(p),
    time: (source, p) =>
      (a / 2000) * Math.asin(distance(source, p) / (a * Math.sqrt(stretch(source) * stretch(p)))),
  };
}

export const fisheye = fisheyeOf(5000);

export const cube = (nodes: number, dimensions: number): Grid =>
  new Grid({ shape: Array(dimensions).fill(nodes), spacing: WIDTH / (nodes - 1) });

/** Mid-width, 1000 m down, moved by a fraction of a cell along each axis. */
export const sourceIn = (grid: Grid, cells: Point = [0, 0, 0]): number[] =>
  grid.spacing.map((step, axis) => (axis === grid.dimensions - 1 ? 1000 : 2000) + cells[axis] * step);
