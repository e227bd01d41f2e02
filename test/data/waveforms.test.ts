import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

describe("the example of the Anastasio group's breast phantom", () => {
  const folder = scratchFolder();
  const errorsWith = (...sizes) => {
    const words = [
      'examples/breast/invert.js',
      dataFile('models/anastasio2D-TrueModel.h5'),
      folder.path(),
      ...sizes,
    ];
    const printed = execFileSync(process.execPath, words, { encoding: 'utf8', stdio: 'pipe' });
    expect(folder.list()).to.include.members(['truth.png', 'rays.png', 'waveforms.png']);
    return printed.match(/[\d.]+(?= m\/s)/g).map(Number);
  };

  // Rays gain nothing here, where a wavelength is a third of the breast.
  it('gains from waveforms on cells of 5 mm', () => {
    const [water, rays, waveforms] = errorsWith('5', '8');
    expect(waveforms).to.be.below(0.85 * Math.min(water, rays));
  });

  it('lowers its error at each stage (heavy)', () => {
    const [water, rays, waveforms] = errorsWith();
    expect(rays).to.be.below(0.97 * water);
    expect(waveforms).to.be.below(0.7 * rays);
  });
});
