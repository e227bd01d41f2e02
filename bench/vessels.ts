// A tree of vessels in the sound speed of the Anastasio group's breast phantom, heard by a ring of sensors.
import { Grid, type IsotropicMedium, isotropic, type Point, propagate } from 'raybeam';
import type { SensorData } from 'raybeam/inverse';
import { readModel } from 'raybeam/node';

export const PHANTOM = 'models/anastasio2D-TrueModel.h5';

export interface VesselCase {
  readonly medium: IsotropicMedium;
  /** With the mean speed inside the ring. */
  readonly uniform: IsotropicMedium;
  readonly recording: SensorData;
  readonly truth: Float64Array;
  /** Relative, in the L² norm, well inside the ring. */
  errorOf(pressure: ArrayLike<number>): number;
}

/** In metres and seconds. */
const RING_RADIUS = 0.085;
const DURATION = 1.3e-4;

/** Each twig forks into two shorter ones. */
function twigsFrom([x, z]: Point, heading: number, length: number, forks: number): [Point, Point][] {
  const end = [x + length * Math.cos(heading), z + length * Math.sin(heading)];
  const children =
    forks > 0
      ? [-0.55, 0.42].flatMap((turn) => twigsFrom(end, heading + turn, 0.68 * length, forks - 1))
      : [];
  return [[[x, z], end], ...children];
}

function vesselsAt([x, z]: Point, width: number): (x: number, z: number) => number {
  const twigs = [0.3, 2.3, 4.4].flatMap((heading) => twigsFrom([x, z], heading, 0.017, 3));
  return (px, pz) => {
    let least = Infinity;
    for (const [[ax, az], [bx, bz]] of twigs) {
      const along = ((px - ax) * (bx - ax) + (pz - az) * (bz - az)) / ((bx - ax) ** 2 + (bz - az) ** 2);
      const share = Math.min(1, Math.max(0, along));
      least = Math.min(least, (px - ax - share * (bx - ax)) ** 2 + (pz - az - share * (bz - az)) ** 2);
    }
    return Math.exp(-least / width ** 2);
  };
}

/** Images have cells `coarseness` times the phantom's 0.5 mm. The data come from PSTD on cells of half that. */
export async function vesselCase(path: string, coarseness: 1 | 2): Promise<VesselCase> {
  const { grid: own, velocity } = (await readModel(path, { axes: 'xz' })).medium;
  const speedAt = (x: number, z: number): number => {
    const at = own.locate([x, z]);
    const [[left, right], [top, bottom]] = at.map((index) => [Math.floor(index), Math.ceil(index)]);
    const [first, second] = [left, right].map((column) => own.shape[1] * column);
    return (
      (velocity[first + top] +
        velocity[first + bottom] +
        velocity[second + top] +
        velocity[second + bottom]) /
      4
    );
  };
  const [spacing, centre] = [coarseness * own.spacing[0], own.end.map((end) => end / 2)];
  const [medium, fine] = [1, 2].map((parts) => {
    const shape = own.shape.map((count) => parts * Math.floor((count - 1) / coarseness) + 1);
    return isotropic({ grid: new Grid({ shape, spacing: spacing / parts }), velocity: speedAt });
  });
  const count = 512 / coarseness;
  const sensors = Array.from({ length: count }, (_, nth) =>
    [Math.cos, Math.sin].map((wave, axis) => centre[axis] + RING_RADIUS * wave((2 * Math.PI * nth) / count)),
  );
  const [initial, timeStep] = [vesselsAt(centre, 2 * spacing), coarseness * 1.2e-7];
  const steps = 3 * Math.ceil(DURATION / timeStep) + 1;
  const { traces } = await propagate(fine, { initial, receivers: sensors, timeStep: timeStep / 3, steps });

  const { grid } = medium;
  const nodesWithin = (radius: number): number[] =>
    [...medium.velocity.keys()].filter(
      (node) => Math.hypot(...grid.position(node).map((place, axis) => place - centre[axis])) < radius,
    );
  const [enclosed, scored] = [RING_RADIUS, 0.8 * RING_RADIUS].map(nodesWithin);
  const truth = new Float64Array(grid.size).map((_, node) =>
    initial(grid.position(node)[0], grid.position(node)[1]),
  );
  const sumOver = (nodes: number[], rule: (node: number) => number): number =>
    nodes.reduce((sum, node) => sum + rule(node), 0);
  return {
    medium,
    uniform: isotropic({
      grid,
      velocity: sumOver(enclosed, (node) => medium.velocity[node]) / enclosed.length,
    }),
    recording: { sensors, timeStep, data: traces.map((trace) => trace.filter((_, step) => step % 3 === 0)) },
    truth,
    errorOf: (pressure) =>
      Math.sqrt(
        sumOver(scored, (node) => (pressure[node] - truth[node]) ** 2) /
          sumOver(scored, (node) => truth[node] ** 2),
      ),
  };
}
