import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { allArrivalGradient, dotTest, invertAllArrivals } from 'raybeam/inverse';
import {
  errorsOf,
  fanPicks,
  GAUSSIANS,
  mediumOf,
  surveyOf,
  WAVEGUIDE,
  weightedSurvey,
} from '../../../bench/paraxial-rays.js';
import { coefficientsOf, gradientFrom } from '../../../dist/inverse/liouville/coefficients.js';
import { PhaseMisfit } from '../../../dist/inverse/liouville/misfit.js';
import { PhaseGrid } from '../../../dist/inverse/liouville/phase-grid.js';
import { smoothedDelta } from '../../../dist/inverse/liouville/smoothed-delta.js';
import { observedSurvey } from '../../../dist/inverse/liouville/survey.js';
import { Transport } from '../../../dist/inverse/liouville/transport.js';
import { along, bump, errorsInC1, gapOf, guide, offGuide, wave } from '../../support/all-arrivals.js';
import { below, expectRefusal, expectRejection } from '../../support/checks.js';

describe("Liouville's equation and its adjoint", () => {
  const medium = mediumOf(13, (x, z) => GAUSSIANS(x - 0.3, z)[0]);
  const { grid } = medium;
  const coefficients = coefficientsOf(grid, Float64Array.from(medium.velocity, Math.log));
  const zeros = () => new Float64Array(grid.size);

  for (const [angles, hasInflow] of [
    [9, false],
    [10, true],
    [11, false],
    [12, true],
  ]) {
    it(`pass the dot test with linear weights, ${angles} angles and ${hasInflow ? 'known' : 'unknown'} inflow`, async () => {
      const phase = new PhaseGrid(grid, angles, 0.5);
      const transport = new Transport(phase, 1e9);
      const nodes = Array.from({ length: 13 * angles }, (_, nth) =>
        phase.nodeAt(Math.floor(nth / angles), nth % angles),
      );
      const ports = hasInflow ? new Float64Array(13 * phase.ports.length) : undefined;
      const padded = (values) => {
        const field = new Float64Array(phase.fieldSize);
        for (const [nth, node] of nodes.entries()) field[node] = values[nth];
        return field;
      };
      transport.setModel(coefficients);
      const gap = await dotTest({
        rows: nodes.length,
        columns: nodes.length,
        forward(top) {
          transport.fieldAt(0).set(padded(top));
          transport.descend({ byTangent: 0, bySlowness: 0, inflow: ports });
          return nodes.map((node) => transport.fieldAt(12)[node]);
        },
        adjoint(bottom) {
          const top = transport.ascend(padded(bottom), ports, {
            slopeX: zeros(),
            slopeZ: zeros(),
            slowness: zeros(),
          });
          return nodes.map((node) => top[node]);
        },
      });
      below('dot test in float32', gap, 1e-5);
    });
  }

  it('take slopes whose transpose passes the dot test', async () => {
    const gap = await dotTest({
      rows: 2 * grid.size,
      columns: grid.size,
      forward(model) {
        const { slopeX, slopeZ } = coefficientsOf(grid, model);
        return [...slopeX, ...slopeZ];
      },
      adjoint: (data) =>
        gradientFrom(grid, coefficients, {
          slopeX: data.slice(0, grid.size),
          slopeZ: data.slice(grid.size),
          slowness: zeros(),
        }),
    });
    below('dot test', gap, 1e-12);
  });

  it('read a parabola exactly through the smoothed delta, up to the ends', () => {
    const parabola = (at) => 1 + at - 0.3 * at * at;
    for (const at of [0, 0.2, 1, 4.37, 5, 8.9, 9]) {
      const { first, weights } = smoothedDelta(at, 10);
      expect(weights.reduce((sum, weight, nth) => sum + weight * parabola(first + nth), 0)).to.be.closeTo(
        parabola(at),
        1e-10,
      );
    }
  });
});

