import { expect } from 'chai';
import { runCommand } from '../../bench/command.js';
import { scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';

describe('a survey on Marmousi', () => {
  const folder = scratchFolder();

  it('needs little more memory for 2000 sources than for 500 (heavy)', () => {
    const [few, many] = [500, 2000].map((count) => {
      folder.write(
        's.csv',
        Array.from({ length: count }, (_, nth) => `${(9000 * nth) / count},0`).join('\n'),
      );
      const flags = '--shape 384,122 --spacing 24 --sources s.csv --threads 1 --out t.npy'.split(' ');
      return runCommand(['table', dataFile('marmousi/marmsmooth.dat'), ...flags], folder.path()).bytes;
    });
    const moreTables = 1500 * 384 * 122 * 4;
    expect(many - few).to.be.below(moreTables / 8);
  });
});
