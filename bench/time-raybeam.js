// Times whole calls of firstArrivals in a fresh process, and the reading and writing round them. See solvers.ts.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { firstArrivals, Grid, isotropic } from 'raybeam';

const { shape, spacing, sourceNode } = JSON.parse(process.argv[2]);
const grid = new Grid({ shape, spacing });
const source = sourceNode.map((index) => index * spacing);
const seconds = { read: [], solve: [], write: [] };

function timed(step, work) {
  const started = performance.now();
  const result = work();
  seconds[step].push((performance.now() - started) / 1000);
  return result;
}

const { buffer, byteOffset } = timed('read', () => readFileSync('velocity.f32'));
const medium = isotropic({ grid, velocity: new Float32Array(buffer, byteOffset, grid.size) });
// A larger grid's calls are long enough to average over the machine's slow spells.
for (let run = 0; run < (grid.size < 2e7 ? 7 : 2); run++) {
  rmSync('times.bin', { force: true });
  const table = timed('solve', () => firstArrivals(medium, { source }));
  timed('write', () => writeFileSync('times.bin', table.values));
}
console.log(JSON.stringify(seconds));