describe('allArrivalGradient', () => {
  it('nears case C1 as the grid is refined', () => {
    const [coarse, fine] = [33, 65].map(errorsInC1);
    for (const nth of [0, 1]) below('C1 at 65²', fine[nth], Math.min(0.002, coarse[nth] / 4));
  });

  it("reproduces the waveguide's folded rays to second order or better", () => {
    const picks = fanPicks(WAVEGUIDE);
    const [coarse, fine] = [33, 65].map((nodes) => allArrivalGradient(mediumOf(nodes, guide), { picks }));
    below('source', fine.sourceRms, Math.min(1e-3, coarse.sourceRms / 4));
    below('time', fine.timeRms, Math.min(1e-3, coarse.timeRms / 4));
    expect(fine.notes).to.deep.equal([]);
  });

  it('matches differences of the misfit of picks, to second order', () => {
    const [coarse, fine] = [17, 33].map((nodes) => gapOf(nodes, offGuide, { picks: fanPicks(WAVEGUIDE) }));
    below('gap', fine, Math.min(0.01, coarse / 3));
  });

  it('matches differences of the misfit on all faces, where the weights are linear', () => {
    // Known inflow into a wrong model makes jumps, at which WENO's weights would hide a missing term.
    const { grid, velocity } = mediumOf(17, offGuide);
    const phase = new PhaseGrid(grid, 17, 0.6);
    const data = observedSurvey(surveyOf(WAVEGUIDE), true, phase);
    const misfit = new PhaseMisfit(new Transport(phase, 1e9), data, 1, 1);
    for (const change of [wave, bump]) {
      const [here, ahead, behind] = [0, 1e-3, -1e-3].map((step) =>
        misfit.evaluate(
          Float64Array.from(
            velocity,
            (speed, node) => Math.log(speed) + step * change(...grid.position(node)),
          ),
        ),
      );
      const ratio = (2e-3 * along(grid, here.gradient, change)) / (ahead.value - behind.value);
      below('gap', Math.abs(ratio - 1), 0.005);
    }
  });

  it('finds the angles of picks from the slopes of their branches', () => {
    // Two branches, out of order and unevenly spaced. The second is a copy that comes 0.1 later.
    const picks = ['early', 'late'].flatMap((branch, late) =>
      [0.3, 0.22, 0.25, 0.36, 0.4].map((receiver) => ({
        source: -0.4,
        receiver,
        time: Math.hypot(receiver + 0.4, 2) / 2 + 0.1 * late,
        branch,
        weight: late ? 1 : 3,
      })),
    );
    const { sourceRms, timeRms } = allArrivalGradient(
      mediumOf(17, () => 2),
      { picks },
    );
    below('source', sourceRms, 5e-4);
    expect(timeRms).to.be.closeTo(0.05, 1e-4);
  });

  it('says what share of the data comes in by a side', () => {
    const pick = { source: 0, receiver: 0.5, time: 2 };
    const picks = [
      { ...pick, angle: 0.2, weight: 3 },
      { ...pick, angle: -0.6 },
    ];
    const { strayShare, notes } = allArrivalGradient(
      mediumOf(17, () => 1),
      { picks },
    );
    expect(strayShare).to.equal(0.25);
    expect(notes[0]).to.include('25%');
  });

  it('refuses bad data', () => {
    const medium = mediumOf(9, () => 1);
    const pick = { source: 0, receiver: 0, time: 2, angle: 0 };
    const curve = (...times) => times.map((time, nth) => ({ source: 0, receiver: nth / 10, time }));
    const refusals = [
      [{}, 'invalid-argument', 'either picks or a survey'],
      [{ picks: [pick], survey: weightedSurvey }, 'invalid-argument', 'either'],
      [{ picks: [pick], allFaces: true }, 'invalid-argument', 'allFaces'],
      [{ picks: [pick], smoothing: 1 }, 'unknown-option', 'smoothing'],
      [{ picks: [pick], aperture: 60 }, 'invalid-argument', 'aperture'],
      [{ picks: [] }, 'invalid-argument', 'picks'],
      [{ picks: [pick, { ...pick, time: -1 }] }, 'invalid-argument', 'Pick 1', 'time'],
      [{ picks: [{ ...pick, receiver: 3 }] }, 'outside-grid', 'Pick 0', 'receiver'],
      [{ picks: [{ ...pick, angle: 20 }] }, 'invalid-argument', 'aperture'],
      [{ picks: [{ ...pick, weight: 0 }] }, 'invalid-argument', 'weight'],
      [{ picks: curve(2, 2) }, 'invalid-argument', '2 of the 3'],
      [{ picks: [...curve(2, 2), ...curve(3, 3)] }, 'invalid-argument', 'two picks'],
      [{ picks: curve(2, 2.2, 2.4) }, 'invalid-argument', 'sin θ = 2.00'],
      [{ survey: () => undefined }, 'invalid-argument', 'weight'],
      [{ survey: () => undefined, allFaces: true }, 'invalid-argument', 'every ray'],
      [{ survey: () => ({ source: Number.NaN, time: 1 }) }, 'invalid-argument', 'The survey at', 'source'],
      [{ survey: () => ({ source: 2, time: 1 }) }, 'invalid-argument', 'outside the model'],
    ];
    for (const [options, ...refusal] of refusals)
      expectRefusal(() => allArrivalGradient(medium, options), ...refusal);
    const run = (shape, options) => () =>
      allArrivalGradient(isotropic({ grid: new Grid({ shape, spacing: 1 }), velocity: 1 }), {
        picks: [pick],
        ...options,
      });
    expectRefusal(run([5, 5, 5]), 'unsupported', '3-D');
    expectRefusal(run([4, 9]), 'unsupported', '4 × 9');
    expectRefusal(run([500, 500], { angles: 4000 }), 'too-large', 'GB');
  });
});

