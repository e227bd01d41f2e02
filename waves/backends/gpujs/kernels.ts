// The part of gpu.js that we use: kernels from source text, whose results stay on the device.
import { RaybeamError } from '../../../src/index.js';
import type { Shape } from '../expressions.js';
import { missingPeer } from '../peers.js';

type Nested = Float32Array[][];
/** A texture, or nested arrays where gpu.js has no GPU. */
export type Held = Nested | { toArray(): Nested; delete(): void };
export type Kernel = (...inputs: unknown[]) => Held;

interface Instance {
  readonly context?: WebGLRenderingContext | null;
  createKernel(source: string, settings: object): Kernel;
  destroy(): Promise<void>;
}

interface Library {
  readonly GPU: {
    new (settings: { mode: string }): Instance;
    readonly isWebGL2Supported: boolean;
    readonly isHeadlessGLSupported: boolean;
  };
  input(values: Float32Array, size: number[]): unknown;
}

/** In a kernel's source, the thread's indices along our axes. */
export const THREAD = ['this.thread.z', 'this.thread.y', 'this.thread.x'];

export function release(held: Held | undefined): void {
  if (held && 'delete' in held) held.delete();
}

export class Kernels {
  readonly mode: string;
  private readonly library: Library;
  private readonly gpu: Instance;
  private readonly known = new Map<string, Kernel>();

  constructor(library: Library) {
    const { GPU } = library;
    this.mode = GPU.isWebGL2Supported ? 'webgl2' : GPU.isHeadlessGLSupported ? 'headlessgl' : 'cpu';
    this.library = library;
    this.gpu = new GPU({ mode: this.mode });
  }

  /** A kernel is bound to the sizes of its first inputs, so those are part of what names it. */
  of(parameters: readonly string[], body: string, shape: Shape, inputSizes: unknown, mostLoops = 1): Kernel {
    const source = `function (${parameters.join(', ')}) { ${body} }`;
    const key = JSON.stringify([source, shape, inputSizes, mostLoops]);
    const settings = {
      output: shape.toReversed(),
      pipeline: true,
      immutable: true,
      precision: 'single',
      tactic: 'precision',
      loopMaxIterations: mostLoops + 1,
    };
    const kernel = this.known.get(key) ?? this.gpu.createKernel(source, settings);
    this.known.set(key, kernel);
    return kernel;
  }

  upload(shape: Shape, values: ArrayLike<number>): Held {
    const copy = this.of(['values'], `return values[${THREAD.join('][')}];`, shape, 'upload');
    return copy(this.library.input(new Float32Array(values), shape.toReversed()));
  }

  download(held: Held, [nx, ny, nz]: Shape): Float32Array {
    const planes = 'toArray' in held ? held.toArray() : held;
    if (this.gpu.context?.isContextLost?.())
      throw new RaybeamError('device-lost', 'The WebGL context was lost, so the run was stopped.');
    const values = new Float32Array(nx * ny * nz);
    for (let row = 0; row < nx * ny; row++) values.set(planes[Math.floor(row / ny)][row % ny], row * nz);
    return values;
  }

  close(): Promise<void> {
    return this.gpu.destroy();
  }
}

export async function openKernels(): Promise<Kernels> {
  // Its own optional package gl compiles for ten minutes.
  const loaded = (await import('gpu.js').catch(
    missingPeer('gpujs', 'gpu.js --omit=optional'),
  )) as unknown as Library & { default?: Library };
  return new Kernels(loaded.default ?? loaded);
}
