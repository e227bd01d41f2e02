import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

describe("the example of the Anastasio group's breast phantom", () => {
  const folder = scratchFolder();

  it('lowers its error at each stage, on a coarse grid', () => {
    const words = [
      'examples/breast/invert.js',
      dataFile('models/anastasio2D-TrueModel.h5'),
      folder.path(),
      '4',
      '8',
    ];
    const printed = execFileSync(process.execPath, words, { encoding: 'utf8', stdio: 'pipe' });
    const [water, rays, waveforms] = printed.match(/[\d.]+(?= m\/s)/g).map(Number);
    expect(rays).to.be.below(0.97 * water);
    expect(waveforms).to.be.below(0.9 * rays);
    expect(folder.list()).to.include.members(['truth.png', 'rays.png', 'waveforms.png']);
  });
});
