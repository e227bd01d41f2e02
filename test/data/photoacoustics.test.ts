import { expect } from 'chai';
import { reconstruct } from 'raybeam/inverse';
import { PHANTOM, vesselCase } from '../../bench/vessels.js';
import { below } from '../support/checks.js';
import { dataFile } from '../support/outside.js';

describe('vessels in the breast phantom', () => {
  it('come out better with the true speed than with a uniform one', async () => {
    const { medium, uniform, recording, errorOf } = await vesselCase(dataFile(PHANTOM), 2);
    for (const [options, limit] of [
      [{ method: 'time-reversal' }, 0.06],
      [{ method: 'hamilton-green', iterations: 4 }, 0.12],
    ]) {
      const errorIn = async (own) =>
        errorOf((await reconstruct(own, { ...recording, ...options, threads: 1 })).pressure);
      const [known, guessed] = [await errorIn(medium), await errorIn(uniform)];
      below(`${options.method}, against ${guessed}`, known, limit);
      expect(guessed / known).to.be.above(1.2);
    }
  });
});
