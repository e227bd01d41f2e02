import { expect } from 'chai';
import { Grid, isotropic, propagate, toneBurst } from 'raybeam';
import { invertWaveforms, waveformStart } from 'raybeam/inverse';
import { byAdjointWaves, derivativesAt } from '../../dist/compare/cases/inverse/waveforms/gradients.js';
import { below, expectRejection, sameBytes } from '../support/checks.js';
import {
  biasesOf,
  CELL,
  centredGrid,
  edgeWidthOf,
  ringOf,
  ringSurvey,
  SMALL_RING,
  tinyMedium,
  tinySurvey,
  waterOn,
} from '../support/ring-surveys.js';

describe('the gradients of a waveform misfit', () => {
  // The catalogue has F1 itself, in whose uniform medium a wrong transpose would pass.
  it('match central differences half way to the truth of F1', async () => {
    const derivatives = await derivativesAt(0.5);
    const errorsOf = async (approximate) =>
      (await byAdjointWaves(derivatives, approximate)).map((found, nth) =>
        Math.abs(found / derivatives.differences[nth] - 1),
      );
    const [ofSpeed, ofAbsorption] = await errorsOf(false);
    below('equation 13', ofSpeed, 1e-4);
    below('equation 14', (await errorsOf(true))[0], 5e-3);
    below('equation 18', ofAbsorption, 1e-3);
  });
});

describe('a ring round three tissues (a small copy of F2)', () => {
  const water = waterOn(centredGrid(SMALL_RING.nodes, CELL));
  let survey = {};
  before(async () => {
    survey = await ringSurvey(SMALL_RING);
  });

  it('gives their speeds and their absorptions from data on a finer grid', async () => {
    const start = await waveformStart(water, survey, { method: 'back-projection' });
    const { medium, misfits, notes } = await invertWaveforms(start.medium, survey, {
      layer: 10,
      subset: 2,
      sweeps: 1,
      threads: 1,
    });
    for (const { velocity, absorption } of biasesOf(medium, SMALL_RING, 0.001)) {
      below('speed', Math.abs(velocity), 0.006);
      below('absorption', Math.abs(absorption), 0.11);
    }
    below('edge', edgeWidthOf(medium, SMALL_RING), 0.0015 + 1e-12);
    below('misfit', misfits.at(-1), misfits[0] / 2);
    expect(notes.join()).not.to.match(/cycles|rose|bound/);
  });

  for (const method of ['tomography', 'back-projection'])
    it(`has each tissue on the right side of water in a start by ${method}`, async () => {
      const { medium } = await waveformStart(water, survey, { method, threads: 1 });
      const [body, fast] = biasesOf(medium, SMALL_RING, 0.001);
      below('the body, which is 2% under water', Math.abs(body.velocity), 0.01);
      below('the lesion, which is 6% over it', Math.abs(fast.velocity), 0.03);
      below("the body's absorption", Math.abs(body.absorption), 0.5);
    });
});

describe('first breaks', () => {
  it('are the times and the loss of a uniform medium, from its closed form in 3-D', async () => {
    const [speed, loss, pulse, timeStep, steps] = [1.04, 0.004, toneBurst(0.1, 3), 0.5, 220];
    const grid = new Grid({ shape: [21, 21, 21], spacing: 2 });
    const [sources, receivers] = [1, 39].map((x) =>
      Array.from({ length: 9 }, (_, nth) => [x, 5 + 15 * (nth % 3), 5.5 + 14 * Math.floor(nth / 3)]),
    );
    const offsets = sources.flatMap((source) =>
      receivers.map((receiver) => Math.hypot(...source.map((own, axis) => own - receiver[axis]))),
    );
    const data = offsets.flatMap((offset) =>
      Array.from(
        { length: steps },
        (_, step) =>
          (pulse(step * timeStep - offset / speed) * Math.exp(-loss * offset)) / (4 * Math.PI * offset),
      ),
    );
    const start = isotropic({
      grid,
      velocity: 1,
      absorption: { coefficient: 0, exponent: 0, dispersion: false },
    });
    const { picks, medium } = await waveformStart(
      start,
      { sources, receivers, pulse, timeStep, steps, data },
      { threads: 1 },
    );
    expect(picks.times).to.have.length(81);
    below(
      'times, in periods',
      0.1 * Math.max(...offsets.map((offset, pick) => Math.abs(picks.times[pick] - offset / speed))),
      1e-3,
    );
    below('speed', Math.abs(medium.velocity[grid.size >> 1] / speed - 1), 0.01);
    below('loss', Math.abs(medium.absorption.coefficient[grid.size >> 1] / loss - 1), 0.4);
  });
});

