// From simulated traces of a breast, through first breaks and ray tomography, to a full-wave image.
//   node examples/breast/invert.js PHANTOM [FOLDER] [CELL_MM] [SOURCES]
// PHANTOM is anastasio2D-TrueModel.h5, the Anastasio group's phantom among the examples of Stride.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readModel } from 'raybeam/node';

const [phantom, folder = 'out/breast', millimetres = '1.5', sources = '32'] = process.argv.slice(2);
if (!phantom) throw new Error('Name the file of the phantom.');
const cell = Number(millimetres) / 1000;
const [centre, radius, duration] = [[0.0885, 0.096], 0.084, 1.2e-4];
// A Ricker wavelet reaches about twice its frequency, which then has three nodes in a wavelength.
const frequency = Math.round(1450 / (6.3 * cell));

const command = fileURLToPath(new URL('cli/main.js', import.meta.resolve('raybeam')));
function raybeam(words, ...more) {
  const args = [...words.split(' '), ...more];
  console.error(`raybeam ${args.join(' ')}`);
  const options = { cwd: folder, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(execFileSync(process.execPath, [command, ...args, '--json'], options));
}

function writeRing(name, count) {
  const rows = Array.from({ length: count }, (_, nth) =>
    [Math.cos, Math.sin].map((wave, axis) => centre[axis] + radius * wave((2 * Math.PI * nth) / count)),
  );
  writeFileSync(join(folder, name), `x,z\n${rows.join('\n')}\n`);
}

mkdirSync(folder, { recursive: true });
writeRing('sources.csv', Number(sources));
writeRing('receivers.csv', 4 * Number(sources));

// The data come from cells of half the size, so the inversion does not meet its own errors in them.
for (const [name, step] of Object.entries({ fine: cell / 2, truth: cell }))
  raybeam(
    `convert --axes xz --length-unit m --velocity-unit m/s --resample ${step} --plot ${name}.png`,
    resolve(phantom),
    `${name}.npy`,
  );
raybeam(
  `wave fine.npy --sources sources.csv --receivers receivers.csv --ricker ${frequency} --time ${duration + 3 / frequency} --layer 12 --survey survey.json --out traces.npy`,
);

const truth = (await readModel(join(folder, 'truth.npy'))).medium;
const { shape, spacing, origin } = truth.grid;
writeFileSync(
  join(folder, 'water.json'),
  JSON.stringify({ grid: { shape, spacing, origin }, lengthUnit: 'm', velocity: 1500 }),
);
const { notes } = raybeam(
  'invert survey.json --model water.json --layer 12 --out breast.npy --plot waveforms.png',
);
raybeam('plot breast.iterates/0000.npy --out rays.png');

for (const [stage, file] of Object.entries({
  water: 'water.json',
  rays: 'breast.iterates/0000.npy',
  waveforms: 'breast.npy',
})) {
  const { velocity } = (await readModel(join(folder, file))).medium;
  const inside = [...velocity.keys()].filter(
    (node) => Math.hypot(...truth.grid.position(node).map((own, axis) => own - centre[axis])) < radius,
  );
  const squares = inside.reduce((sum, node) => sum + (velocity[node] - truth.velocity[node]) ** 2, 0);
  console.log(`${stage}: ${Math.sqrt(squares / inside.length).toFixed(1)} m/s rms error`);
}
for (const note of notes) console.error(note);
