import { expect } from 'chai';
import fc from 'fast-check';
import { Grid, isotropic, propagate, ricker } from 'raybeam';
import { dotTest, invertWaveforms, waveformProblem, waveformStart } from 'raybeam/inverse';
import { smoothedVariation } from '../../../dist/inverse/optimise/total-variation.js';
import { hasLevelled, hasRisen, isFalling } from '../../../dist/inverse/waveform/time-domain/course.js';
import { planReversal } from '../../../dist/waves/shots/schedule.js';
import { below, expectRefusal, expectRejection, forAll, sameBytes } from '../../support/checks.js';
import { tinyMedium, tinySurvey } from '../../support/ring-surveys.js';
import { noise, relativeError } from '../../support/waves.js';

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const quick = { threads: 1, layer: 4, maxVelocity: 1.15 };
const exact = { ...quick, precision: 'float64' };

describe('a waveform problem', () => {
  let survey = {};
  before(async () => {
    survey = await tinySurvey(tinyMedium(1));
  });

  it('gives the traces of propagate', async () => {
    const problem = waveformProblem(tinyMedium(1), survey, quick);
    below('traces', relativeError(await problem.traces(tinyMedium(1)), survey.data), 1e-5);
  });

  for (const [name, property, options, limit] of [
    ['the speed', 'velocity', exact, 1e-10],
    [
      'the absorption, with a wall, a reference frequency and two steps to a sample',
      'absorption',
      {
        ...exact,
        timeStep: 0.15,
        referenceFrequency: 0.1,
        boundary: ['absorbing', ['dirichlet', 'absorbing']],
      },
      1e-10,
    ],
    ['the speed in float32', 'velocity', quick, 1e-4],
  ])
    it(`passes the dot test for ${name}`, async () => {
      const problem = waveformProblem(tinyMedium(0.5), survey, options);
      below('dot test', await dotTest(problem.jacobian(tinyMedium(0.5), property)), limit);
    });

  it('passes the dot test in 3-D, without loss', async () => {
    const grid = new Grid({ shape: [8, 6, 6], spacing: 1 });
    const medium = isotropic({ grid, velocity: (x, y, z) => 1 + 0.01 * (x - y + z) });
    const own = {
      ...survey,
      sources: [[1.2, 2, 3.3]],
      receivers: [[6, 1.5, 2]],
      data: survey.data.slice(0, survey.steps),
    };
    const problem = waveformProblem(medium, own, {
      threads: 1,
      precision: 'float64',
      boundary: 'periodic',
      minOffset: 0,
    });
    below('dot test', await dotTest(problem.jacobian(medium, 'velocity')), 1e-10);
  });

  it('has the gradient of its misfit, within a band too', async () => {
    const problem = waveformProblem(tinyMedium(0), survey, exact);
    const at = (share) => tinyMedium(share, 0.3);
    const direction = at(1).velocity.map((speed, node) => speed - at(0).velocity[node]);
    const misfitAt = (share) => problem.misfit(at(share), 'velocity', { cutOff: 0.1, sources: [1] });
    const [behind, here, ahead] = [await misfitAt(0.49), await misfitAt(0.5), await misfitAt(0.51)];
    below(
      'gradient',
      Math.abs(dot(here.gradient, direction) / ((ahead.value - behind.value) / 0.02) - 1),
      1e-3,
    );
  });

  it('gives the same bytes from checkpoints, and says what memory would do', async () => {
    const gradientWith = async (megabytes) =>
      (
        await waveformProblem(tinyMedium(0), survey, { ...quick, megabytes }).misfit(
          tinyMedium(0),
          'absorption',
        )
      ).gradient;
    const each = 4e-6 * 24 * 24;
    const whole = await gradientWith(100);
    for (const arrays of [90, 50]) expect(sameBytes(await gradientWith(arrays * each), whole)).to.equal(true);
    expect(
      waveformProblem(tinyMedium(0), survey, { ...quick, megabytes: 42 * each }).notes.join(),
    ).to.include('--megabytes');
    expectRefusal(
      () => waveformProblem(tinyMedium(0), survey, { ...quick, megabytes: 10 * each }),
      'too-large',
      'three runs',
    );
  });

  it('refuses data that are not of the survey, before any solve', async () => {
    const { data, steps, sources, receivers, timeStep } = survey;
    const advanced = data.map((_, at) => Math.exp(-(((at % steps) - 8) ** 2) / 2) * Math.cos(at % steps));
    const faults = [
      [{ steps: steps - 1 }, 'values'],
      [{ receivers: receivers.slice(1) }, 'values'],
      [{ data: data.with(steps + 3, Number.NaN) }, 'Sample 3 from source 0 at receiver 1'],
      [{ data: data.map(() => 0) }, 'nothing to fit'],
      [{ timeStep: 1000 * timeStep }, 'time step'],
      [{ timeStep: timeStep / 8 }, 'time step'],
      [{ pulse: ricker(0.6) }, 'spacing'],
      [{ pulse: () => 0 }, 'pulse is 0'],
      [{ data: advanced, pulse: ricker(0.2) }, 'peak before'],
    ];
    for (const run of [invertWaveforms, waveformStart]) {
      const onProgress = () => expect.fail('The work began.');
      for (const [change, part] of faults)
        await expectRejection(
          run(tinyMedium(0), { ...survey, ...change }, { onProgress }),
          'invalid-argument',
          part,
        );
      await expectRejection(
        run(tinyMedium(0), { ...survey, sources: [sources[0], [99, 0]] }),
        'outside-grid',
        'Source 1',
      );
    }
  });

  it('refuses options that cannot hold', async () => {
    const lossless = isotropic({ grid: tinyMedium(0).grid, velocity: 1 });
    const faults = [
      [{ properties: ['absorption'] }, 'exponent'],
      [{ bands: [0.2, 0.1] }, 'rising'],
      [{ region: 2 }, 'from 0 to 1'],
      [{ minVelocity: 1.1 }, 'must lie round'],
      [{ subset: 0 }, 'subset'],
      [{ resume: { model: new Float64Array(1) } }, 'not of this method'],
    ];
    for (const [options, part] of faults)
      await expectRejection(
        invertWaveforms(lossless, survey, { ...quick, ...options }),
        'invalid-argument',
        part,
      );
    await expectRejection(invertWaveforms(lossless, survey, { timeStep: 2, maxVelocity: 9 }), 'unstable');
    await expectRejection(
      waveformProblem(lossless, survey).traces(tinyMedium(0)),
      'invalid-argument',
      'began with',
    );
    await expectRejection(
      waveformStart(lossless, survey, { method: 'back-projection' }),
      'invalid-argument',
      'ring',
    );
    const scaled = { ...survey, data: survey.data.map((value) => 1e3 * value) };
    await expectRejection(invertWaveforms(lossless, scaled, quick), 'invalid-argument', 'times as large');
  });

  it('takes data that are sampled far more finely than the grid needs', async () => {
    const medium = tinyMedium(1);
    const clock = { timeStep: survey.timeStep / 3, steps: 3 * survey.steps };
    const { traces } = await propagate(medium, {
      layer: 4,
      ...clock,
      receivers: survey.receivers,
      sources: [{ position: survey.sources[0], signal: survey.pulse }],
    });
    const fine = {
      ...survey,
      ...clock,
      sources: survey.sources.slice(0, 1),
      data: traces.flatMap((trace) => Array.from(trace)),
    };
    const { misfits } = await invertWaveforms(medium, fine, {
      ...quick,
      sweeps: 1,
      properties: ['velocity'],
    });
    // Longer steps have an error of their own, which shows that they were taken.
    expect(misfits[0]).to.be.within(1e-4, 0.01);
  });
});

