// What `#webgpu` is in Node: Dawn, from the optional package webgpu.
import { RaybeamError } from '../../../../src/index.js';
import { missingPeer } from '../../peers.js';

/** The process aborts if Dawn's instance is collected. */
let instance: GPU | undefined;

export async function findAdapter(): Promise<GPUAdapter> {
  const { create } = (await import('webgpu').catch(missingPeer('webgpu', 'webgpu'))) as unknown as {
    create(flags: string[]): GPU;
  };
  instance ??= create(process.env.RAYBEAM_DAWN?.split(' ').filter(Boolean) ?? []);
  const adapter = await instance.requestAdapter({
    powerPreference: 'high-performance',
    featureLevel: 'compatibility',
  } as GPURequestAdapterOptions);
  if (adapter) return adapter;
  throw new RaybeamError(
    'no-device',
    'WebGPU found no GPU. Check its driver, give Dawn flags such as backend=opengles in RAYBEAM_DAWN, or use the back end "cpu".',
  );
}
