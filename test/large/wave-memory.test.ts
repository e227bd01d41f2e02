import { spawnSync } from 'node:child_process';
import { expect } from 'chai';

describe('a step of PSTD', () => {
  for (const threads of [1, 2])
    it(`allocates nothing, on ${threads} threads`, () => {
      const script = `
        import { getHeapStatistics } from 'node:v8';
        import { Grid, isotropic, ricker } from 'raybeam';
        import { CpuDevice } from './dist/waves/backends/cpu/device.js';
        import { fluidOf } from './dist/waves/fluid.js';
        import { PstdRun } from './dist/waves/pstd/run.js';
        const medium = isotropic({ grid: new Grid({ shape: [20, 24], spacing: 1 }), velocity: (x) => 1 + x / 99, q: 50 });
        const options = { sources: [{ position: [5.5, 5], signal: ricker(0.1) }], receivers: [[9, 9.5]], steps: 9 };
        const { computation, step } = new PstdRun(fluidOf('test', medium), options);
        const device = new CpuDevice(computation, ${threads});
        computation.fill(device);
        const bytesOf = () => {
          const before = getHeapStatistics().used_heap_size;
          for (let batch = 0; batch < 50; batch++) device.run(step, 64);
          return getHeapStatistics().used_heap_size - before;
        };
        console.log([bytesOf(), bytesOf(), bytesOf()][2] / 3200);
        await device.close();`;
      const flags = [
        '--no-concurrent-recompilation',
        '--min-semi-space-size=256',
        '--max-semi-space-size=256',
        '--input-type=module',
      ];
      const { stdout, stderr } = spawnSync(process.execPath, [...flags, '-e', script], { encoding: 'utf8' });
      // One boxed number a step would be 16 bytes.
      expect(Number.parseFloat(stdout), stderr).to.be.within(0, 8);
    });
});