describe('the parts of a waveform inversion', () => {
  it('reverses every step once, within the room that it has', () => {
    const sizes = [fc.integer({ min: 1, max: 300 }), fc.integer({ min: 6, max: 80 })];
    forAll(
      200,
      fc.property(...sizes, (steps, capacity) => {
        const { moves, runs } = planReversal(steps, capacity, 5);
        const stored = [];
        let [at, left, longest] = [undefined, steps, 0];
        for (const { kind, slot, from, to } of moves) {
          if (kind === 'restore') at = slot === undefined ? 0 : stored[slot];
          else if (kind === 'store') stored[slot] = at;
          else {
            expect([from, kind === 'reverse' ? to : left]).to.deep.equal([at, left]);
            if (kind === 'reverse') [left, longest] = [from, Math.max(longest, to - from)];
            at = kind === 'reverse' ? undefined : to;
          }
        }
        expect(left).to.equal(0);
        expect(longest + (longest < steps ? 5 * (stored.length + 1) : 0)).to.be.at.most(capacity);
        if (capacity >= 5 + 2 * Math.sqrt(5 * steps)) expect(runs).to.be.below(2);
      }),
    );
  });

  it('has the gradient of the smoothed total variation, which is the length of an edge', () => {
    const grid = new Grid({ shape: [5, 4], spacing: [1, 2] });
    const [values, direction] = [noise(20, 1), noise(20, 2)];
    const at = (step) =>
      smoothedVariation(
        grid,
        values.map((value, node) => value + step * direction[node]),
        0.01,
      );
    expect(dot(at(0).gradient, direction)).to.be.closeTo((at(1e-6).value - at(-1e-6).value) / 2e-6, 1e-7);
    expect(
      smoothedVariation(
        grid,
        values.map((_, node) => (node < 8 ? 0 : 3)),
        1e-20,
      ).value,
    ).to.be.closeTo(12, 1e-8);
  });

  it('tells a misfit that has levelled, risen or fallen from the scatter among subsets', () => {
    const course = (slope, scatter) =>
      Array.from({ length: 10 }, (_, nth) => 1 + slope * nth + scatter * (nth % 2));
    expect(
      [course(0, 0.001), course(-0.01, 0.001), course(0, 0.3)].map((own) => hasLevelled(own, 10, 0.02)),
    ).to.deep.equal([true, false, false]);
    expect([course(-0.04, 0.01), course(-0.005, 0), course(-0.01, 0.3)].map(isFalling)).to.deep.equal([
      true,
      false,
      false,
    ]);
    expect([course(0.02, 0.01), course(0.005, 0.3), course(-0.02, 0)].map(hasRisen)).to.deep.equal([
      true,
      false,
      false,
    ]);
  });
});
