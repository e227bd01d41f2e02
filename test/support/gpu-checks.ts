import { expect } from 'chai';
import { below } from './checks.js';
import { AWKWARD_SHAPES, GPU_CASES, runCase } from './gpu-cases.js';
import { expectOperations } from './operation-truth.js';
import { relativeError } from './waves.js';

/** The tests of a back end. `call` runs an export of gpu-cases.ts wherever that back end lives. */
export function itMatchesTheCpu(backend, device, call, moreShapes = []) {
  it('does each operation', async () => {
    for (const shape of [...AWKWARD_SHAPES, ...moreShapes])
      expectOperations(shape, (await call('runOperations', shape, { backend })).results, 2e-6);
  });

  for (const name of Object.keys(GPU_CASES))
    it(`matches the CPU in ${name}`, async () => {
      const [own, cpu] = [
        await call('runCase', name, { backend }),
        await runCase(name, { precision: 'float64' }),
      ];
      expect(own.backend).to.equal(backend);
      expect(own.device).to.match(device);
      below(name, Math.max(...own.arrays.map((values, nth) => relativeError(values, cpu.arrays[nth]))), 1e-4);
    });
}
