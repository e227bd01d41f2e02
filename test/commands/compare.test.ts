import { expect } from 'chai';
import { firstArrivals } from 'raybeam';
import { CASES, isTableCase, PAPERS } from 'raybeam/compare';
import { readModel, readPoints } from 'raybeam/node';
import { below } from '../support/checks.js';
import { npyBytes, parseNpy, scratchFolder } from '../support/files.js';
import { relativeError } from '../support/waves.js';

describe('raybeam compare', () => {
  const folder = scratchFolder();

  it('reports on every paper, with errors, times and memory', () => {
    const quick = CASES.flatMap((own) =>
      own.solvers.map((solver) => ({ ...solver, name: `${own.name}/${solver.name}` })),
    ).filter(({ quick = 1 }) => quick > 0);
    const names = Object.keys(PAPERS).map((paper) => quick.find((solver) => solver.paper === paper).name);
    const { results, failed } = folder.summary(
      'compare --quick',
      ...names.flatMap((name) => ['--only', name]),
    );
    expect([results.length, failed]).to.deep.equal([23, 0]);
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

  it('exports cases whose files give the same tables as the cases do', async () => {
    folder.summary('compare --export cases --size 20');
    for (const own of CASES.filter(isTableCase)) {
      const [{ medium, source }, files] = [await own.pose(20), `cases/${own.name}-20`];
      const model = await readModel(folder.path(`${files}/model.json`), { precision: 'float64' });
      const { points } = await readPoints(folder.path(`${files}/source.csv`), model);
      const mode = own.name.endsWith('-qsv') ? 'qSV' : undefined;
      const found = firstArrivals(model.medium, { source: points[0].position, mode }).values;
      below(own.name, relativeError(found, firstArrivals(medium, { source, mode }).values), 1e-6);
      expect(
        (await own.score({ medium, source }, parseNpy(folder.bytes(`${files}/exact.npy`)).values)).error,
      ).to.be.below(1e-9);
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
