// What `#threads` is outside Node. A page's own thread may not wait for others, so there is just the one.
import { RaybeamError } from '../../../src/index.js';
import type { Schedule } from './crew.js';

export function startHelpers({ scratches }: Schedule): () => Promise<void> {
  if (scratches.length > 1)
    throw new RaybeamError(
      'unsupported',
      'In a browser the CPU back end has one thread. Leave out threads, or use the back end "webgpu".',
    );
  return async () => {};
}
