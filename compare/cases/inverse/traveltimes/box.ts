// The media and the stations of Leung and Qian's two papers on tomography, on [−1, 1] × [0, 2].
import { type Picks, screenedExtension } from '../../../../inverse/index.js';
import { Grid, type IsotropicMedium, isotropic, type Point } from '../../../../src/index.js';

/** The speed with its derivatives by x and z. */
export type Speed = (x: number, z: number) => [number, number, number];

export const WAVEGUIDE: Speed = (x) => {
  const dip = 2.5 * Math.exp((-x * x) / 2);
  return [3 - dip, x * dip, 0];
};

export const GAUSSIANS: Speed = (x, z) => {
  const upper = 0.5 * Math.exp(-4 * (x * x + (z - 0.5) ** 2));
  const lower = Math.exp(-4 * (x * x + (z - 1.25) ** 2));
  return [3 - upper - lower, 8 * x * (upper + lower), 8 * ((z - 0.5) * upper + (z - 1.25) * lower)];
};

export const waveguide = (x: number, z: number): number => WAVEGUIDE(x, z)[0];
export const twoLenses = (x: number, z: number): number => GAUSSIANS(x, z)[0];
export const bump = (x: number, z: number, depth = 1): number => Math.exp(-(x * x + (z - depth) ** 2) / 0.09);

export function boxGrid(nodes: number, dimensions = 2): Grid {
  return new Grid({
    shape: new Array(dimensions).fill(nodes),
    spacing: 2 / (nodes - 1),
    origin: [...new Array(dimensions - 1).fill(-1), 0],
  });
}

export function mediumOf(nodes: number, velocity: (x: number, z: number) => number): IsotropicMedium {
  return isotropic({ grid: boxGrid(nodes), velocity });
}

/** The papers' start: (I − νΔ) c = 0, with the true speeds on the edges. */
export function paperStart({ grid, velocity }: IsotropicMedium, nu = 1): IsotropicMedium {
  return isotropic({ grid, velocity: screenedExtension(grid, nu, velocity) });
}

export function edgePoints(grid: Grid): Point[] {
  const isEdge = (node: number): boolean =>
    grid.shape.some((count, axis) => (Math.floor(node / grid.strides[axis]) % count) % (count - 1) === 0);
  return Array.from({ length: grid.size }, (_, node) => node)
    .filter(isEdge)
    .map((node) => grid.position(node));
}

export const PAPER_SOURCES = [0.1, 1.9].flatMap((z) => [-0.5, -0.25, 0, 0.25, 0.5].map((x) => [x, z]));

/** A pick from each source to each receiver. */
export function allPairs(
  sources: readonly Point[],
  receivers: readonly Point[],
  timeOf: (source: Point, receiver: Point) => number = () => 0,
): Picks & { times: Float64Array } {
  const pairs = new Int32Array(sources.length * receivers.length).map((_, pick) => pick);
  const stations = [...sources, ...receivers];
  const from = pairs.map((pick) => Math.floor(pick / receivers.length));
  const to = pairs.map((pick) => sources.length + (pick % receivers.length));
  const times = Float64Array.from(pairs, (pick) => timeOf(stations[from[pick]], stations[to[pick]]));
  return { stations, sources: from, receivers: to, times };
}

/** A pick for each ray. Rays that start at one place share its station, and so its table. */
export function picksOf(rays: readonly { from: Point; to: Point; time: number }[]): Picks {
  const stations: Point[] = [];
  const known = new Map<string, number>();
  const stationAt = (place: Point): number => {
    const station = known.get(place.join()) ?? stations.push(place) - 1;
    known.set(place.join(), station);
    return station;
  };
  const sources = rays.map(({ from }) => stationAt(from));
  return {
    stations,
    sources,
    receivers: rays.map(({ to }) => stationAt(to)),
    times: rays.map(({ time }) => time),
  };
}
