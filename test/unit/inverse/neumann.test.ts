import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { neumannSeries, recordingTimes } from 'raybeam/inverse';
import { below, expectRefusal, expectRejection, randomStream } from '../../support/checks.js';
import {
  centred,
  cubeFaces,
  DISC_ERRORS,
  errorOf,
  NOTCHED,
  pointsAlong,
  pulse,
  shuffled,
} from '../../support/neumann.js';
import { ringOf } from '../../support/photoacoustics.js';
import { relativeError } from '../../support/waves.js';

const medium = isotropic({ grid: centred(28, 0.08), velocity: 1 });
const CROSSED = [
  [-1, -1],
  [1, 1],
  [1, -1],
  [-1, 1],
];

describe('neumannSeries', () => {
  const { survey: given, truth } = pulse(ringOf(32, 1), [0, 0], 0.2, 1.2, 0.03);
  const survey = { ...given, layer: 8 };
  const silence = (sensors, steps = 4) => ({
    sensors,
    timeStep: 1,
    data: sensors.map(() => new Float64Array(steps)),
    threads: 1,
  });

  it('has the error of the exact series after two terms', async () => {
    const image = await neumannSeries(medium, { ...survey, iterations: 2 });
    expect(errorOf(image, truth)).to.be.closeTo(DISC_ERRORS.get(1.2)[1], 0.0175);
    expect(image.residuals).to.have.length(2);
    expect(image.residuals[1]).to.be.below(0.7 * image.residuals[0]);
    expect(image.notes.join()).to.include('has not yet stalled');
    for (const [node, value] of image.pressure.entries())
      if (Math.hypot(...medium.grid.position(node)) > 1) expect(value).to.equal(0);
  });

  it('depends neither on the units nor on the order of the sensors, and reports progress', async () => {
    const data = survey.data.map((trace, nth) => trace.map((value) => value * (2 + survey.sensors[nth][0])));
    const plain = await neumannSeries(medium, { ...survey, data, iterations: 1 });
    const [order, shares] = [shuffled([...data.keys()]), []];
    const scaled = await neumannSeries(
      isotropic({ grid: centred(28, 8e-5), velocity: 1500, density: 1000 }),
      {
        ...survey,
        sensors: order.map((nth) => survey.sensors[nth].map((part) => part / 1000)),
        data: order.map((nth) => data[nth].map((value) => 1e-200 * value)),
        timeStep: 0.03 / 1.5e6,
        iterations: 1,
        onProgress: ({ done, total }) => shares.push(done / total),
      },
    );
    below(
      'image',
      relativeError(
        scaled.pressure.map((value) => 1e200 * value),
        plain.pressure,
      ),
      1e-6,
    );
    expect(scaled.residuals[0]).to.be.closeTo(plain.residuals[0], 1e-5);
    expect(shares).to.deep.equal(shares.toSorted((a, b) => a - b));
    expect([shares[0], shares.at(-1)]).to.deep.equal([0, 1]);
  });

  it('stops on noise, and doubts the sensors', async () => {
    const random = randomStream(1);
    const data = survey.data.map((trace) => trace.map(() => random() - 0.5));
    const { residuals, notes } = await neumannSeries(medium, { ...survey, data, iterations: 50 });
    expect(residuals.length).to.be.below(4);
    expect(notes.join())
      .to.include('residual stalled at')
      .and.include('check the speed')
      .and.include('too far apart');
  });

  it('notes a gap, and a recording that misses some edges', async () => {
    const outline = [
      [-1, -0.3],
      [1, -0.3],
      [1, 0.3],
      [-1, 0.3],
    ];
    const sensors = pointsAlong(outline, 0.1).slice(6);
    const { notes, pressure } = await neumannSeries(medium, {
      ...silence(sensors, 21),
      timeStep: 0.03,
      outline,
      layer: 4,
    });
    expect(notes.join()).to.include('a gap of 0.7').and.include('T1/2 = 1.04');
    expect(pressure.every((value) => value === 0)).to.equal(true);
  });

  it('can be cancelled while it works', async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 20 && controller.abort();
    await expectRejection(
      neumannSeries(medium, { ...survey, signal: controller.signal, onProgress }),
      'cancelled',
    );
  });

  it('refuses too short a recording, with the time that would do', async () => {
    const data = survey.data.map((trace) => trace.subarray(0, 21));
    await expectRejection(
      neumannSeries(medium, { ...survey, data }),
      'invalid-argument',
      'too short: it lasts 0.6',
      'T0 = 0.9',
      'T1/2 = 1 (35 samples)',
    );
  });

  it('refuses sensors that enclose nothing', async () => {
    const random = randomStream(2);
    for (const [sensors, fault] of [
      [ringOf(40, 1).map((_, nth) => [nth / 40, nth / 50]), 'along a line'],
      [ringOf(64, 1).slice(0, 17), 'a gap of 1.41'],
      [pointsAlong(NOTCHED, 0.1).filter(([x]) => Math.abs(x) === 1), 'gaps that add up to 4'],
      [ringOf(24, 1).slice(0, 4), 'a gap of 0.765'],
      [ringOf(2, 1), 'two places'],
      [ringOf(5, 0), 'one place'],
      [Array.from({ length: 150 }, () => [random(), random()]), 'one curve'],
    ])
      await expectRejection(
        neumannSeries(medium, silence(sensors)),
        'invalid-argument',
        'enclose nothing',
        fault,
      );
  });

  it('refuses a bad outline, and bad options', async () => {
    for (const [options, ...parts] of [
      [{ outline: CROSSED }, 'crosses itself at (0, 0)', 'points 0 and 2'],
      [{ outline: ringOf(40, 0.8) }, 'Sensor 0', '0.2 from the outline'],
      [{ outline: ringOf(2, 1) }, '3 different points'],
      [{ outline: 'ring' }, 'list of points'],
      [{ form: 'cloud' }, 'form must be'],
      [{ degree: 2 }, 'degree does nothing'],
      [{ form: 'mesh', degree: 4 }, 'degree must be'],
      [{ form: 'mesh', meshSize: 1e-4 }, 'meshSize must be'],
      [{ iterations: 0 }, 'iterations'],
      [{ timeStep: 3e4 }, 'Check the units'],
    ])
      await expectRejection(
        neumannSeries(medium, { ...survey, timeStep: 0.1, ...options }),
        'invalid-argument',
        ...parts,
      );
    await expectRejection(neumannSeries(medium, { ...survey, terms: 2 }), 'unknown-option', 'terms');
  });

  it('refuses a mesh that would not fit in memory', async () => {
    const fine = isotropic({ grid: centred(200, 0.011), velocity: 1 });
    const options = { ...survey, timeStep: 0.1, form: 'mesh', meshSize: 0.003 };
    await expectRejection(neumannSeries(fine, options), 'too-large', 'meshSize');
  });

  it('refuses in 3-D all but the grid form in a box', async () => {
    const [solid, faces] = [isotropic({ grid: centred(5, 0.5, 3), velocity: 1 }), cubeFaces([-0.6, 0, 0.6])];
    for (const [options, part] of [
      [silence(faces.slice(0, 9)), 'in the plane x = -1'],
      [silence(faces.slice(1)), 'the 8 on the face x = -1'],
      [silence([...faces, [0, 0.1, 0.2]]), 'sensor 54'],
      [{ ...silence(faces, 9), form: 'mesh' }, 'is for 2-D'],
      [{ ...silence(faces), outline: NOTCHED }, 'is for 2-D'],
    ])
      await expectRejection(neumannSeries(solid, options), 'unsupported', part);
  });
});

