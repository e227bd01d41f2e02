import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { spatialImpulseResponse, transducerField } from 'raybeam/waves';
import { below, expectRejection } from '../../support/checks.js';
import { add, asParts, cis, mul, pulse, sampled, simpson, sizeOf } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

// The wavelength, the speed and the frequency are 1.
const [K, RADIUS, DENSITY] = [2 * Math.PI, 3, 2];
const mediumOf = (more, half = 5, spacing = 0.25, shape = 81) =>
  isotropic({
    grid: new Grid({
      shape: [1 + (2 * half) / spacing, 1 + (2 * half) / spacing, shape],
      spacing,
      origin: [-half, -half, 0],
    }),
    velocity: 1,
    density: DENSITY,
    ...more,
  });
const PISTON = { elements: [{ radius: RADIUS }], frequency: 1 };
const firstsOf = ({ spectra }, nth = 0) => ({
  re: spectra.map(({ re }) => re[nth]),
  im: spectra.map(({ im }) => im[nth]),
});
const AXIS = [1.3, 3, 4.4, 6, 9, 14.1, 20].map((z) => [0, 0, z]);

describe("a piston's linear field", () => {
  const LIMITS = { rayleigh: 1e-6, 'impulse-response': 1e-6, 'angular-spectrum': 1e-4, 'split-step': 5e-3 };
  for (const [method, limit] of Object.entries(LIMITS))
    it(`is the closed form on its axis by ${method}, in both baffles and with loss`, async () => {
      const receivers = AXIS.slice(method === 'split-step' ? 3 : 0);
      for (const [baffle, alpha] of [
        ['rigid', 0],
        ['soft', 0],
        ['rigid', 0.02],
      ]) {
        const medium = mediumOf(alpha ? { absorption: { coefficient: alpha / K ** 2, exponent: 2 } } : {});
        const field = await transducerField(medium, { ...PISTON, method, baffle, receivers });
        expect(field.notes).to.deep.equal([]);
        const waveAt = (distance, size) => cis(K * distance, size * Math.exp(-alpha * distance));
        const impedance =
          baffle === 'rigid' ? cis(-Math.atan(alpha / K), (DENSITY * K) / Math.hypot(K, alpha)) : cis(0);
        const truth = receivers.map(([, , z]) =>
          mul(
            impedance,
            add(
              waveAt(z, 1),
              waveAt(Math.hypot(z, RADIUS), baffle === 'rigid' ? -1 : -z / Math.hypot(z, RADIUS)),
            ),
          ),
        );
        below(`${method} ${baffle}`, relativeError(firstsOf(field), asParts(truth)), limit);
      }
    });

  it('is the parabolic closed form by KZK, at second order', async () => {
    const receivers = [9, 12, 16, 20].map((z) => [0, 0, z]);
    const truth = asParts(
      receivers.map(([, , z]) => add(cis(K * z, DENSITY), cis(K * (z + RADIUS ** 2 / (2 * z)), -DENSITY))),
    );
    const errors = [];
    for (const spacing of [0.25, 0.125])
      errors.push(
        relativeError(
          firstsOf(
            await transducerField(mediumOf({}, 5, spacing, 161), { ...PISTON, method: 'kzk', receivers }),
          ),
          truth,
        ),
      );
    below('kzk', errors[1], 0.01);
    expect(Math.log2(errors[0] / errors[1])).to.be.above(1.6);
  });

  it('is two pulses on its axis, and says if the window is too short for them', async () => {
    const drive = pulse(4, 1, 1.6);
    for (const method of ['rayleigh', 'impulse-response', 'angular-spectrum']) {
      const options = {
        method,
        elements: [{ radius: RADIUS }],
        pulse: drive,
        time: 11,
        receivers: [[0, 0, 4]],
      };
      const {
        traces: [trace],
        timeStep,
        notes,
      } = await transducerField(mediumOf({}), options);
      below(
        `pulse ${method}`,
        relativeError(
          trace,
          sampled(trace.length, timeStep, (t) => DENSITY * (drive(t) - drive(t - 1))),
        ),
        1e-4,
      );
      expect(notes).to.deep.equal([]);
    }
    const late = {
      method: 'rayleigh',
      elements: [{ radius: RADIUS, delay: 4 }],
      pulse: drive,
      time: 9,
      receivers: [[0, 0, 4]],
    };
    expect((await transducerField(mediumOf({}), late)).notes.join()).to.include('longer time');
  });
});

