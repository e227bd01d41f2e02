// A computation as WGSL modules and the layout of their memory. It needs no device, only its limits.
import { countOf } from '../../../src/index.js';
import type { Computation, Operation } from '../computation.js';
import { megabytes, tooLarge } from '../limits.js';
import { FourierWriter } from './fourier.js';
import { Pages, type Slot } from './pages.js';
import { GROUP, mappingShader, normShader, type Shader, type SlotOf, sparseShader } from './shaders.js';

/** Workgroups along x. More go on along y. */
export const MOST_ACROSS = 32768;

export type Limits = Pick<
  GPUSupportedLimits,
  | 'maxBufferSize'
  | 'maxStorageBufferBindingSize'
  | 'maxStorageBuffersPerShaderStage'
  | 'maxComputeWorkgroupStorageSize'
>;

export interface Module {
  readonly code: string;
  readonly groups: number;
  readonly bytes: number;
}

export interface Compiled {
  readonly pages: Pages;
  readonly slots: readonly Slot[];
  /** Binding 0 is the tick, and each of these follows in turn: the pages, then the spilled lines if there are any. */
  readonly bufferBytes: readonly number[];
  readonly programs: readonly (readonly Module[])[];
}

function moduleOf(
  { head, body, groups, bytes, spillBytes }: Shader & { spillBytes?: number },
  pageCount: number,
): Module {
  const storage = (binding: number, name: string, type: string): string =>
    `@group(0) @binding(${binding}) var<storage, read_write> ${name}: array<${type}>;`;
  const code = `
    @group(0) @binding(0) var<uniform> tick: u32;
    ${Array.from({ length: pageCount }, (_, page) => storage(page + 1, `page${page}`, 'f32')).join('\n')}
    ${spillBytes ? storage(pageCount + 1, 'line', 'vec2f') : ''}
    ${head}
    @compute @workgroup_size(${GROUP})
    fn main(@builtin(workgroup_id) place: vec3u, @builtin(local_invocation_index) thread: u32) {
      let group = place.y * ${MOST_ACROSS}u + place.x;
      if (group >= ${groups}u) { return; }
      ${body}
    }`;
  return { code, groups, bytes };
}

export function compile(computation: Computation, limits: Limits): Compiled {
  const pageBytes = Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, 2 ** 31);
  const pages = new Pages(pageBytes);
  const slots = computation.arrays.map(({ shape }) => pages.reserve(countOf(shape)));
  const slotOf: SlotOf = ({ id }) => slots[id];
  const fourier = new FourierWriter(pages, slotOf, limits.maxComputeWorkgroupStorageSize);
  const shadersOf = (operation: Operation): (Shader & { spillBytes?: number })[] => {
    if (operation.kind === 'fft') return fourier.shadersOf(operation);
    if (operation.kind === 'map') return [mappingShader(operation, slotOf)];
    return [
      operation.kind === 'norm' ? normShader(operation, slotOf) : sparseShader(operation, slotOf, pages),
    ];
  };
  const shaders = new Map(
    [...new Set(computation.programs.flat())].map((operation) => [operation, shadersOf(operation)]),
  );
  const spillBytes = Math.max(...[...shaders.values()].flat().map((shader) => shader.spillBytes ?? 0));
  const bufferBytes = [...pages.sizes.map((words) => 4 * words), ...(spillBytes > 0 ? [spillBytes] : [])];
  const buffers = limits.maxStorageBuffersPerShaderStage;
  const [largest, total] = [Math.max(...bufferBytes), bufferBytes.reduce((all, bytes) => all + bytes)];
  if (largest > pageBytes || bufferBytes.length > buffers)
    throw tooLarge(
      computation,
      `The run needs ${megabytes(total)} MB in ${bufferBytes.length} buffers of up to ${megabytes(largest)} MB, and the GPU binds ${buffers} of ${megabytes(pageBytes)} MB.`,
      // Arrays do not fill buffers to the brim, so one is kept in hand.
      Math.min(pageBytes / largest, ((buffers - 1) * pageBytes) / total, 0.9),
    );
  const programs = computation.programs.map((program) =>
    program
      .flatMap((operation) => shaders.get(operation) ?? [])
      .map((shader) => moduleOf(shader, pages.sizes.length)),
  );
  return { pages, slots, bufferBytes, programs };
}
