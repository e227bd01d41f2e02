import { expect } from 'chai';
import { CASES, isTableCase, PAPERS } from 'raybeam/compare';
import { npyBytes, parseNpy, scratchFolder } from '../support/files.js';

describe('raybeam compare', () => {
  const folder = scratchFolder();

  it('runs the whole catalogue within its limits, and reports on every paper', () => {
    const { status, stdout } = folder.run('compare --json');
    const { results } = JSON.parse(stdout);
    expect(
      results.flatMap((own) => own.faults.map((fault) => `${own.case}/${own.method}: ${fault}`)),
    ).to.deep.equal([]);
    expect([status, results.length]).to.deep.equal([0, CASES.flatMap(({ solvers }) => solvers).length]);
    for (const { error, seconds, megabytes } of results)
      expect([error, seconds, megabytes].every(Number.isFinite)).to.equal(true);
    for (const paper of Object.keys(PAPERS))
      expect(folder.text('raybeam-compare.html')).to.include(`id="paper-${paper}"`);
  });

  it('lists and selects', () => {
    const { trials } = folder.summary('compare --list --only hu --only gradient-2d/marching');
    expect(trials.map((own) => own.paper === 'hu' || `${own.case}/${own.method}`)).to.include.members([
      true,
      'gradient-2d/marching',
    ]);
    folder.refuses('compare --only gradient', '--list');
    folder.refuses('compare --quick --source 1,2', '--source');
    folder.refuses('compare model.npy --quick', '--quick');
    folder.refuses('compare --only waves --export cases', 'first-arrival tables');
    folder.refuses('compare --only gradient-2d --out report.pdf', '.html');
  });

  it('exports cases whose own tables, from the files, are the exact ones', () => {
    folder.summary('compare --export cases --size 20');
    for (const { name } of CASES.filter(isTableCase)) {
      folder.summary(
        `table cases/${name}-20/model.json --sources cases/${name}-20/source.csv --threads 1 --out found.npy`,
        ...(name.endsWith('-qsv') ? ['--mode', 'qSV'] : []),
      );
      const [found, exact] = ['found.npy', `cases/${name}-20/exact.npy`].map(
        (path) => parseNpy(folder.bytes(path)).values,
      );
      const [error, longest] = [exact.map((time, node) => Math.abs(found[node] - time)), exact].map((all) =>
        Math.max(...all),
      );
      expect(error / longest, name).to.be.below(0.01);
    }
  });

  it("scores another program's table, and exits with 1 if that has no time somewhere", () => {
    folder.summary('compare --only gradient-2d --export cases --size 20');
    const { shape, values } = parseNpy(folder.bytes('cases/gradient-2d-20/exact.npy'));
    folder.write(
      'late.npy',
      npyBytes(
        '<f8',
        shape,
        values.map((time) => time + 0.002),
      ),
    );
    folder.write('holed.npy', npyBytes('<f8', shape, values.with(5, Number.NaN)));
    const words = 'compare --only gradient-2d/marching --quick --score';
    expect(folder.summary(words, 'late.npy').results[0].error).to.be.closeTo(2, 1e-9);
    const { status, stdout } = folder.run(words, 'holed.npy');
    expect([status, /holed.npy.*FAILED/.test(stdout)]).to.deep.equal([1, true]);
    expect(folder.text('raybeam-compare.html')).to.include('1 of 2 trials failed');
  });
});
