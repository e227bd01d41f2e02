import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { invertByBornSeries } from 'raybeam/inverse';
import { steadyField } from 'raybeam/waves';
import { Scattering } from '../../dist/inverse/waveform/born-series/scattering.js';
import { checkSteadySurvey } from '../../dist/inverse/waveform/steady-survey.js';
import { withScatteringSeries } from '../../dist/waves/index.js';
import { cylinderSurvey, denseLoader, layerTrial, ring, sphereSurvey } from '../support/born-series.js';
import { below, sameBytes } from '../support/checks.js';
import { add, asParts, cis, H, mul, onNodes } from '../support/wave-truths.js';
import { noise, relativeError } from '../support/waves.js';

const dot = (a, b) => a.reduce((total, value, at) => total + value * b[at], 0);

/** Gives `work` the forward model, through the series. */
async function throughSeries(grid, survey, settings, work) {
  const { layerWavelengths = 1.25, tolerance = 1e-3, precision } = settings;
  const plan = { grid, speed: 1, frequencies: [1], layerWavelengths, tolerance };
  const { result } = await withScatteringSeries(plan, { precision, threads: 1 }, async (load) => ({
    result: await work(new Scattering({ grid, speed: 1 }, checkSteadySurvey(grid, survey), load)),
    notes: [],
  }));
  return result;
}

describe('the gradient by reciprocity (L1)', () => {
  const grid = new Grid({ shape: [16, 16], spacing: 1 / 8, origin: -15 / 16 });
  const disc = (re, im) =>
    Float64Array.from(
      [re, im].flatMap((part) => [...onNodes(grid, (x, z) => (Math.hypot(x, z) < 0.75 ? part : 0))]),
    );
  const isInner = onNodes(grid, (x, z) => Number(Math.max(Math.abs(x), Math.abs(z)) < 0.9));
  const direction = Float64Array.from(noise(2 * grid.size), (value, at) => value * isInner[at % grid.size]);
  const [model, load] = [disc(0.2, 0.02), denseLoader(grid)];
  const layout = { frequencies: [1], planeWaves: [[1, 0]], receivers: ring(32, 3) };
  const denseFor = (survey) => new Scattering({ grid, speed: 1 }, checkSteadySurvey(grid, survey), load);
  let survey = {};

  before(async () => {
    const [k, truth] = [2 * Math.PI, disc(0.3, 0.05)];
    const nodes = Array.from({ length: grid.size }, (_, node) => grid.position(node));
    const potential = nodes.map((_, node) => ({
      re: k * k * truth[node],
      im: k * k * truth[grid.size + node],
    }));
    const wavenumbers = potential.map(({ re, im }) =>
      cis(Math.atan2(im, re + k * k) / 2, Math.hypot(im, re + k * k) ** 0.5),
    );
    const incident = nodes.map(([x]) => cis(k * x));
    const { re, im } = await load(
      0,
      asParts(wavenumbers),
    )(asParts(potential.map((v, node) => mul(v, incident[node]))));
    const sources = potential.map((v, node) => mul(v, add(incident[node], { re: re[node], im: im[node] })));
    const heardAt = ([a, b]) =>
      nodes.map(([x, z], node) => mul(sources[node], H(0, k * Math.hypot(x - a, z - b)))).reduce(add);
    survey = {
      ...layout,
      scattered: asParts(layout.receivers.map((point) => mul(cis(Math.PI / 2, 1 / 4 / 64), heardAt(point)))),
    };
  });

  async function errorOf(scattering) {
    const gradient = new Float64Array(model.length);
    await scattering.squares(model, scattering.whole, gradient);
    const halfAt = async (step) =>
      (await scattering.squares(
        model.map((value, at) => value + step * direction[at]),
        scattering.whole,
      )) / 2;
    return Math.abs((dot(gradient, direction) * 2e-4) / ((await halfAt(1e-4)) - (await halfAt(-1e-4))) - 1);
  }

  it('matches central differences with dense solves', async () => {
    below('L1 dense', await errorOf(denseFor(survey)), 1e-6);
  });

  it('matches them through the series', async () => {
    below(
      'L1 series',
      await throughSeries(grid, survey, { tolerance: 1e-8, precision: 'float64' }, errorOf),
      1e-3,
    );
  });
});

describe('the Born series behind thin layers', () => {
  async function errorOf(perWavelength, settings) {
    const { start, survey, contrast } = cylinderSurvey({ shots: 1, perWavelength });
    const size = Math.hypot(...survey.scattered.re, ...survey.scattered.im);
    return (
      Math.sqrt(
        await throughSeries(start.grid, survey, settings, (model) => model.squares(contrast, model.whole)),
      ) / size
    );
  }

  it('owes its accuracy to the shifts that cancel what wraps round', async () => {
    const { field } = await layerTrial('polynomial', 10);
    const [shifted, plain] = [await layerTrial('ramp', 1.25), await layerTrial('unshifted', 1.25)].map(
      (trial) => relativeError(trial.field, field),
    );
    below('with shifts', shifted, 0.02);
    below('over that without', shifted / plain, 0.25);
  });

  it("gives the cylinder's data to second order", async () => {
    const settings = { layerWavelengths: 8, tolerance: 1e-5 };
    const [coarse, fine] = [await errorOf(8, settings), await errorOf(16, settings)];
    below('at λ/8', coarse, 0.025);
    below('at λ/16', fine, coarse / 3.5);
    below('at λ/8 with the defaults', await errorOf(8, {}), 0.025);
  });
});