describe('an array of any shapes', () => {
  const elements = [
    { centre: [-2, 0.5], size: [1.5, 4], delay: 0.3 },
    { centre: [1.5, -1.5], radius: 1.2, weight: -0.5 },
    {
      outline: [
        [0, 1],
        [0, 3],
        [3, 3],
        [1, 2.5],
        [2, 1],
      ],
      delay: 0.1,
      weight: 2,
    },
  ];
  const receivers = [
    [0, 0, 3],
    [-2, 0.5, 2],
    [4.1, -3.3, 6],
    [1.5, 2, 11],
  ];

  it('has one field by all the linear methods', async () => {
    const fieldBy = async (method) =>
      firstsOf(await transducerField(mediumOf({}), { method, elements, frequency: 1, receivers }));
    const truth = await fieldBy('rayleigh');
    for (const [method, limit] of [
      ['impulse-response', 1e-5],
      ['angular-spectrum', 2e-4],
    ])
      below(`array ${method}`, relativeError(await fieldBy(method), truth), limit);
  });

  it('has an impulse response whose moment is its area', () => {
    // ∫ h 2πct dt is the weighted area.
    const medium = mediumOf({});
    const responseAt = (time) =>
      spatialImpulseResponse(medium, {
        elements: elements.map(({ delay, ...rest }) => rest),
        point: [0.5, 1.5, 2],
        times: [time],
      })[0];
    expect(simpson(2, 6, 2000, (time) => responseAt(time) * 2 * Math.PI * time)).to.be.closeTo(
      6 - 0.72 * Math.PI + 2 * 3.25,
      0.02,
    );
  });

  it('is in phase at the focus of a lens, and has maps that agree with its receivers', async () => {
    const [focus, medium] = [[1, 0.5, 8], mediumOf({}, 4, 0.25, 36)];
    const options = { ...PISTON, focus, receivers: [focus] };
    const {
      spectra: [{ re, im }],
      harmonics: [map],
      peak,
    } = await transducerField(medium, { ...options, maps: true });
    const sum = simpson(0, RADIUS, 40, (r) =>
      simpson(
        0,
        2 * Math.PI,
        40,
        (angle) => r / Math.hypot(r * Math.cos(angle) - 1, r * Math.sin(angle) - 0.5, 8),
      ),
    );
    expect(Math.hypot(re[0], im[0]) / (DENSITY * sum)).to.be.closeTo(1, 2e-3);
    const node = (20 * 33 + 18) * 36 + 32;
    expect(
      relativeError([map.re[node], map.im[node], peak[node]], [re[0], im[0], Math.hypot(re[0], im[0])]),
    ).to.be.below(1e-5);
  });
});

describe('a nonlinear beam (slow)', () => {
  it("has Fubini's harmonics before the waves of its rim arrive (slow)", async () => {
    // A long way from its edges, a wide piston's wave is plane. Its shock would form at z = 6.
    const [nonlinearity, height] = [4, DENSITY / (3 * K * 6)];
    const medium = mediumOf({ nonlinearity }, 12, 0.3, 11);
    const rings = sampled(12, 0.5, (extra) => extra).map((extra) => 6 + extra);
    const elements = Array.from(rings, (radius, nth) => ({
      radius,
      weight: Math.sin((Math.PI * (nth + 0.5)) / 12) ** 2 / 6,
    }));
    for (const method of ['split-step', 'kzk']) {
      const field = await transducerField(medium, {
        method,
        elements,
        frequency: 1,
        amplitude: height / DENSITY,
        harmonics: 8,
        receivers: [[0, 0, 3]],
      });
      const [{ re, im }] = field.spectra;
      expect(field.notes.join()).to.include('not accurate nearer');
      for (const [nth, truth] of [0.96907, 0.22981, 0.08129].entries())
        below(`Fubini ${method}`, Math.abs(sizeOf({ re: re[nth], im: im[nth] }) / height / truth - 1), 0.01);
    }
  });
});

describe('transducerField', () => {
  it('refuses what a method cannot do', async () => {
    const [linear, nonlinear] = [mediumOf({}), mediumOf({ nonlinearity: 5 })];
    for (const [medium, options, code, ...parts] of [
      [mediumOf({ velocity: (x) => 9 + x }), {}, 'unsupported', 'uniform'],
      [nonlinear, { method: 'rayleigh' }, 'unsupported', 'split-step'],
      [nonlinear, { method: 'incs' }, 'invalid-argument', 'spacing of 0.075'],
      [nonlinear, { amplitude: 0.3, receivers: [[0, 0, 1]] }, 'unstable', 'Give one of'],
      [linear, { method: 'rayleigh' }, 'invalid-argument', 'impulse-response'],
      [linear, { method: 'impulse-response', focus: [0, 0, 5] }, 'unknown-option', 'focus'],
      [linear, { frequency: 3 }, 'invalid-argument', 'under 2'],
      [linear, { time: 3 }, 'invalid-argument', 'either'],
      [linear, { elements: [{ radius: 6 }] }, 'invalid-argument', 'beyond the grid'],
      [linear, { elements: [{ radius: 1, size: [1, 1] }] }, 'invalid-argument', 'one of'],
    ])
      await expectRejection(transducerField(medium, { ...PISTON, ...options }), code, ...parts);
  });
});
