import { expect } from 'chai';
import { firstArrivals } from 'raybeam';
import { CASES, isTableCase, PAPERS, runTrial, scoreTables } from 'raybeam/compare';
import { expectRejection } from '../../support/checks.js';

const gradient = CASES.find(({ name }) => name === 'gradient-2d');
const marching = gradient.solvers.find(({ name }) => name === 'marching');
const exactTable = (own, { medium: { grid }, source }) =>
  new Float64Array(grid.size).map((_, node) => own.time(source, grid.position(node)));

describe('the catalogue', () => {
  it('has each of the 23 papers in a quick run, under names that choose one trial', () => {
    const solvers = CASES.flatMap((own) =>
      own.solvers.map((solver) => ({ ...solver, name: `${own.name}/${solver.name}` })),
    );
    const quick = solvers.filter(({ paper, quick = 1 }) => paper && quick > 0);
    expect([...new Set(quick.map(({ paper }) => paper))])
      .to.have.members(Object.keys(PAPERS))
      .and.length(23);
    expect(new Set(solvers.map(({ name }) => name)).size).to.equal(solvers.length);
  });

  for (const own of CASES.filter(isTableCase))
    it(`passes the exact times of ${own.name}, and fails them when they are 10% late`, async () => {
      const faultsAt = async (factor) => {
        const solve = (problem) => exactTable(own, problem).map((time) => factor * time);
        return (await runTrial(own, { ...own.solvers[0], quick: 1, solve }, { quick: true })).faults;
      };
      expect(await faultsAt(1)).to.deep.equal([]);
      expect((await faultsAt(1.1)).join()).to.include('the limit');
    });
});

describe('a deliberately wrong solver', () => {
  const faultsOf = async (change) =>
    (await runTrial(gradient, { ...marching, levels: marching.levels.slice(0, 2), ...change })).faults.join();
  const tableOf = ({ medium, source }, options) => firstArrivals(medium, { source, ...options }).values;

  it('fails where the right one passes', async () => {
    expect(await faultsOf({})).to.equal('');
    const moved = ({ medium, source }) =>
      tableOf({ medium, source: [source[0] + medium.grid.spacing[0] / 10, source[1]] });
    for (const solve of [
      moved,
      (problem) => tableOf(problem).with(7, Number.NaN),
      (problem) => tableOf(problem).slice(0, 9),
      () => [],
    ])
      expect(await faultsOf({ solve })).to.include('the limit');
    expect(await faultsOf({ solve: () => JSON.parse('') })).to.include('it stopped');
  });

  it('fails by its order alone', async () => {
    const levels = marching.levels.slice(0, 2).map(({ size }) => ({ size, limit: 1e9 }));
    expect(await faultsOf({ levels, solve: (problem) => tableOf(problem, { order: 1 }) })).to.match(
      /^The order is/,
    );
  });
});

describe("another program's tables", () => {
  it('get their errors and their order', async () => {
    const tables = [];
    for (const size of [40, 20]) {
      const problem = await gradient.pose(size);
      tables.push({
        shape: problem.medium.grid.shape,
        values: exactTable(gradient, problem).map((time) => time + 1 / size ** 3),
      });
    }
    const { measurements, order, faults } = await scoreTables(gradient, tables);
    expect(measurements[0].error).to.be.closeTo(1000 / 20 ** 3, 1e-9);
    expect([order.toFixed(6), faults]).to.deep.equal(['3.000000', []]);
    await expectRejection(
      scoreTables(gradient, [{ shape: [21, 31], values: [] }]),
      'invalid-argument',
      'no grid of the case',
    );
    await expectRejection(
      scoreTables(gradient, [{ shape: [21, 21], values: [1] }]),
      'invalid-argument',
      '1 values',
    );
  });
});
