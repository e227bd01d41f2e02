import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { scratchFolder } from '../support/files.js';

const PROGRAM = `
import { firstArrivals, Grid, isotropic, type TraveltimeTable } from 'raybeam';
import { firstArrivals as same } from 'raybeam/eikonal';
import { receiverTimes } from 'raybeam/node';
export type { BeamSum } from 'raybeam/beams';
export type { BeamWaveField } from 'raybeam/hybrid';
export type { Case } from 'raybeam/compare';
export type { ModelFiles } from 'raybeam/formats';
export type { LinearOperator } from 'raybeam/inverse';
export type { WaveField } from 'raybeam/waves';

const medium = isotropic({ grid: new Grid({ shape: [9, 9], spacing: 10 }), velocity: (x, z) => 2000 + 0 * x * z });
const table: TraveltimeTable<Float32Array> = firstArrivals(medium, { source: [0, 0] });
const [[time]] = await receiverTimes(medium, { sources: [[0, 0]], receivers: [[30, 40]] });
// @ts-expect-error: if the types were missing or loose, this would pass.
export const wrong = () => firstArrivals(medium, { source: [0, 0], order: 4 });
console.log(table.at([30, 40]).toFixed(6), time.toFixed(6), same === firstArrivals);
`;

describe('the package', function () {
  this.timeout(600_000);
  const folder = scratchFolder();
  const shell = (command, name) =>
    execSync(command, { cwd: folder.path(name), encoding: 'utf8', stdio: 'pipe' });

  function expectWorkingInstall(specifier) {
    folder.write('app/package.json', '{ "type": "module" }');
    folder.write('app/main.ts', PROGRAM);
    folder.write('app/m.json', '{ "grid": { "shape": [9, 9], "spacing": 10 }, "velocity": 2000 }');
    shell(`npm install --no-audit --no-fund "${specifier}"`, 'app');
    shell(
      `node "${resolve('node_modules/typescript/bin/tsc')}" --strict --module nodenext --target es2022 main.ts`,
      'app',
    );
    expect(shell('node main.js', 'app')).to.equal('0.025000 0.025000 true\n');
    const summary = JSON.parse(
      shell('npx --no-install raybeam table m.json --source 0,0 --out t.npy --plot t.png --json', 'app'),
    );
    expect(summary.files).to.have.members(['t.png', 't.npy', 't.npy.json']);
    expect(shell('npx --no-install raybeam compare --only fisheye/marching --quick', 'app')).to.match(
      /failed +0/,
    );
    for (const name of ['assemblyscript', 'gpu.js', 'webgpu'])
      expect(existsSync(folder.path(`app/node_modules/${name}`)), name).to.equal(false);
    const wave = 'npx --no-install raybeam wave m.json --source 40,40 --ricker 25 --time 0.1 --out p.npy';
    expect(shell(`${wave} --threads 2`, 'app')).to.include('2 threads');
    expect(() => shell(`${wave} --backend webgpu`, 'app')).to.throw('npm install webgpu');
    expect(() => shell(`${wave} --backend gpujs`, 'app')).to.throw('npm install gpu.js');
  }

  it("runs the README's first command in a fresh clone, and works from that clone's tarball", () => {
    mkdirSync(folder.path('clone'));
    shell(`git clone --quiet "${resolve('.')}" .`, 'clone');
    shell(/^npm install.*$/m.exec(readFileSync('README.md', 'utf8'))[0], 'clone');
    expect(folder.list('clone/out')).to.include.members(['dome.png', 'tables.npy']);
    const tarball = shell('npm pack --silent', 'clone').trim().split('\n').at(-1);
    expectWorkingInstall(folder.path(`clone/${tarball}`));
  });

  it('works from a git URL (heavy)', () => {
    expectWorkingInstall(`git+${pathToFileURL(resolve('.'))}`);
  });
});