describe('invertAllArrivals', () => {
  const picks = fanPicks(WAVEGUIDE);
  const options = { picks, start: 'edges', iterations: 15 };

  it('finds the waveguide from its edges and the picks of rays', async () => {
    const [medium, seen] = [mediumOf(21, guide), []];
    const start = await invertAllArrivals(medium, { ...options, iterations: 0 });
    const result = await invertAllArrivals(medium, { ...options, onProgress: ({ done }) => seen.push(done) });
    expect(errorsOf(start.medium, WAVEGUIDE).rms).to.be.above(0.25);
    below('rms', errorsOf(result.medium, WAVEGUIDE).rms, 0.05);
    below('misfit', result.misfit / start.misfit, 1e-3);
    expect(result.medium.velocity[10 * 21]).to.be.closeTo(0.5, 1e-12);
    expect(seen).to.deep.equal([...result.history.keys()]);
    expect(result.stop).to.equal('iterations');
    expect(result.notes.at(-1)).to.include('15 iterations');
  });

  it('gives the same model in any units', async () => {
    const [length, speed] = [1e-3, 1500];
    const grid = new Grid({ shape: [13, 13], spacing: length / 6, origin: [-length, 0] });
    const scaled = await invertAllArrivals(
      isotropic({ grid, velocity: (x) => speed * guide(x / length, 0) }),
      {
        ...options,
        iterations: 4,
        picks: picks.map(({ source, receiver, time, angle }) => ({
          source: length * source,
          receiver: length * receiver,
          time: (length * time) / speed,
          angle,
        })),
      },
    );
    const { medium } = await invertAllArrivals(mediumOf(13, guide), { ...options, iterations: 4 });
    for (const [node, value] of medium.velocity.entries())
      expect(scaled.medium.velocity[node] / (speed * value)).to.be.closeTo(1, 1e-3);
  });

  it('is cancelled by a timer, and refuses bad options', async () => {
    const run = (more) => invertAllArrivals(mediumOf(13, guide), { ...options, ...more });
    await expectRejection(run({ signal: AbortSignal.timeout(1) }), 'cancelled');
    await expectRejection(run({ start: 'top' }), 'invalid-argument', 'start');
    await expectRejection(run({ smoothing: 0.03 }), 'invalid-argument', 'sags');
  });
});
