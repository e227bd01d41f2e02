// Wave fields as frames for the page to play: a pulse by PSTD, or one period of a tone by Gaussian beams.
import {
  firstArrivals,
  Grid,
  type IsotropicMedium,
  isotropic,
  type Medium,
  type Point,
  propagate,
  RaybeamError,
  ricker,
  sumBeams,
} from 'raybeam';
import type { BackendOptions, WaveField, WaveOptions } from 'raybeam/waves';
import type { Movie } from '../jobs.js';
import { latestOf, speedAt } from './sampling.js';

export type Control = Pick<BackendOptions, 'signal' | 'onProgress'>;

/** A larger grid would keep the user waiting. */
const MOST_NODES = 60_000;
/** In the shortest wavelength at a Ricker wavelet's peak frequency. Its band then has three or more. */
const NODES_PER_WAVE = 8;
/** Half the usual absorbing layer, whose echoes are still too faint to see. */
const LAYER = 10;
const MOST_FRAMES = 150;
const TONE_FRAMES = 20;

function waveGrid({ grid }: Medium): Grid {
  if (grid.size <= MOST_NODES) return grid;
  const spacing = Math.sqrt((grid.extent[0] * grid.extent[1]) / MOST_NODES);
  const shape = grid.extent.map((side, axis) => Math.min(Math.ceil(side / spacing) + 1, grid.shape[axis]));
  return new Grid({
    shape,
    origin: grid.origin,
    spacing: grid.extent.map((side, axis) => side / (shape[axis] - 1)),
  });
}

export function highestFrequency(medium: Medium): number {
  return medium.minVelocity / (NODES_PER_WAVE * Math.max(...waveGrid(medium).spacing));
}

function fluidOf(medium: Medium): IsotropicMedium {
  if (medium.kind === 'isotropic' && !medium.grid.geographic) return medium;
  throw new RaybeamError('unsupported', 'Waves need an isotropic medium on a flat grid.');
}

/** The medium itself if it is small, or if it has air or voids, which `propagate` refuses in its own words. */
function resampled(medium: IsotropicMedium): IsotropicMedium {
  const grid = waveGrid(medium);
  if (grid === medium.grid || medium.topography || medium.velocity.includes(0)) return medium;
  return isotropic({ grid, velocity: (x, z) => speedAt(medium, [x, z]) });
}

async function onBestDevice(medium: IsotropicMedium, options: WaveOptions): Promise<[WaveField, string]> {
  try {
    const field = await propagate(medium, { ...options, backend: 'webgpu' });
    return [field, `on WebGPU (${field.device})`];
  } catch (error) {
    if (!(error instanceof RaybeamError && ['no-device', 'device-lost'].includes(error.code))) throw error;
    const reason = error.code === 'no-device' ? 'this browser has no WebGPU' : 'the GPU failed';
    return [await propagate(medium, options), `on the CPU, since ${reason}`];
  }
}

function peakOf(values: Iterable<number>): number {
  let peak = 0;
  for (const value of values) peak = Math.max(peak, Math.abs(value));
  return peak;
}

function frameOf(size: number, valueAt: (node: number) => number): Int8Array {
  const frame = new Int8Array(size);
  for (let node = 0; node < size; node++) frame[node] = 127 * Math.max(-1, Math.min(valueAt(node), 1));
  return frame;
}

export async function pulseMovie(
  given: Medium,
  source: Point,
  frequency: number,
  control: Control,
): Promise<Movie> {
  const medium = resampled(fluidOf(given));
  const { shape, size } = medium.grid;
  // Times are shown from the wavelet's peak, so that the crest rides on the isochrons.
  const delay = 1.5 / frequency;
  const time = latestOf(firstArrivals(medium, { source }).values) + delay;
  const count = Math.min(Math.ceil(5 * frequency * time), MOST_FRAMES);
  const [{ snapshots, notes }, device] = await onBestDevice(medium, {
    sources: [{ position: source, signal: ricker(frequency, delay) }],
    time,
    layer: LAYER,
    snapshots: Array.from({ length: count }, (_, nth) => delay + ((time - delay) * nth) / count),
    ...control,
  });
  const peaks = snapshots.map(({ pressure }) => peakOf(pressure));
  // The gain follows the wave as it spreads, but not down to what is left behind it.
  const floor = 0.08 * Math.max(...peaks);
  const values = snapshots.map(({ pressure }, nth) => {
    const full = 0.6 * Math.max(peaks[nth], floor);
    return frameOf(size, (node) => pressure[node] / full);
  });
  const coarse = `The wave runs on the speeds alone, at ${shape.join(' × ')} nodes, with open sides.`;
  return {
    frames: { shape, isOnNodes: true, values },
    times: snapshots.map((snapshot) => Math.max(0, snapshot.time - delay)),
    device,
    notes: medium === given ? notes : [coarse, ...notes],
  };
}

export async function beamMovie(
  medium: Medium,
  source: Point,
  frequency: number,
  control: Control,
): Promise<Movie> {
  const fluid = fluidOf(medium);
  const grid = waveGrid(fluid);
  const receivers =
    grid === fluid.grid ? undefined : Array.from({ length: grid.size }, (_, node) => grid.position(node));
  const { pressure, count, notes } = await sumBeams(fluid, { source, frequency, receivers, ...control });
  const { re, im } = pressure;
  // The source's own peak would leave all else dark.
  const full = re.map((part, node) => Math.hypot(part, im[node])).sort()[Math.floor(0.985 * grid.size)];
  const times = Array.from({ length: TONE_FRAMES }, (_, nth) => nth / (TONE_FRAMES * frequency));
  const values = times.map((time) => {
    const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave(2 * Math.PI * frequency * time) / full);
    return frameOf(grid.size, (node) => re[node] * cos + im[node] * sin);
  });
  return {
    frames: { shape: grid.shape, isOnNodes: true, values },
    times,
    device: `by ${count} beams on the CPU`,
    notes,
  };
}
