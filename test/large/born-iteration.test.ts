import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { invertByBornIteration } from 'raybeam/inverse';
import { steadyField } from 'raybeam/waves';
import {
  ballSurvey,
  DISC,
  discMedium,
  marchingSteps,
  meanContrasts,
  ring,
  ringSurvey,
  square,
  surveyOf,
  WIDE_BAND,
} from '../support/born-iteration.js';
import { below, expectClose } from '../support/checks.js';
import { add, asParts, cis, H, mul } from '../support/wave-truths.js';

const grid = square(32, 0.1);
const invert = (survey, options = {}, start = isotropic({ grid, velocity: 1 })) =>
  invertByBornIteration(start, survey, { threads: 1, ...options });
/** The misfit of the true medium. */
const forwardError = async (survey, medium) =>
  (await invert(survey, { targetMisfit: 1, holdDensity: true, tolerance: 1e-5 }, medium)).misfits[0];

function expectContrasts(label, fit, { radius, first, second }, limit) {
  const found = meanContrasts(fit, 0.7 * radius);
  for (const [part, truth] of [...first, second].entries())
    below(
      `${label}, ${['Re χ₁', 'Im χ₁', 'χ₂'][part]} = ${found[part].toFixed(4)}`,
      Math.abs(found[part] - truth),
      limit,
    );
}

