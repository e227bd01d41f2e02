// Media in which a point source's front folds, with every arrival at some receivers.
import { Grid, type IsotropicMedium, isotropic, type Point } from '../../../src/index.js';

/** A time, then the count of caustics where that is known. */
export type KnownArrival = readonly [time: number, caustics?: number];

interface FoldedFront {
  velocity(x: number, z: number): number;
  readonly span: readonly [number, number];
  readonly source: Point;
  readonly arrivals: readonly (readonly [x: number, ...KnownArrival[]])[];
}

export type FrontName = 'S1' | 'L1' | 'L2';

/** In degrees, wide enough for all the rays. */
export const APERTURES: Record<FrontName, number> = { S1: 70, L1: 81, L2: 60 };

const sinusoid = (x: number, z: number): number =>
  1 + 0.2 * Math.sin((Math.PI * z) / 2) * Math.sin(3 * Math.PI * x);

/**
 * The media of Symes and Qian (2003) and of Leung and Qian (2007), with all arrivals on z = 2 from a
 * dense Runge-Kutta fan.
 */
export const ARRIVAL_CASES: Record<FrontName, FoldedFront> = {
  S1: {
    velocity: sinusoid,
    span: [-0.5, 1.6],
    source: [0.55, 0],
    arrivals: [
      [0.2, [1.911196, 0], [2.142036, 0], [2.18255, 1]],
      [0.3, [1.927186, 0], [2.079256, 0], [2.186087, 1]],
      [0.5, [1.955574, 0], [2.010686, 0], [2.246908, 1], [2.288452, 1], [2.305344, 2]],
      [0.55, [1.929279, 0], [2.0395, 0], [2.269592, 1], [2.269592, 1], [2.302756, 2]],
      [0.6, [1.906207, 0], [2.070172, 0], [2.253541, 1], [2.293214, 1], [2.305568, 2]],
      [0.8, [1.855802, 0], [2.19666, 0], [2.23183, 1]],
      [1, [1.882253, 0]],
    ],
  },
  L1: {
    velocity: (x) => 3 - 2.5 * Math.exp((-x * x) / 2),
    span: [-1.25, 1.25],
    source: [0, 0],
    arrivals: [
      [0, [3.49019, 0], [3.49019, 0], [4, 1]],
      [0.125, [3.261832, 0], [3.71683, 0], [4.008885, 1]],
      [0.25, [3.050802, 0], [3.921736, 0], [4.038931, 1]],
      [0.375, [2.868754, 0], [4.088482, 0], [4.098906, 1]],
      [0.5, [2.718875, 0]],
      [0.75, [2.504687, 0]],
    ],
  },
  L2: {
    velocity: sinusoid,
    span: [-1, 1],
    source: [0, 0],
    arrivals: [
      [-0.5, [1.983898], [2.114598], [2.144606]],
      [-0.25, [1.957052], [2.042057], [2.178843]],
      [0, [1.833439], [2.185645], [2.29817], [2.29817], [2.310678]],
      [0.125, [1.808292], [2.264212], [2.296302]],
      [0.25, [1.813617]],
    ],
  },
};

export function caseOn(
  name: FrontName,
  cells: number,
): { medium: IsotropicMedium; ends: { source: Point; receivers: Point[] }; truth: KnownArrival[][] } {
  const { velocity, span, source, arrivals } = ARRIVAL_CASES[name];
  const spacing = (span[1] - span[0]) / cells;
  const rows = Math.round(2 / spacing);
  const grid = new Grid({ shape: [cells + 1, rows + 1], origin: [span[0], 0], spacing: [spacing, 2 / rows] });
  const ends = { source, receivers: arrivals.map(([x]) => [x, 2]) };
  return { medium: isotropic({ grid, velocity }), ends, truth: arrivals.map(([, ...list]) => list) };
}
