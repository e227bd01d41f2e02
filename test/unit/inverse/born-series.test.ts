import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { dotTest, invertByBornSeries } from 'raybeam/inverse';
import { FreeFields } from '../../../dist/inverse/waveform/born-series/free-fields.js';
import { Scattering } from '../../../dist/inverse/waveform/born-series/scattering.js';
import { checkSteadySurvey } from '../../../dist/inverse/waveform/steady-survey.js';
import { shotsAt } from '../../../dist/inverse/waveform/subsets.js';
import { withScatteringSeries } from '../../../dist/waves/index.js';
import { centredGrid, cylinderSurvey, ring, shell } from '../../support/born-series.js';
import { below, expectRejection, sameBytes } from '../../support/checks.js';
import { asParts, cis, H, mul, onNodes } from '../../support/wave-truths.js';
import { noise, relativeError } from '../../support/waves.js';

describe('the parts of the inversion by the Born series', () => {
  for (const [dimensions, precision, tolerance, limit] of [
    [2, 'float64', 1e-13, 1e-10],
    [2, 'float32', 1e-6, 1e-4],
    [3, 'float32', 1e-6, 1e-4],
  ])
    it(`has the transpose of its Jacobian in ${dimensions}-D and ${precision}`, async () => {
      const grid = new Grid({
        shape: [6, 7, 5].slice(-dimensions),
        spacing: [0.2, 0.25, 0.22].slice(-dimensions),
      });
      const points = dimensions === 2 ? ring(3, 1.1, 0.3) : shell(3, 1.1);
      const scattered = { re: [1, 1, 1], im: [0, 0, 0] };
      const survey = checkSteadySurvey(grid, {
        frequencies: [1],
        sources: [points[0]],
        receivers: points,
        scattered,
      });
      const contrast = Float64Array.from(noise(2 * grid.size), (value, at) =>
        at < grid.size ? 0.3 * value : 0.1 * Math.abs(value),
      );
      const plan = { grid, speed: 1, frequencies: [1], layerWavelengths: 0.5, tolerance };
      await withScatteringSeries(plan, { precision }, async (load) => {
        const scattering = new Scattering({ grid, speed: 1 }, survey, load);
        below('dot test', await dotTest(scattering.jacobian(contrast, scattering.whole)), limit);
        return { notes: [] };
      });
    });

  it("has Hankel's function as a far or a near receiver's field, whether it is kept or not", () => {
    const grid = centredGrid(2, 2, 6);
    const receivers = [
      [0.41, -0.26],
      [900, 70],
    ];
    for (const values of [0, 1e6]) {
      const free = new FreeFields(grid, { receivers }, 2 * Math.PI, { values });
      receivers.forEach(([a, b], nth) => {
        const truth = Array.from(
          onNodes(grid, (x, z) => Math.hypot(x - a, z - b)),
          (r) => mul(cis(Math.PI / 2, 0.25), H(0, 2 * Math.PI * r)),
        );
        const field = free.fromReceiver(nth);
        below(
          'field',
          relativeError({ re: field.subarray(0, grid.size), im: field.subarray(grid.size) }, asParts(truth)),
          1e-6,
        );
        expect(free.fromReceiver(nth) === field).to.equal(values > 0);
      });
    }
  });

  it('draws every shot once a sweep, and in another order each sweep', () => {
    const [first, second] = [0, 3].map((from) => [0, 1, 2].flatMap((step) => shotsAt(from + step, 11, 4)));
    for (const sweep of [first, second])
      expect(sweep.toSorted((a, b) => a - b)).to.eql([...new Array(11).keys()]);
    expect(first).not.to.eql(second);
  });
});