describe('recordingTimes', () => {
  it('gives the times of circular rays, where the speed is linear', () => {
    // With c = z, distances are hyperbolic, and this circle is a ball of radius artanh(1/2).
    const grid = new Grid({ shape: [45, 45], spacing: 0.05, origin: [-1.1, 0.88] });
    const { depth, longestRay } = recordingTimes(isotropic({ grid, velocity: (_, z) => z }), {
      outline: ringOf(90, 1, [0, 2]),
    });
    below('T0', Math.abs(depth / Math.atanh(0.5) - 1), 0.02);
    below('T1', Math.abs(longestRay / Math.atanh(0.5) / 2 - 1), 0.002);
  });

  it('finds rays that are trapped, and never meet the outline', () => {
    const velocity = (x, z) => 1 - 0.5 * Math.exp(-(((Math.hypot(x, z) - 0.5) / 0.2) ** 2));
    const { longestRay } = recordingTimes(isotropic({ grid: medium.grid, velocity }), {
      sensors: ringOf(32, 1),
    });
    expect(longestRay).to.equal(Number.POSITIVE_INFINITY);
  });

  it('needs an outline that does not cross itself', () => {
    expectRefusal(() => recordingTimes(medium, {}), 'invalid-argument', 'an outline or sensors');
    expectRefusal(() => recordingTimes(medium, { outline: CROSSED }), 'invalid-argument', 'crosses itself');
    expectRefusal(
      () => recordingTimes(medium, { outline: ringOf(9, 2) }),
      'outside-grid',
      "outline's point 0",
    );
  });
});
