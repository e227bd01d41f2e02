// The WebGPU back end. Fields stay on the device, and a run's steps go to it in one command buffer.
import { findAdapter } from '#webgpu';
import { RaybeamError } from '../../../src/index.js';
import { type Computation, type Device, MOST_TICKS } from '../computation.js';
import type { DeviceArray } from '../expressions.js';
import { type Compiled, compile, type Limits, MOST_ACROSS } from './compile.js';

/** The specification's flags, which Node has no globals for. */
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE, COMPUTE] = [1, 4, 8, 64, 128, 4];
const TICK_BYTES = 256;
const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeWorkgroupStorageSize',
] as const;

interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly groups: number;
}

class WebGpuDevice implements Device {
  readonly name: string;
  private readonly gpu: GPUDevice;
  private readonly isOwn: boolean;
  private readonly compiled: Compiled;
  private readonly ticks: GPUBuffer;
  private readonly buffers: GPUBuffer[];
  private readonly layout: GPUBindGroupLayout;
  private readonly bindings: GPUBindGroup;
  private programs: Dispatch[][] = [];
  private fault?: string;

  constructor(gpu: GPUDevice, isOwn: boolean, compiled: Compiled) {
    const { vendor, device, description } = gpu.adapterInfo ?? {};
    this.name = device || description || vendor || 'a GPU';
    this.gpu = gpu;
    this.isOwn = isOwn;
    this.compiled = compiled;
    gpu.lost.then(({ message }) => {
      this.fault = message || 'no reason was given';
    });
    this.ticks = gpu.createBuffer({ size: MOST_TICKS * TICK_BYTES, usage: UNIFORM | COPY_DST });
    this.buffers = compiled.bufferBytes.map((size) =>
      gpu.createBuffer({ size, usage: STORAGE | COPY_SRC | COPY_DST }),
    );
    const resources = [{ buffer: this.ticks, size: 4 }, ...this.buffers.map((buffer) => ({ buffer }))];
    this.layout = gpu.createBindGroupLayout({
      entries: resources.map((_, binding) => ({
        binding,
        visibility: COMPUTE,
        buffer: binding === 0 ? { type: 'uniform', hasDynamicOffset: true } : { type: 'storage' },
      })),
    });
    this.bindings = gpu.createBindGroup({
      layout: this.layout,
      entries: resources.map((resource, binding) => ({ binding, resource })),
    });
    gpu.queue.writeBuffer(
      this.ticks,
      0,
      new Uint32Array((MOST_TICKS * TICK_BYTES) / 4).map((_, word) => (4 * word) / TICK_BYTES),
    );
    for (const [{ page, offset }, values] of compiled.pages.tables.splice(0))
      gpu.queue.writeBuffer(this.buffers[page], 4 * offset, values as BufferSource);
  }

  async buildPipelines(): Promise<void> {
    const { gpu } = this;
    const layout = gpu.createPipelineLayout({ bindGroupLayouts: [this.layout] });
    const pipelines = new Map<string, GPUComputePipeline>();
    for (const code of new Set(this.compiled.programs.flat().map((module) => module.code)))
      pipelines.set(
        code,
        await gpu.createComputePipelineAsync({
          layout,
          compute: { module: gpu.createShaderModule({ code }), entryPoint: 'main' },
        }),
      );
    this.programs = this.compiled.programs.map((modules) =>
      modules.map(({ code, groups }) => ({ pipeline: pipelines.get(code) as GPUComputePipeline, groups })),
    );
  }

  write({ id }: DeviceArray, values: ArrayLike<number>): void {
    const { page, offset } = this.compiled.slots[id];
    this.gpu.queue.writeBuffer(this.buffers[page], 4 * offset, new Float32Array(values));
  }

  run(program: number, ticks = 1): void {
    const encoder = this.gpu.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (let tick = 0; tick < ticks; tick++) {
      pass.setBindGroup(0, this.bindings, [tick * TICK_BYTES]);
      for (const { pipeline, groups } of this.programs[program]) {
        pass.setPipeline(pipeline);
        pass.dispatchWorkgroups(Math.min(groups, MOST_ACROSS), Math.ceil(groups / MOST_ACROSS));
      }
    }
    pass.end();
    this.gpu.queue.submit([encoder.finish()]);
  }

  /** What went wrong since the last reading is raised here, so no stale values get out. */
  async read({ id }: DeviceArray): Promise<Float32Array> {
    const { gpu } = this;
    const { page, offset, length } = this.compiled.slots[id];
    const staging = gpu.createBuffer({ size: 4 * length, usage: MAP_READ | COPY_DST });
    try {
      const encoder = gpu.createCommandEncoder();
      encoder.copyBufferToBuffer(this.buffers[page], 4 * offset, staging, 0, 4 * length);
      gpu.queue.submit([encoder.finish()]);
      await staging.mapAsync(MAP_READ);
      await this.checkErrors();
      return new Float32Array(staging.getMappedRange().slice(0));
    } catch (error) {
      if (error instanceof RaybeamError) throw error;
      throw lostDevice(this.fault ?? (error as Error).message, error);
    } finally {
      staging.destroy();
    }
  }

  async checkErrors(): Promise<void> {
    const pending = closeScopes(this.gpu);
    openScopes(this.gpu);
    const [invalid, memory] = await pending;
    if (memory)
      throw new RaybeamError('too-large', `The GPU has too little memory for this grid: ${memory.message}`);
    if (invalid || this.fault) throw lostDevice(this.fault ?? invalid?.message ?? '');
  }

  async close(): Promise<void> {
    await closeScopes(this.gpu).catch(() => {});
    for (const buffer of [this.ticks, ...this.buffers]) buffer.destroy();
    if (this.isOwn) this.gpu.destroy();
  }
}

function lostDevice(reason: string, cause?: unknown): RaybeamError {
  return new RaybeamError('device-lost', `The GPU was lost, so the run was stopped: ${reason}`, { cause });
}

function openScopes(gpu: GPUDevice): void {
  gpu.pushErrorScope('out-of-memory');
  gpu.pushErrorScope('validation');
}

function closeScopes(gpu: GPUDevice): Promise<(GPUError | null)[]> {
  return Promise.all([gpu.popErrorScope(), gpu.popErrorScope()]);
}

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await findAdapter();
  return adapter.requestDevice({
    requiredLimits: Object.fromEntries(LIMITS.map((name) => [name, adapter.limits[name]])),
  });
}

export async function openWebGpu(computation: Computation, given?: GPUDevice): Promise<Device> {
  const gpu = given ?? (await requestDevice());
  let device: WebGpuDevice | undefined;
  try {
    const compiled = compile(computation, gpu.limits satisfies Limits);
    openScopes(gpu);
    device = new WebGpuDevice(gpu, !given, compiled);
    await device.checkErrors();
    await device.buildPipelines();
    return device;
  } catch (error) {
    if (device) await device.close();
    else if (!given) gpu.destroy();
    throw error;
  }
}
