// The eigenvalues of the peridynamic Jacobian, by NumPy.
import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { Records } from '../../dist/eikonal/elastic/records.js';
import { Cloud } from '../../dist/eikonal/pddo/cloud.js';
import { stagesOf } from '../../dist/eikonal/pddo/stages.js';
import { PeridynamicSystem } from '../../dist/eikonal/pddo/system.js';
import { linearSpeed } from '../support/exact.js';
import { scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';

describe("pddo's Jacobian at the true times", () => {
  const { path, write } = scratchFolder();
  const gradient = linearSpeed(2, () => [0, 0.5]);

  /** The least real part, with this weight on the members that lie ahead. */
  function leastRealPart(downwind) {
    const grid = new Grid({ shape: [21, 21], spacing: 0.1 });
    const medium = isotropic({ grid, velocity: gradient.velocity });
    const [records, cloud] = [new Records(medium, 'qP'), new Cloud(medium, undefined)];
    const system = new PeridynamicSystem(cloud, records, downwind);
    const order = Int32Array.from({ length: grid.size }, (_, node) => node);
    system.arrange(order, (node) => ({
      kind: node === 220 ? 'given' : 'plain',
      shift: [0, 0, 0],
      scale: [1, 0, 0],
      heading: grid.position(node).map((part) => part - 1),
    }));
    system.setMedium(order, stagesOf(records, cloud)[0]);
    system.unknowns
      .view()
      .set(
        Array.from(order, (node) => (gradient.time([1, 1], grid.position(node)) * medium.maxVelocity) / 0.1),
      );
    system.followFirstGuess();
    system.assemble(0);
    system.followSlowness();
    system.assemble(0);
    write(
      'matrix.json',
      JSON.stringify([system.entries, system.columns, system.rowStarts].map((array) => [...array.view()])),
    );
    return python(
      path(),
      "from scipy.sparse import csr_matrix\nprint(np.linalg.eigvals(csr_matrix(tuple(json.load(open('matrix.json')))).toarray()).real.min())",
    );
  }

  it('is stable with the corrected weights, and not with even ones or as the paper prints them', () => {
    expect(leastRealPart(0.1)).to.be.above(0.1);
    expect(leastRealPart(1)).to.be.below(0);
    expect(leastRealPart(10)).to.be.below(-0.1);
  });
});
