// Makes the model that the guide uses: a salt dome in layered sediments, with shots and receivers.
// Usage: node examples/make-model.js FOLDER
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Grid, isotropic } from 'raybeam';

const folder = process.argv[2] ?? '.';
const grid = new Grid({ shape: [901, 321], spacing: 10 });

function velocity(x, z) {
  const saltTop = 3400 - 2500 * Math.exp(-(((x - 5800) / 1100) ** 2));
  if (z > saltTop) return 4500;
  // The layers are dragged up beside the dome.
  const buried = z + 0.45 * z * Math.exp(-(((x - 5800) / 1900) ** 2));
  const gas = 650 * Math.exp(-(((x - 3300) / 600) ** 2) - ((z - 1150) / 220) ** 2);
  return 1700 + 0.35 * buried + 130 * Math.floor(buried / 550) - gas;
}

const row = (prefix, count, first, step) =>
  `name,x,z\n${Array.from({ length: count }, (_, index) => `${prefix}${index + 1},${first + index * step},0\n`).join('')}`;
const medium = {
  grid: { shape: grid.shape, spacing: grid.spacing },
  lengthUnit: 'm',
  velocityUnit: 'm/s',
  velocity: { file: 'dome.bin', dtype: 'float32', axes: 'xz' },
};

mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'dome.bin'), Float32Array.from(isotropic({ grid, velocity }).velocity));
writeFileSync(join(folder, 'dome.json'), JSON.stringify(medium, null, 2));
writeFileSync(join(folder, 'shots.csv'), row('S', 8, 2000, 750));
writeFileSync(join(folder, 'receivers.csv'), row('R', 18, 250, 500));
console.log(`Wrote dome.json, dome.bin, shots.csv and receivers.csv in ${folder}.`);
