// The comparison suite's vessels, with all of the paper's scores.
import { imageQuality } from 'raybeam/inverse';
import { vesselsOn } from '../../dist/compare/cases/inverse/photoacoustics/vessels.js';

export { drawn, finerTraces, vesselCase } from '../../dist/compare/cases/inverse/photoacoustics/vessels.js';
export { normalStream as gaussianStream } from '../../dist/compare/cases/inverse/sampling.js';

/** As the paper scores: without the values below 0. */
export const vesselScore = ({ grid, pressure }, factor = 1) =>
  imageQuality(
    pressure.map((value) => Math.max(0, factor * value)),
    vesselsOn(grid),
    { shape: grid.shape, peak: 1 },
  );
