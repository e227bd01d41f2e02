import { spawnSync } from 'node:child_process';
import { expect } from 'chai';

/** The bytes that a warmed-up ray of this many steps allocates. The young generation is too large to be collected meanwhile. */
function bytesFor(integrator, steps) {
  const script = `
    import { getHeapStatistics } from 'node:v8';
    import { Grid, isotropic, traceRays } from 'raybeam';
    const grid = new Grid({ shape: [400001, 5], spacing: 1 });
    const velocity = new Float64Array(grid.size).map((_, node) => 1 + 0.001 * ((node % 5) - 2) ** 2);
    const medium = isotropic({ grid, velocity });
    const trace = (maxTime) => traceRays(medium, { source: [0, 2.1], directions: [[1, 0]], maxTime, paths: false, integrator: '${integrator}' });
    for (let round = 0; round < 30; round++) trace(20000);
    const before = getHeapStatistics().used_heap_size;
    const { end } = trace(${4 * steps}).rays[0];
    console.log(JSON.stringify({ end, bytes: getHeapStatistics().used_heap_size - before }));`;
  // On a busy machine the compiler's own thread would not have finished.
  const flags = [
    '--no-concurrent-recompilation',
    '--min-semi-space-size=512',
    '--max-semi-space-size=512',
    '--input-type=module',
  ];
  const { end, bytes } = JSON.parse(
    spawnSync(process.execPath, [...flags, '-e', script], { encoding: 'utf8' }).stdout,
  );
  expect(end).to.equal('max-time');
  return bytes;
}

describe('a ray without its path', () => {
  for (const integrator of ['simd', 'dormand-prince']) {
    it(`allocates nothing for a step, by ${integrator}`, () => {
      // One boxed number a step would be 16 bytes.
      expect((bytesFor(integrator, 90000) - bytesFor(integrator, 1000)) / 89000).to.be.below(8);
    });
  }
});
