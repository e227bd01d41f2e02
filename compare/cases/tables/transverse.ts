// Transversely isotropic planes whose times are known, by means that share nothing with the solvers.
import type { Mode } from '../../../eikonal/index.js';
import { type AnisotropicMedium, anisotropic, Grid, type Point } from '../../../src/index.js';
import { centredGrid, gridded } from './crystals.js';

/** Stiffness over density, about the symmetry axis. */
export type Moduli = Readonly<Record<'a11' | 'a13' | 'a33' | 'a44' | 'a66', number>>;

/** The medium of Huang et al. (2020), whose qSV triplicates. */
export const HUANG: Moduli = { a11: 5.2, a13: 0.93, a33: 4, a44: 1, a66: 1 };

export const planeStiffness = ({ a11, a13, a33, a44, a66 }: Moduli): Record<string, number> => ({
  c11: a11,
  c13: a13,
  c33: a33,
  c44: a44,
  c55: a44,
  c66: a66,
});

/** At an angle from the symmetry axis. */
export function transverseSpeed({ a11, a13, a33, a44, a66 }: Moduli, mode: Mode, angle: number): number {
  const sin2 = Math.sin(angle) ** 2;
  const cos2 = 1 - sin2;
  if (mode === 'qSH') return Math.sqrt(a44 * cos2 + a66 * sin2);
  const [k1, k2] = [a44 * cos2 + a11 * sin2, a33 * cos2 + a44 * sin2];
  const root = Math.sqrt((k1 - k2) ** 2 + 4 * (a13 + a44) ** 2 * sin2 * cos2);
  return Math.sqrt((k1 + k2 + (mode === 'qP' ? root : -root)) / 2);
}

/** Returns T(x, z) = max over θ of (x sin θ + z cos θ)/v(θ − tilt): the best of many θ, raised to the top of its parabola. */
export function transverseTimes(
  moduli: Moduli,
  mode: Mode,
  tilt: number,
  count = 1440,
): (x: number, z: number) => number {
  const [px, pz] = [Math.sin, Math.cos].map((part) =>
    Float64Array.from({ length: count + 2 }, (_, index) => {
      const angle = (2 * Math.PI * index) / count;
      return part(angle) / transverseSpeed(moduli, mode, angle - tilt);
    }),
  );
  return (x, z) => {
    let most = 0;
    for (
      let index = 1, before = x * px[0] + z * pz[0], own = x * px[1] + z * pz[1];
      index <= count;
      index++
    ) {
      const after = x * px[index + 1] + z * pz[index + 1];
      if (own > before && own >= after)
        most = Math.max(most, own + (after - before) ** 2 / (8 * (2 * own - before - after)));
      before = own;
      own = after;
    }
    return most;
  };
}

/** Those moduli on [−1, 1]² seen through w = ζ + 0.1 ζ², with ζ = z + i x, and their axis at 45° in the image. */
export function conformalPlane(
  moduli: Moduli,
  nodes: number | Grid,
): { medium: AnisotropicMedium; exact(mode: Mode, source?: Point): (point: Point) => number } {
  const grid = typeof nodes === 'number' ? centredGrid(nodes, 2) : nodes;
  const uniform = Object.entries(planeStiffness(moduli));
  const { tilt, ...stiffness } = gridded(grid, ([x, z]) => {
    const values: Record<string, number> = { tilt: Math.PI / 4 - Math.atan2(0.2 * x, 1 + 0.2 * z) };
    for (const [name, value] of uniform) values[name] = value / ((1 + 0.2 * z) ** 2 + (0.2 * x) ** 2);
    return values;
  });
  const exact = (mode: Mode, source: Point = [0, 0]): ((point: Point) => number) => {
    const time = conformalPlaneTimes(moduli, mode);
    return (point) => time(source, point);
  };
  return { medium: anisotropic({ grid, stiffness, tilt }), exact };
}

export function conformalPlaneTimes(moduli: Moduli, mode: Mode): (source: Point, point: Point) => number {
  const timeTo = transverseTimes(moduli, mode, Math.PI / 4);
  const image = ([x, z]: Point): Point => [x + 0.2 * x * z, z + 0.1 * (z * z - x * x)];
  return (source, point) => {
    const [from, to] = [image(source), image(point)];
    return timeTo(to[0] - from[0], to[1] - from[1]);
  };
}

/** The mean errors without a factor in table 1 of Huang et al. (2020), by nodes along x. */
export const TABLE_1 = [
  { nodes: 101, qP: 0.0138, qSV: 0.0272, qSH: 0.0369 },
  { nodes: 201, qP: 0.0082, qSV: 0.0153, qSH: 0.0221 },
  { nodes: 401, qP: 0.0047, qSV: 0.0084, qSH: 0.0129 },
  { nodes: 801, qP: 0.0027, qSV: 0.0046, qSH: 0.0074 },
];

/** Their uniform model of 5 by 2.5 km. */
export function huangMedium(nodes: number, tilt = 0, moduli = HUANG): AnisotropicMedium {
  const grid = new Grid({ shape: [nodes, (nodes + 1) / 2], spacing: 5 / (nodes - 1) });
  return anisotropic({ grid, stiffness: planeStiffness(moduli), tilt });
}
