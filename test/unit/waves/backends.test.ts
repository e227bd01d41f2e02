import { expectOperations } from '../../support/operation-truth.js';
import { AWKWARD_SHAPES, runOperations } from '../../support/operations.js';

describe('the operations of a back end', () => {
  for (const [options, tolerance] of [
    [{}, 1e-6],
    [{ precision: 'float64' }, 1e-14],
    [{ threads: 3 }, 1e-6],
    [{ backend: 'gpujs' }, 1e-6],
  ])
    it(`are right with ${JSON.stringify(options)}`, async () => {
      for (const shape of [...AWKWARD_SHAPES, [1, 3, 1250]])
        expectOperations(shape, (await runOperations(shape, options)).results, tolerance);
    });
});