describe('a start that skips cycles', () => {
  const ring = { radius: 19, count: 12 };
  const slowed = (grid, share) =>
    isotropic({ grid, velocity: (x, z) => 1 - share * Math.exp(-(((x * x + z * z) / 13 ** 2) ** 2)) });
  const [grid, options] = [centredGrid(44, 1), { layer: 8, threads: 1, subset: 2, sweeps: 1 }];
  const middleOf = ({ velocity }) => velocity[22 * 44 + 22];
  let survey = {};
  before(async () => {
    const [stations, pulse, data] = [ringOf(ring), toneBurst(0.2, 2), []];
    for (const position of stations) {
      const clock = { timeStep: 0.2, steps: 330, layer: 10 };
      const { traces } = await propagate(slowed(centredGrid(60, 2 / 3), 0.13), {
        ...clock,
        receivers: stations,
        sources: [{ position, signal: pulse }],
      });
      data.push(...traces.flatMap((trace) => Array.from(trace.filter((_, step) => step % 2 === 0))));
    }
    survey = { sources: stations, receivers: stations, pulse, timeStep: 0.4, steps: 165, data };
  });

  it('is reported with the remedy, from the first iterate on', async () => {
    const early = [];
    const { medium, notes } = await invertWaveforms(slowed(grid, 0), survey, {
      ...options,
      bands: [Infinity],
      onIterate: (iterate) => early.push(...iterate.notes),
    });
    expect(early.join()).to.match(/start skips cycles.*lower --bands/);
    expect(notes.join()).to.include('still skip cycles');
    expect(middleOf(medium)).to.be.above(0.9);
  });

  it('is cured by the bands that are chosen by default', async () => {
    const { medium, notes, stages } = await invertWaveforms(slowed(grid, 0), survey, {
      ...options,
      sweeps: 2,
    });
    expect(stages[0].cutOff).to.be.below(0.2);
    expect(notes.join()).not.to.include('cycles');
    below('speed', Math.abs(middleOf(medium) / 0.87 - 1), 0.03);
  });
});

describe('the course of a waveform inversion', () => {
  const options = { layer: 4, sweeps: 3, subset: 2, threads: 1 };
  let [survey, whole, states] = [undefined, undefined, []];
  before(async () => {
    survey = await tinySurvey(tinyMedium(1));
    whole = await invertWaveforms(tinyMedium(0), survey, {
      ...options,
      onIterate: ({ state }) => states.push(state),
    });
  });
  const expectSame = ({ medium, misfits }) => {
    expect(sameBytes(medium.velocity, whole.medium.velocity)).to.equal(true);
    expect(sameBytes(medium.absorption.coefficient, whole.medium.absorption.coefficient)).to.equal(true);
    expect(misfits).to.deep.equal(whole.misfits);
  };

  it('goes on from any iterate to the same bytes', async () => {
    expect(states).to.have.length(6);
    for (const resume of states)
      expectSame(await invertWaveforms(tinyMedium(0), survey, { ...options, resume }));
  });

  it('does not depend on the threads, once they have started', async () => {
    const onIterate = ({ iteration }) =>
      iteration === 1 && new Promise((resolve) => setTimeout(resolve, 1500));
    expectSame(await invertWaveforms(tinyMedium(0), survey, { ...options, threads: 2, onIterate }));
  });

  it('changes only its region, and stops at a signal', async () => {
    const { medium } = await invertWaveforms(tinyMedium(0), survey, {
      ...options,
      region: (x) => Number(x < 8),
    });
    expect(
      [medium.velocity.slice(0, 128), medium.velocity.slice(128)].map((half) =>
        half.some((speed) => speed !== 1),
      ),
    ).to.deep.equal([true, false]);
    const controller = new AbortController();
    await expectRejection(
      invertWaveforms(tinyMedium(0), survey, {
        ...options,
        signal: controller.signal,
        onIterate: () => controller.abort(),
      }),
      'cancelled',
    );
  });

  it('says so when the misfit rises', async () => {
    const { notes } = await invertWaveforms(tinyMedium(0.9), survey, {
      ...options,
      properties: ['velocity'],
      sweeps: 8,
      tolerance: 0,
      totalVariation: 100,
    });
    expect(notes.join()).to.match(/misfit rose.*--total-variation/);
  });
});