describe('invertByBornSeries', () => {
  async function expectImage(label, { start, survey, scoreOf }, index, options, gain) {
    const guess = await invertByBornSeries(start, survey, { threads: 1, ...options, iterations: 0 });
    const fit = await invertByBornSeries(start, survey, { threads: 1, ...options });
    below(`${label}: mean index`, Math.abs(scoreOf(fit).index - index), 0.004);
    below(
      `${label}: squared error over the guess's`,
      scoreOf(fit).squaredError / scoreOf(guess).squaredError,
      1 / gain,
    );
    below(`${label}: misfit`, fit.misfits.at(-1), 0.03);
    expect(fit.notes.filter((note) => !note.includes('still falling'))).to.eql([]);
    return guess;
  }

  it('finds a sphere', () => expectImage('sphere', sphereSurvey(), 1.15, { iterations: 15, subset: 4 }, 10));

  it('starts from traveltimes, with sources that are receivers and lie in the grid', async () => {
    const body = cylinderSurvey({
      radius: 1,
      index: 1.15,
      side: 4,
      shots: 16,
      from: 1.6,
      receivers: ring(32, 1.6),
      perWavelength: 6,
    });
    const guess = await expectImage(
      'traveltimes',
      body,
      1.15,
      { iterations: 16, firstGuess: 'traveltime' },
      10,
    );
    below('its start', Math.abs(body.scoreOf(guess).index - 1.15), 0.04);
  });

  it('says that it has skipped cycles, which a lower frequency cures', async () => {
    const shape = { radius: 1, index: 0.65, side: 2.6, shots: 8, perWavelength: 5, receivers: ring(32, 8) };
    const [high, both] = [[1], [1, 0.55]].map((frequencies) => cylinderSurvey({ ...shape, frequencies }));
    const options = { iterations: 20, subset: 4, threads: 1 };
    expect((await invertByBornSeries(high.start, high.survey, options)).notes.join()).to.include(
      'Add a lower frequency',
    );
    below(
      'cured',
      Math.abs(both.scoreOf(await invertByBornSeries(both.start, both.survey, options)).index - 0.65),
      0.02,
    );
  });

  it('tells speed from loss in SI units, on noisy data from a finer grid and another solver, on any threads', async () => {
    const [frequency, places] = [1e6, { fast: [1.2e-3, 0.6e-3], lossy: [-1e-3, -0.9e-3] }];
    const near =
      ([a, b], radius) =>
      (x, z) =>
        Number(Math.hypot(x - a, z - b) < radius);
    const [speedAt, lossAt] = [near(places.fast, 1.1e-3), near(places.lossy, 1.1e-3)];
    const loss = 0.04 / 1500;
    const medium = isotropic({
      grid: new Grid({ shape: [57, 57], spacing: 1.25e-4, origin: -3.5e-3 }),
      velocity: (x, z) => 1500 + 150 * speedAt(x, z),
      absorption: { coefficient: (x, z) => loss * lossAt(x, z), exponent: 1, dispersion: false },
    });
    const [planeWaves, receivers, values] = [ring(10), ring(32, 3.4e-3), []];
    for (const [a, b] of planeWaves) {
      const field = await steadyField(medium, {
        frequency,
        planeWave: [a, b],
        method: 'gmres',
        tolerance: 1e-4,
      });
      for (const [x, z] of receivers)
        values.push(add(field.at([x, z]), cis((2 * Math.PI * (a * x + b * z)) / 1.5e-3, -1)));
    }
    const { re, im } = asParts(values);
    const level = 0.05 * Math.sqrt((dot(re, re) + dot(im, im)) / 2 / dot(noise(320), noise(320)));
    const scattered = {
      re: re.map((value, at) => value + level * noise(320, 5)[at]),
      im: im.map((value, at) => value + level * noise(320, 9)[at]),
    };
    const grid = new Grid({ shape: [21, 25], spacing: [3e-4, 2.5e-4], origin: -3e-3 });
    const run = (options) =>
      invertByBornSeries(
        isotropic({ grid, velocity: 1500, density: 1000 }),
        { frequencies: [frequency], planeWaves, receivers, scattered },
        options,
      );
    const { medium: found, misfits } = await run({ iterations: 30, threads: 1 });
    const meanOf = (field, place) => {
      const weights = onNodes(grid, near(place, 0.7e-3));
      return dot(weights, field) / dot(weights, weights);
    };
    below('the fast disc, m/s', Math.abs(meanOf(found.velocity, places.fast) - 1650), 10);
    below('the lossy disc, m/s', Math.abs(meanOf(found.velocity, places.lossy) - 1500), 5);
    below('its loss', Math.abs(meanOf(found.absorption.coefficient, places.lossy) / loss - 1), 0.15);
    below("the fast disc's loss", meanOf(found.absorption.coefficient, places.fast) / loss, 0.1);
    below('the misfit', misfits.at(-1), 0.07);
    const [one, two] = [await run({ iterations: 1, threads: 1 }), await run({ iterations: 1, threads: 2 })];
    expect(two.device).to.equal('2 threads');
    expect(sameBytes(one.medium.velocity, two.medium.velocity)).to.equal(true);
  });
});
