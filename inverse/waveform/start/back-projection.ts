// Filtered back-projection of integrals along straight lines between stations round an object.
import { badArgument, distance, forEachIndex, type Grid, type Point } from '../../../src/index.js';
import { inverseRealFft, quickLength, realFft } from '../../../src/numerics/fft/index.js';

export interface Chord {
  readonly from: Point;
  readonly to: Point;
}

interface Ray {
  /** From the centre, across the view. */
  readonly offset: number;
  readonly chord: number;
}

/** Fewer views, or fewer rays in one, make streaks and no image. */
const LEAST_VIEWS = 6;

/** The chords as views of nearly parallel rays, each in the order of its offsets. */
function viewsOf(chords: readonly Chord[], [x0, z0]: Point, count: number): Ray[][] {
  const views = Array.from({ length: count }, (): Ray[] => []);
  for (const [chord, { from, to }] of chords.entries()) {
    const normal = Math.atan2(to[0] - from[0], from[1] - to[1]);
    // On a ring, neighbouring directions interleave their offsets, so two of them make a view.
    const turns = Math.round((normal * count) / Math.PI - 0.25);
    const sign = Math.floor(turns / count) % 2 === 0 ? 1 : -1;
    const offset = sign * ((from[0] - x0) * Math.cos(normal) + (from[1] - z0) * Math.sin(normal));
    views[(turns + 2 * count) % count].push({ offset, chord });
  }
  return views.map((rays) => rays.sort((a, b) => a.offset - b.offset));
}

/** At even offsets round 0. It is the mean of the rays in each bin, or else on the line between its neighbours. */
function profileOf(
  rays: readonly Ray[],
  integrals: ArrayLike<number>,
  bins: number,
  step: number,
): Float64Array {
  const [totals, counts] = [new Float64Array(bins), new Float64Array(bins)];
  for (const { offset, chord } of rays) {
    const at = offset / step + bins / 2;
    for (const bin of [Math.floor(at), Math.floor(at) + 1]) {
      totals[bin] += (1 - Math.abs(at - bin)) * integrals[chord];
      counts[bin] += 1 - Math.abs(at - bin);
    }
  }
  let known = -1;
  for (let bin = 0; bin < bins; bin++) {
    if (!(counts[bin] > 0)) continue;
    totals[bin] /= counts[bin];
    for (let gap = known + 1; known >= 0 && gap < bin; gap++)
      totals[gap] = totals[known] + ((totals[bin] - totals[known]) * (gap - known)) / (bin - known);
    known = bin;
  }
  return totals;
}

/** Ram-Lak's, from its samples in space so that its mean is right, under Hann's window. */
function filterOf(bins: number, step: number): Float64Array {
  const kernel = new Float64Array(bins).map((_, at) => {
    const lag = Math.min(at, bins - at);
    return lag === 0 ? 1 / 4 : -(lag % 2) / (Math.PI * lag) ** 2;
  });
  return realFft(kernel).re.map((gain, bin) => (gain / step) * Math.cos((Math.PI * bin) / bins) ** 2);
}

/** Returns the map from the chords' integrals to the function at the nodes. That is 0 outside the stations' circle. */
export function backProjector(
  grid: Grid,
  chords: readonly Chord[],
): (integrals: ArrayLike<number>) => Float64Array {
  const stations = [
    ...new Map(chords.flatMap(({ from, to }) => [from, to]).map((end) => [`${end}`, end])).values(),
  ];
  const centre = [0, 1].map(
    (axis) => stations.reduce((sum, station) => sum + station[axis], 0) / stations.length,
  );
  const radii = stations.map((station) => distance(station, centre));
  const [inner, outer] = [Math.min(...radii), Math.max(...radii)];
  const count = Math.floor(Math.min(stations.length / 2, Math.sqrt(chords.length)));
  const views = grid.dimensions === 2 ? viewsOf(chords, centre, count) : [];
  if (views.length < LEAST_VIEWS || inner < outer / 2 || views.some((rays) => rays.length < LEAST_VIEWS))
    throw badArgument(
      'Back-projection needs a ring of stations in 2-D, with traces across it in every direction. Start from "tomography".',
    );
  const step = Math.max(outer / count, ...grid.spacing);
  const bins = 4 * quickLength(Math.ceil(outer / step) + 2);
  const filter = filterOf(bins, step);
  return (integrals) => {
    const image = new Float64Array(grid.size);
    for (const [view, rays] of views.entries()) {
      const { re, im } = realFft(profileOf(rays, integrals, bins, step));
      const [real, imaginary] = [re, im].map((part) => part.map((value, bin) => value * filter[bin]));
      const filtered = inverseRealFft({ re: real, im: imaginary }, { shape: [bins] });
      const [cosine, sine] = [Math.cos, Math.sin].map((wave) => wave((Math.PI * (view + 0.25)) / count));
      forEachIndex(grid.shape, (indices, node) => {
        const x = grid.origin[0] + indices[0] * grid.spacing[0] - centre[0];
        const z = grid.origin[1] + indices[1] * grid.spacing[1] - centre[1];
        if (x * x + z * z >= inner * inner) return;
        const at = (x * cosine + z * sine) / step + bins / 2;
        const bin = Math.floor(at);
        image[node] += (Math.PI / count) * (filtered[bin] + (at - bin) * (filtered[bin + 1] - filtered[bin]));
      });
    }
    return image;
  };
}
