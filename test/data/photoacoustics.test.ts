import { expect } from 'chai';
import { reconstruct } from 'raybeam/inverse';
import { PHANTOM, vesselCase } from '../../bench/vessels.js';
import { below } from '../support/checks.js';
import { dataFile } from '../support/outside.js';

describe('vessels in the breast phantom', () => {
  it('come out better with the true speed than with a uniform one', async () => {
    const { medium, uniform, recording, errorOf } = await vesselCase(dataFile(PHANTOM), 2);
    const errorIn = async (own) => errorOf((await reconstruct(own, { ...recording, threads: 1 })).pressure);
    const known = await errorIn(medium);
    below('with the true speed', known, 0.06);
    expect((await errorIn(uniform)) / known).to.be.above(1.7);
  });
});
