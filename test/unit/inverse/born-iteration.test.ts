import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { dotTest, invertByBornIteration } from 'raybeam/inverse';
import { freedomOf } from '../../../dist/inverse/waveform/born-iterative/contrasts.js';
import { DomainOperator } from '../../../dist/inverse/waveform/born-iterative/domain.js';
import { Machine } from '../../../dist/inverse/waveform/born-iterative/machine.js';
import {
  discMedium,
  meanContrasts,
  ring,
  scatteringOf,
  square,
  surveyOf,
} from '../../support/born-iteration.js';
import { below, expectClose, expectRejection, randomStream, sameBytes } from '../../support/checks.js';
import { cis, H } from '../../support/wave-truths.js';

const SMALL = { radius: 0.35, first: [0.15, 0.08], second: 0.1 };
const grid = square(12, 0.1);
const water = isotropic({ grid, velocity: 1 });
const layout = { frequencies: [0.5, 1], sources: ring(7, 1.5), receivers: ring(9, 1.2, 0.3) };
const survey = surveyOf(SMALL, layout, 0.01);
const invert = (options = {}, given = survey, start = water) =>
  invertByBornIteration(start, given, { threads: 1, steps: [2, 5, 10], ...options });
const withData = (rule) => ({
  ...survey,
  scattered: Object.fromEntries(
    ['re', 'im'].map((part) => [part, survey.scattered[part].map((value, at) => rule(value, part, at))]),
  ),
});
/** Those that come before the first fit. */
const firstNotes = async (given, start = water) =>
  (await invert({ targetMisfit: 1, holdDensity: true, iterations: 1 }, given, start)).notes.join(' ');

describe("the Born iteration's operators", () => {
  for (const shape of [[9, 6], [4, 5, 3], [11]]) {
    const own = new Grid({ shape, spacing: 0.1 });
    const [free, random] = [freedomOf(own, [], false), randomStream(3)];
    const masked = (values) => Float64Array.from(free, (isFree, at) => isFree * values[at]);
    const contrasts = masked(Array.from(free, () => 0.6 * random() - 0.3));

    it(`pass the dot test of the domain on ${shape.join(' × ')} nodes`, async () => {
      const lattice = { shape, spacing: 0.1, wavenumbers: [3, 6] };
      const machine = new Machine(lattice, 1, 1);
      const [domain, size] = [new DomainOperator(lattice, machine), 2 * own.size];
      machine.setContrasts(contrasts);
      const [forward, adjoint] = ['forward', 'adjoint'].map(
        (name) => (field) => domain[name](1, field, new Float64Array(size)),
      );
      below('domain', await dotTest({ rows: size, columns: size, forward, adjoint }), 1e-5);
      expect(await dotTest({ rows: size, columns: size, forward, adjoint: forward })).to.be.above(1e-3);
    });

    it(`pass the dot test of the data on ${shape.join(' × ')} nodes`, async () => {
      const points = (count) => Array.from({ length: count }, () => shape.map(() => 2 * random() - 0.7));
      const scattering = await scatteringOf(own, {
        frequencies: [0.5, 1],
        sources: points(35),
        receivers: points(3),
      });
      await scattering.solve(contrasts);
      const operator = {
        rows: 2 * 2 * 35 * 3,
        columns: free.length,
        forward: (model) => scattering.forward(masked(model)),
        adjoint: async (data) => masked(await scattering.adjoint(data)),
      };
      below('data', await dotTest(operator), 1e-5);
    });
  }
});

