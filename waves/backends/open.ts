// Chooses a back end, and keeps a long run answerable.
import {
  badArgument,
  checkChoice,
  checkPoolOptions,
  POOL_OPTIONS,
  type PoolOptions,
  type Precision,
  throwIfCancelled,
} from '../../src/index.js';
import { Computation, type Device } from './computation.js';
import { CpuDevice } from './cpu/device.js';

export const BACKENDS = ['cpu', 'webgpu', 'gpujs'] as const;

export type Backend = (typeof BACKENDS)[number];

export interface BackendOptions extends PoolOptions {
  /** Default `'cpu'`. One that is absent is an error. */
  backend?: Backend;
  /** Default `'float32'`. Only the CPU has `'float64'`. */
  precision?: Precision;
  /** For WebGPU: a GPUDevice of your own, which is left open. */
  gpuDevice?: object;
}

export const BACKEND_OPTIONS = ['backend', 'precision', 'gpuDevice', ...POOL_OPTIONS];

/** How a result was computed. */
export interface Provenance {
  readonly backend: Backend;
  /** The threads, the GPU, or gpu.js's mode. */
  readonly device: string;
  readonly notes: readonly string[];
}

/** An empty computation for these options, which are checked. */
export function computationFor(options: BackendOptions): Computation {
  const backend = checkChoice('backend', options.backend ?? 'cpu', BACKENDS);
  const precision = checkChoice('precision', options.precision ?? 'float32', ['float32', 'float64']);
  checkPoolOptions(options);
  if (backend !== 'cpu' && (precision === 'float64' || options.threads !== undefined))
    throw badArgument(
      `${precision === 'float64' ? 'float64 is' : 'threads are'} for the back end "cpu", not "${backend}".`,
    );
  if (
    options.gpuDevice !== undefined &&
    (backend !== 'webgpu' || !('createComputePipeline' in Object(options.gpuDevice)))
  )
    throw badArgument('gpuDevice must be a GPUDevice, and goes with the back end "webgpu".');
  return new Computation(precision);
}

async function open(
  computation: Computation,
  { backend, threads, gpuDevice }: BackendOptions,
): Promise<Device> {
  if (backend === 'webgpu')
    return (await import('./webgpu/device.js')).openWebGpu(computation, gpuDevice as GPUDevice | undefined);
  if (backend === 'gpujs') return (await import('./gpujs/device.js')).openGpuJs(computation);
  return new CpuDevice(computation, threads);
}

/** A device with the computation loaded, which the caller must close. */
export async function openDevice(computation: Computation, options: BackendOptions): Promise<Device> {
  const device = await open(computation, options);
  try {
    computation.fill(device);
    return device;
  } catch (error) {
    await device.close();
    throw error;
  }
}

/** Loads the computation for `work`, whose result gets its provenance. */
export async function withDevice<Result extends { notes: readonly string[] }>(
  computation: Computation,
  options: BackendOptions,
  work: (device: Device) => Promise<Result>,
): Promise<Result & Provenance> {
  const device = await openDevice(computation, options);
  try {
    const result = await work(device);
    const hasNoGpu = options.backend === 'gpujs' && device.name.includes('cpu');
    const notes = [
      ...result.notes,
      ...(hasNoGpu ? ['gpu.js found no WebGL here, so it ran its kernels as plain JavaScript.'] : []),
    ];
    return { ...result, notes, backend: options.backend ?? 'cpu', device: device.name };
  } finally {
    await device.close();
  }
}

const BREATH_MS = 50;

/** Returns what to await between pieces of work. It reports progress, and lets a signal through. */
export function pacer({ signal, onProgress }: PoolOptions): (done: number, total: number) => Promise<void> {
  let lastBreath = performance.now();
  return async (done, total) => {
    onProgress?.({ done, total });
    if (performance.now() - lastBreath > BREATH_MS) {
      await new Promise((resolve) => setTimeout(resolve, 0));
      lastBreath = performance.now();
    }
    throwIfCancelled(signal);
  };
}
