// Data for all-arrival tomography: the comparison suite's, and picks from the library's two-point rays.
import { allArrivals, type IsotropicMedium } from 'raybeam';
import type { ArrivalPick } from 'raybeam/inverse';
import type { Speed } from '../dist/compare/cases/inverse/traveltimes/box.js';

export { GAUSSIANS, mediumOf, type Speed, WAVEGUIDE } from '../dist/compare/cases/inverse/traveltimes/box.js';
export * from '../dist/compare/cases/inverse/traveltimes/paraxial-rays.js';

/** The relative errors of a model's speeds, at the nodes within `reach` of x = 0. */
export function errorsOf(
  { grid, velocity }: IsotropicMedium,
  speed: Speed,
  reach = 1,
): { most: number; rms: number } {
  let [most, squares, count] = [0, 0, 0];
  for (let node = 0; node < grid.size; node++) {
    const [x, z] = grid.position(node);
    if (Math.abs(x) > reach + 1e-9) continue;
    const error = Math.abs(velocity[node] / speed(x, z)[0] - 1);
    most = Math.max(most, error);
    squares += error ** 2;
    count++;
  }
  return { most, rms: Math.sqrt(squares / count) };
}

/** Every arrival from each source at each receiver, by the library's two-point rays. Each receiver's are in order of time. */
export function twoPointPicks(
  medium: IsotropicMedium,
  sources: readonly number[],
  receivers: readonly number[],
): Required<Omit<ArrivalPick, 'weight'>>[][] {
  return sources.flatMap((source) =>
    allArrivals(medium, { source: [source, 0], receivers: receivers.map((x) => [x, 2]) }).arrivals.map(
      (rays, nth) =>
        rays.map(({ time, incidence, takeoff, caustics }) => ({
          source,
          receiver: receivers[nth],
          time,
          angle: incidence,
          // In the waveguide, a triplication has a branch round each flank and one that has met a caustic.
          branch: caustics > 0 ? 'middle' : Math.sign(takeoff),
        })),
    ),
  );
}

/** As a survey gives them: without angles, and so without the branches that are too short to have a slope. */
export function withoutAngles(picks: readonly ArrivalPick[]): ArrivalPick[] {
  const sizeOf = ({ source, branch }: ArrivalPick): number =>
    picks.filter((other) => other.source === source && other.branch === branch).length;
  return picks.filter((pick) => sizeOf(pick) >= 3).map((pick) => ({ ...pick, angle: undefined }));
}