describe('invertByBornIteration', () => {
  it('finds a small disc, and reports each iterate and its progress', async () => {
    const [iterates, progress] = [[], []];
    const fit = await invert({
      steps: [2, 5, 10, 20],
      leastChange: 0,
      onIterate: (iterate) => iterates.push(iterate),
      onProgress: ({ done, total }) => progress.push(done / total),
    });
    expectClose(meanContrasts(fit, 0.25), [0.15, 0.08, 0.1], 0.015);
    expect(fit.notes).to.eql([]);
    expect(iterates.map(({ iteration, misfit }) => [iteration, misfit])).to.eql(
      [...fit.misfits.entries()].slice(1),
    );
    expect(iterates.at(-1).medium.velocity).to.eql(fit.medium.velocity);
    expect([progress[0], progress.at(-1)]).to.eql([0, 1]);
    expect(progress).to.eql(progress.toSorted((a, b) => a - b));
    const again = await invert({ targetMisfit: 1, holdDensity: true }, survey, fit.medium);
    expectClose(again.misfits, [fit.mediumMisfit], 1e-5);
  });

  it("gives a slab's echo in 1-D", async () => {
    // A quarter of a wavelength thick, so its echo is (Z² − 1)/(Z² + 1) at its face.
    const [speed, density, half] = [1.2, 1.1, 0.15];
    const within = (value) => (x) => (Math.abs(x) < half ? value : 1);
    const line = new Grid({ shape: [40], spacing: 0.01, origin: -0.195 });
    const squared = (speed * density) ** 2;
    const { re, im } = cis(2 * Math.PI * (1 - 2 * half), (squared - 1) / (squared + 1));
    const echo = {
      frequencies: [1],
      planeWaves: [[1]],
      receivers: [[-1]],
      scattered: { re: [re], im: [im] },
    };
    const start = isotropic({ grid: line, velocity: within(speed), density: within(density) });
    below('slab', (await invert({ targetMisfit: 1 }, echo, start)).misfits[0], 0.005);
  });

  it('resumes to the same bits', async () => {
    const states = [];
    const whole = await invert({ onIterate: ({ state }) => states.push(state) });
    const rest = await invert({ resume: states[1] });
    expect(sameBytes(rest.medium.velocity, whole.medium.velocity)).to.equal(true);
    expect([rest.misfits, rest.notes, rest.density]).to.eql([whole.misfits, whole.notes, whole.density]);
    await expectRejection(
      invert(
        { resume: states[1] },
        withData((value) => value / 2),
      ),
      'invalid-argument',
      'another survey',
    );
  });

  it('gives the same image in metres and hertz', async () => {
    const [length, speed] = [1e-3, 1500];
    const start = isotropic({ grid: square(12, 0.1 * length), velocity: speed, density: 1000 });
    const [sources, receivers] = [layout.sources, layout.receivers].map((points) =>
      points.map((point) => point.map((value) => value * length)),
    );
    const frequencies = layout.frequencies.map((frequency) => (frequency * speed) / length);
    const [plain, fit] = [
      await invert(),
      await invert({}, { ...survey, sources, receivers, frequencies }, start),
    ];
    expectClose(
      fit.medium.velocity.map((value) => value / speed),
      plain.medium.velocity,
      1e-4,
    );
    expectClose(
      fit.density.map((value) => value / 1000),
      plain.density,
      1e-4,
    );
    expectClose(
      fit.absorption.map((value) => value * speed),
      plain.absorption,
      1e-4,
    );
  });

  it("holds the start's density, and then finds the rest from one frequency", async () => {
    const single = surveyOf(SMALL, { ...layout, frequencies: [1] });
    const { density } = discMedium(grid, SMALL);
    const start = isotropic({ grid, velocity: 1, density: density.values });
    const fit = await invert({ holdDensity: true, leastChange: 0 }, single, start);
    expectClose(fit.density, density.values, 1e-6);
    expectClose(meanContrasts(fit, 0.25), [0.15, 0.08, 0.1], 0.015);
    expect(fit.notes).to.eql([]);
    expect((await invert({ iterations: 1 }, single)).notes.join(' '))
      .to.include('too narrow')
      .and.include('more iterations');
  });

  it('stops at its target, and on a signal', async () => {
    const { misfits } = await invert({ targetMisfit: 0.6, holdDensity: true });
    expect(misfits).to.have.length(2);
    const controller = new AbortController();
    await expectRejection(
      invert({ signal: controller.signal, onIterate: () => controller.abort() }),
      'cancelled',
    );
  });

  it('notes data and grids that do not match', async () => {
    const whole = withData((value, part, at) => {
      const [source, receiver] = [layout.sources[Math.floor(at / 9) % 7], layout.receivers[at % 9]];
      const { re, im } = H(
        0,
        2 *
          Math.PI *
          layout.frequencies[Math.floor(at / 63)] *
          Math.hypot(source[0] - receiver[0], source[1] - receiver[1]),
      );
      return value + (part === 're' ? -im : re) / 4;
    });
    expect(await firstNotes(whole)).to.include('whole pressure');
    expect(await firstNotes(withData((value, part) => (part === 'im' ? -value : value)))).to.include(
      'change the sign',
    );
    expect(await firstNotes(withData((value) => 200 * value))).to.include("sources' strength");
    expect(await firstNotes({ ...survey, frequencies: [1, 2] })).to.include('only 5 cells');
    expect(await firstNotes({ ...survey, frequencies: [5e-4, 1e-3] })).to.include('same units');
    for (const factor of [1e-3, 1e3]) {
      const moved = {
        ...withData((value) => value / 1e3),
        sources: ring(7, factor),
        receivers: ring(9, factor),
      };
      expect(await firstNotes(moved)).to.include("in the grid's unit");
    }
  });

  it('refuses bad input', async () => {
    const from = (properties) => invert({}, survey, isotropic({ grid, velocity: 1, ...properties }));
    const cases = [
      [() => invert({ step: 3 }), 'unknown-option', 'step'],
      [() => invert({ steps: 3 }), 'invalid-argument', 'list of counts'],
      [() => invert({ steps: [2, 0] }), 'invalid-argument', 'steps[1]'],
      [() => invert({ tolerance: 1e-9 }), 'invalid-argument', 'tolerance'],
      [() => invert({ holdDensity: 'yes' }), 'invalid-argument', 'holdDensity'],
      [() => invert({ resume: {} }), 'invalid-argument', 'no contrasts'],
      [() => invert({}, { ...survey, frequencies: [5e5, 1e6] }), 'invalid-argument', 'same units'],
      [
        () =>
          invert(
            {},
            withData((value) => 1e6 * value),
          ),
        'invalid-argument',
        "sources' strength",
      ],
      [() => from({ velocity: (x) => 2 + x }), 'invalid-medium', 'speed varies along its edges'],
      [() => from({ density: (x) => 2 + x }), 'invalid-medium', 'density varies along its edges'],
      [() => from({ q: 50 }), 'unsupported', 'loss on its edges'],
      [() => from({ grid: new Grid({ shape: [9, 9], spacing: [0.1, 0.05] }) }), 'unsupported', 'one spacing'],
      [() => from({ grid: square(2, 0.1) }), 'invalid-argument', '3 nodes'],
    ];
    for (const [action, code, part] of cases) await expectRejection(action(), code, part);
  });
});
