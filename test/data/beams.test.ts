import { expect } from 'chai';
import { below } from '../support/checks.js';
import { parseNpy, scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';
import { relativeError } from '../support/waves.js';

describe('a pulse in smooth Marmousi', () => {
  const folder = scratchFolder();
  const prepare = (more) =>
    folder.summary(
      `convert ${dataFile('marmousi/marmsmooth.dat')} model.npy --shape 384,122 --spacing 24 --window 3000,7800,0,2904 --resample 12${more}`,
    );
  const pulse = 'wave model.npy --source 5400,1200 --ricker 20';

  it('is the same by beams, by the hybrid and by PSTD, once the model is smoothed further', () => {
    prepare(' --smooth 200');
    const fieldBy = (more) => {
      expect(folder.summary(`${pulse} --time 0.6 --out p.npy ${more}`).notes.join()).not.to.include('rough');
      return parseNpy(folder.bytes('p.npy')).values;
    };
    const truth = fieldBy('--dt 0.0002');
    below('Marmousi, beams', relativeError(fieldBy('--method beams'), truth), 0.05);
    below('Marmousi, hybrid', relativeError(fieldBy('--method hybrid'), truth), 0.04);
  });

  it('gets a warning as the model is published', () => {
    prepare('');
    expect(folder.summary(`${pulse} --time 0.1 --out p.npy --method beams`).notes.join()).to.match(
      /too rough for beams.*--smooth/,
    );
  });
});