describe('invertByBornSeries', () => {
  const { start, survey } = cylinderSurvey({
    radius: 0.5,
    side: 1.5,
    perWavelength: 6,
    shots: 4,
    receivers: ring(12, 1.5),
  });
  const { grid } = start;
  const quick = { iterations: 4, subset: 2, layerWavelengths: 0.75 };
  const withData = (re, im = re) => ({
    ...survey,
    scattered: { re: survey.scattered.re.map(re), im: survey.scattered.im.map(im) },
  });

  it('resumes to the bytes of an unbroken run, and reports each iterate', async () => {
    const [iterates, progress] = [[], []];
    const whole = await invertByBornSeries(start, survey, {
      ...quick,
      onIterate: (iterate) => void iterates.push(iterate),
      onProgress: ({ done, total }) => progress.push(`${done}/${total}`),
    });
    const again = await invertByBornSeries(start, survey, { ...quick, resume: iterates[1].state });
    expect(sameBytes(again.medium.velocity, whole.medium.velocity)).to.equal(true);
    expect(again.misfits).to.eql(whole.misfits);
    expect(iterates.map(({ iteration }) => iteration)).to.eql([1, 2, 3, 4]);
    expect(progress).to.eql(['0/4', '1/4', '2/4', '3/4', '4/4']);
    expect(whole.misfits.at(-1)).to.be.below(whole.misfits[0]);
    for (const [resume, words] of [
      [iterates[3].state, 'has had 4 iterations'],
      [{}, 'not of this method'],
    ])
      await expectRejection(
        invertByBornSeries(start, survey, { iterations: 2, resume }),
        'invalid-argument',
        words,
      );
  });

  it('keeps to its bounds and to a held loss, and takes its result as a start', async () => {
    const { medium } = await invertByBornSeries(start, survey, {
      ...quick,
      minVelocity: 0.9,
      maxVelocity: 1,
      fitAbsorption: false,
    });
    expect([medium.minVelocity, medium.maxVelocity].map((speed) => speed.toFixed(6))).to.eql([
      '0.900000',
      '1.000000',
    ]);
    expect(medium.absorption).to.equal(undefined);
    const again = await invertByBornSeries(medium, survey, { iterations: 0 });
    below('start', relativeError(again.medium.velocity, medium.velocity), 1e-6);
  });

  it('stops at a signal', async () => {
    const stopper = new AbortController();
    const options = { ...quick, signal: stopper.signal, onIterate: () => stopper.abort() };
    await expectRejection(invertByBornSeries(start, survey, options), 'cancelled');
  });

  it('notes data that it cannot fit, the whole pressure, and the other time factor', async () => {
    const notesOf = async (data, options = { iterations: 0 }) =>
      (await invertByBornSeries(start, data, options)).notes.join(' ');
    const hiss = noise(96);
    expect(await notesOf(survey)).to.equal('');
    expect(
      await notesOf(
        withData(
          (_, at) => hiss[at] / 5,
          (_, at) => hiss[48 + at] / 5,
        ),
        { ...quick, iterations: 8 },
      ),
    ).to.include('The misfit stays at');
    const direct = asParts(
      survey.planeWaves.flatMap(([a, b]) =>
        survey.receivers.map(([x, z]) => cis(2 * Math.PI * (a * x + b * z))),
      ),
    );
    expect(
      await notesOf(withData(...['re', 'im'].map((part) => (value, at) => value + direct[part][at]))),
    ).to.include('whole pressure');
    const line = cylinderSurvey({
      radius: 0.5,
      shots: 1,
      receivers: Array.from({ length: 24 }, (_, nth) => [3, 0.4 * nth - 4.6]),
    }).survey;
    expect(await notesOf(line)).to.equal('');
    expect(
      await notesOf({
        ...line,
        scattered: { ...line.scattered, im: line.scattered.im.map((value) => -value) },
      }),
    ).to.include('exp(+iωt)');
  });

  const bump = (x, z) => (Math.hypot(x, z) < 0.5 ? 0.9 : 1);
  for (const [words, code, medium, data, options] of [
    ['one speed all round', 'invalid-medium', { velocity: (x) => 1 + x / 10 }],
    ['constant density', 'unsupported', { density: bump }],
    ['no loss', 'unsupported', { q: 50 }],
    ['would replace the start', 'invalid-argument', { velocity: bump }, survey, { firstGuess: 'rytov' }],
    ['the grid carries only', 'invalid-argument', {}, { ...survey, frequencies: [1e6] }],
    ['the same units', 'invalid-argument', { velocity: 1500 }],
    ['times the incident one', 'invalid-argument', {}, withData((value) => 1e4 * value)],
    ['must lie between', 'invalid-argument', {}, survey, { minVelocity: 1.1 }],
    ['subset', 'invalid-argument', {}, survey, { subset: 0 }],
    ['stepSize', 'unknown-option', {}, survey, { stepSize: 1 }],
  ])
    it(`refuses with "${words}"`, () =>
      expectRejection(
        invertByBornSeries(isotropic({ grid, velocity: 1, ...medium }), data ?? survey, options),
        code,
        words,
      ));
});
