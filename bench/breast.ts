// What the true speed of sound is worth in a breast. The pictures go to out/.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { npyBytes, parseNpy } from '../test/support/files.js';
import { runCommand } from './command.js';
import { PHANTOM, vesselCase } from './vessels.js';

const METHODS = [
  ['time-reversal'],
  ['hamilton-green'],
  ['neumann', '--iterations', '3'],
  ['curvelet', '--iterations', '10'],
];

export async function benchBreast(folder: string): Promise<void> {
  const path = join(process.env.RAYBEAM_DATA ?? '../shared/data', PHANTOM);
  if (!existsSync(path)) return console.log(`Needs ${PHANTOM} under RAYBEAM_DATA.`);
  const { medium, uniform, recording, errorOf } = await vesselCase(path, 1);
  const { sensors, data, timeStep } = recording;
  const write = (name: string, contents: string | Uint8Array): void =>
    writeFileSync(join(folder, name), contents);
  write('ring.csv', `x,z\n${sensors.join('\n')}\n`);
  for (const [name, { grid, velocity }] of Object.entries({ true: medium, uniform })) {
    write(`${name}.npy`, npyBytes('<f8', grid.shape, Float64Array.from(velocity)));
    write(
      `${name}-speed.npy`,
      npyBytes(
        '<f4',
        [data.length, data[0].length],
        Float32Array.from(data.flatMap((trace) => Array.from(trace))),
      ),
    );
  }
  mkdirSync('out', { recursive: true });
  console.log('\n| Method | Error with the true speed | With a uniform one | Seconds |\n|---|---|---|---|');
  for (const [method, ...more] of METHODS) {
    const runs = ['true', 'uniform'].map((name) => {
      const words = `reconstruct ${name}.npy --spacing ${medium.grid.spacing} --length-unit m --sensors ring.csv --data ${name}-speed.npy --dt ${timeStep} --out p0.npy`;
      const { seconds } = runCommand(
        [
          ...words.split(' '),
          '--method',
          method,
          ...more,
          '--plot',
          resolve(`out/breast-${method}-${name}.png`),
        ],
        folder,
      );
      return {
        seconds,
        error: `${(100 * errorOf(parseNpy(readFileSync(join(folder, 'p0.npy'))).values)).toPrecision(2)}%`,
      };
    });
    console.log(
      `| ${[method, ...more].join(' ')} | ${runs[0].error} | ${runs[1].error} | ${runs[0].seconds.toFixed(0)} |`,
    );
  }
}