describe('invertByBornIteration, against exact series', () => {
  it("gives the true medium's data over a wide band", async () => {
    below('forward', await forwardError(ringSurvey(WIDE_BAND, 0), discMedium(grid, DISC)), 0.025);
  });

  it("finds only χ₁ − χ₂ in the paper's band, and says so (M2)", async () => {
    const fit = await invert(ringSurvey([250, 260, 270]), { leastChange: 0 });
    const [first, , second] = meanContrasts(fit, 0.7);
    expect(fit.misfits).to.have.length(11);
    below('misfit', fit.misfits[10], 0.02);
    below(`Re χ₁ − χ₂ = ${first.toFixed(4)} − ${second.toFixed(4)}`, Math.abs(first - second - 0.05), 0.01);
    expect(fit.notes.join(' ')).to.include('too narrow to separate density');
  });

  it('tells by a trial that a somewhat wider band is too narrow too', async () => {
    const fit = await invert(ringSurvey([180, 270]), { iterations: 4 });
    expect(meanContrasts(fit, 0.7)[2]).to.be.below(0.05);
    expect(fit.notes.join(' ')).to.include("a trial with the object's shape");
  });

  it('has fields of second order', async () => {
    const survey = surveyOf(DISC, { frequencies: [1], sources: [[-3, 1]], receivers: ring(16, 4) });
    const errorAt = (cells) => forwardError(survey, discMedium(square(2.4 * cells, 1 / cells), DISC));
    const [coarse, fine] = [await errorAt(10), await errorAt(40)];
    below(`${coarse.toPrecision(2)} at 10 cells a wavelength, and at 40`, fine, coarse / 4 ** 1.8);
  });

  it('takes transceivers between the nodes of the grid, and plane waves', async () => {
    const frequencies = [0.15, 0.5, 1];
    const layouts = {
      inside: { frequencies, sources: ring(24, 1.35), receivers: ring(24, 1.35) },
      plane: { frequencies, planeWaves: ring(17, 1), receivers: ring(33, 3, 0.3) },
    };
    for (const [name, layout] of Object.entries(layouts))
      expectContrasts(name, await invert(surveyOf(DISC, layout, 0.03), { iterations: 5 }), DISC, 0.01);
  });

  it('agrees with steadyField for a source within an object that is off centre', async () => {
    const blob = (x, z) => Math.max(0, 1 - ((x - 0.2) / 0.8) ** 2 - ((z + 0.1) / 0.5) ** 2) ** 2;
    const on = (own) =>
      isotropic({
        grid: own,
        velocity: (x, z) => 1 + 0.1 * blob(x, z),
        density: (x, z) => 1 + 0.3 * blob(x, z),
      });
    const [source, receivers] = [[0.13, -0.04], ring(9, 1.1)];
    const field = await steadyField(on(square(61, 0.04)), {
      frequency: 1,
      sources: [{ position: source }],
      method: 'gmres',
    });
    const scattered = asParts(
      receivers.map(([x, z]) =>
        add(
          field.at([x, z]),
          mul({ re: 0, im: -0.25 }, H(0, 2 * Math.PI * Math.hypot(x - source[0], z - source[1]))),
        ),
      ),
    );
    const own = new Grid({ shape: [37, 27], spacing: 0.05, origin: [-0.7, -0.75] });
    below(
      'source within',
      await forwardError({ frequencies: [1], sources: [source], receivers, scattered }, on(own)),
      0.03,
    );
  });

  it('finds a ball in 3-D', async () => {
    const ball = { radius: 0.36, first: [0.15, 0], second: 0.1 };
    const spiral = (count, radius) =>
      Array.from({ length: count }, (_, nth) => {
        const z = (2 * nth + 1) / count - 1;
        const { re, im } = cis(2.4 * nth, Math.sqrt(1 - z * z));
        return [re, im, z].map((part) => radius * part);
      });
    const survey = ballSurvey(ball, {
      frequencies: [0.25, 1],
      planeWaves: spiral(10, 1),
      receivers: spiral(30, 1.5),
    });
    const start = isotropic({
      grid: new Grid({ shape: [12, 12, 12], spacing: 0.1, origin: -0.55 }),
      velocity: 1,
    });
    const fit = await invert(survey, { iterations: 5 }, start);
    // So small a ball is blurred, so it is the contrasts' integrals that must be right.
    const found = meanContrasts(fit, 9).map(
      (mean) => (mean * 1.2 ** 3) / ((4 / 3) * Math.PI * ball.radius ** 3),
    );
    expectClose(found, [0.15, 0, 0.1], 0.01);
    below('misfit', fit.misfits[5], 0.025);
  });

  it('notes an object that is too strong, and finds it by the remedy', async () => {
    const disc = { radius: 0.7, first: [-0.4, 0], second: 0 };
    const start = isotropic({ grid: square(20, 0.1), velocity: 1 });
    const at = (...frequencies) =>
      surveyOf(disc, { frequencies, sources: ring(16, 2), receivers: ring(16, 2) }, 0.03);
    const options = { holdDensity: true, iterations: 6 };
    const direct = await invert(at(1), options, start);
    expect(direct.notes.join(' ')).to.include('may skip cycles').and.include('misfit stays');
    expect(direct.misfits).to.eql(direct.misfits.toSorted((a, b) => b - a));
    const low = await invert(at(0.15, 0.3, 0.45), options, start);
    const fit = await invert(at(0.45, 1), options, low.medium);
    expect(fit.notes.join(' ')).not.to.include('may skip cycles');
    expectContrasts('strong', fit, disc, 0.03);
  });

  it("saves steps by earlier sources' fields, and gives the same data (Table II)", async () => {
    const [alone, marched] = [await marchingSteps(0.5, { earlierSources: 0 }), await marchingSteps(0.5, {})];
    const [without, using] = [alone, marched].map(({ steps }) => steps.slice(4).reduce((a, b) => a + b));
    below(`${using} steps over ${without}`, using / without, 0.5);
    expectClose(marched.heard, alone.heard, 1e-2 * Math.max(...alone.heard));
  });

  it('gives the same bits on two threads', async () => {
    const survey = surveyOf(DISC, {
      frequencies: [0.3, 0.6, 1],
      sources: ring(8, 4),
      receivers: ring(15, 3),
    });
    // The pause lets the worker start.
    const onIterate = ({ iteration }) =>
      new Promise((resolve) => setTimeout(resolve, iteration === 1 ? 700 : 0));
    const [one, two] = [
      await invert(survey, { iterations: 4 }),
      await invert(survey, { iterations: 4, threads: 2, onIterate }),
    ];
    expect([two.misfits, two.density, two.medium.velocity]).to.eql([
      one.misfits,
      one.density,
      one.medium.velocity,
    ]);
  });
});
