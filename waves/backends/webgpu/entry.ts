// What `#webgpu` is in a browser.
import { RaybeamError } from '../../../src/index.js';

export async function findAdapter(): Promise<GPUAdapter> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (adapter) return adapter;
  throw new RaybeamError(
    'no-device',
    'This browser offers no WebGPU. The back end "gpujs" needs only WebGL2, and "cpu" runs anywhere.',
  );
}
