import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { runCommand } from '../../bench/command.js';
import { writeSurvey } from '../../bench/segy.js';
import { below, PRECISIONS } from '../support/checks.js';
import { caseG, distance, errorMs, observedOrder } from '../support/exact.js';
import { scratchFolder } from '../support/files.js';

describe('large grids', function () {
  this.timeout(600_000);
  const folder = scratchFolder();

  it("beats eikonalfm's error on case G, at second order, on nodes and between them", () => {
    const [coarse, fine] = [101, 201].map((nodes) => errorMs(caseG, nodes, 3));
    // It errs by 0.057 and 0.020 ms. These limits are tight, so that the seams between tiles would show.
    expect(coarse).to.be.below(0.01);
    expect(fine).to.be.below(0.0026);
    expect(observedOrder(coarse, fine)).to.be.above(1.9);
    expect(errorMs(caseG, 201, 3, { cells: [0.37, 0.5, 0.81] })).to.be.below(0.02);
  });

  it('agrees with the float64 marcher in a blocky medium whose front is advanced in tiles (heavy)', () => {
    const grid = new Grid({ shape: [140, 140, 70], spacing: 10 });
    const velocity = (...p) =>
      2000 + 300 * Math.sin(p.reduce((sum, x, axis) => sum + (axis + 2) * Math.floor(x / 157), 0));
    const medium = isotropic({ grid, velocity });
    const [ours, plain] = PRECISIONS.map(
      (precision) => firstArrivals(medium, { source: [705, 683, 0], precision }).values,
    );
    const crossings = ours.map((time, node) => (Math.abs(time - plain[node]) * medium.minVelocity) / 10);
    below(
      'The largest difference, in crossings of a cell',
      crossings.reduce((most, own) => Math.max(most, own)),
      0.1,
    );
    below('The mean', crossings.reduce((sum, own) => sum + own) / grid.size, 1e-4);
  });

  it('is exact but for rounding in a uniform medium whose front is advanced in tiles', () => {
    const [grid, source] = [new Grid({ shape: [300, 300, 100], spacing: 1 }), [290.3, 10.7, 50.1]];
    const { values } = firstArrivals(isotropic({ grid, velocity: 1 }), { source });
    let [worst, node] = [0, 0];
    for (let x = 0; x < 300; x++)
      for (let y = 0; y < 300; y++)
        for (let z = 0; z < 100; z++) {
          const exact = Math.sqrt((x - source[0]) ** 2 + (y - source[1]) ** 2 + (z - source[2]) ** 2);
          worst = Math.max(worst, Math.abs(values[node++] / exact - 1));
        }
    below('The largest relative error', worst, 4e-7);
  });

  it('errs by 0.005 ms at most on 2001², and by 0.0006 ms in float64 (heavy)', () => {
    expect(errorMs(caseG, 2001, 2)).to.be.below(0.005);
    expect(errorMs(caseG, 2001, 2, { precision: 'float64' })).to.be.below(0.0006);
  });

  it('solves the largest grid, 600³ (heavy)', () => {
    const grid = new Grid({ shape: [600, 600, 600], spacing: 1 });
    const source = [590.3, 10.7, 300.1];
    const { values } = firstArrivals(isotropic({ grid, velocity: 1 }), { source });
    let worst = 0;
    for (let node = grid.size - 1; node >= 0; node -= 1009)
      worst = Math.max(worst, Math.abs(values[node] - distance(source, grid.position(node))));
    expect(worst).to.be.below(1e-3);
  });

  it('writes a table of 512³ in under 2.5 GB (heavy)', () => {
    folder.write('v.bin', new Float32Array(512 ** 3).fill(2000));
    const command = 'table v.bin --shape 512,512,512 --spacing 8 --source 900,2000,0 --out t.npy';
    expect(runCommand(command.split(' '), folder.path()).bytes).to.be.within(1.5e9, 2.5e9);
  });

  it('solves the longest axis, a million nodes', () => {
    const grid = new Grid({ shape: [1e6, 3], spacing: 1 });
    const table = firstArrivals(isotropic({ grid, velocity: 1 }), { source: [999_990.25, 1] });
    expect(table.at([0, 1])).to.be.closeTo(999_990.25, 1);
    expect(table.at([999_999, 1])).to.be.closeTo(8.75, 1e-5);
  });

  it("loads 1 GB of SEG-Y in less than 1.5 times the model's memory", () => {
    const modelBytes = writeSurvey(folder.path('big.segy'), 1270);
    expect(runCommand(['info', 'big.segy'], folder.path()).bytes).to.be.within(modelBytes, 1.5 * modelBytes);
  });

  it('needs at most 16 bytes a node for a worker, however many sources there are', () => {
    const peak = (nodes, sources) => {
      folder.write('v.bin', new Float32Array(nodes ** 3).fill(2000));
      const flags = `table v.bin --shape ${nodes},${nodes},${nodes} --spacing 1 --threads 1 --out t.npy --source`;
      return runCommand([...flags.split(' '), ...Array(sources).fill('2,2,2')], folder.path()).bytes;
    };
    for (const sources of [1, 12])
      expect((peak(201, sources) - peak(5, sources)) / 201 ** 3).to.be.within(9, 16);
  });
});
