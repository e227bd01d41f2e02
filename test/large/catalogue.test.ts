// In one process, which saves the command's start for each trial.
import { expect } from 'chai';
import { CASES, runTrial } from 'raybeam/compare';

describe('the catalogue, at all its levels', () => {
  for (const own of CASES)
    it(`holds every method to its limits in ${own.name}`, async () => {
      for (const solver of own.solvers) {
        const { faults, measurements } = await runTrial(own, solver);
        expect([faults, measurements.length], solver.name).to.deep.equal([[], solver.levels.length]);
      }
    });
});
