// Times whole calls of firstArrivals in a fresh process. See solvers.ts.
import { readFileSync, writeFileSync } from 'node:fs';
import { firstArrivals, Grid, isotropic } from 'raybeam';

const { shape, spacing, sourceNode } = JSON.parse(process.argv[2]);
const velocity = new Float32Array(new Uint8Array(readFileSync('velocity.f32')).buffer);
const medium = isotropic({ grid: new Grid({ shape, spacing }), velocity });
const source = sourceNode.map((index) => index * spacing);

const seconds = [];
for (let run = 0; run < 7; run++) {
  const started = performance.now();
  const table = firstArrivals(medium, { source });
  seconds.push((performance.now() - started) / 1000);
  if (run === 0) writeFileSync('times.bin', table.values);
}
console.log(JSON.stringify(seconds));
