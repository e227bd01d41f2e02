// Full waves in public models.
import { expect } from 'chai';
import { firstArrivals, Grid, isotropic, propagate, ricker, steadyField } from 'raybeam';
import { readModel, readWaveModel } from 'raybeam/node';
import { below } from '../support/checks.js';
import { scratchFolder } from '../support/files.js';
import { dataFile } from '../support/outside.js';
import { relativeError } from '../support/waves.js';

describe('full waves', function () {
  this.timeout(400_000);
  const folder = scratchFolder();

  it('break in smooth Marmousi when the eikonal table says (heavy)', async () => {
    folder.summary(
      `convert ${dataFile('marmousi/marmsmooth.dat')} fine.npy --shape 384,122 --spacing 24 --window 3000,9192,0,2904 --resample 8`,
    );
    const { medium } = await readWaveModel(folder.path('fine.npy'));
    const [source, frequency] = [[6000, 0], 25];
    const receivers = [1000, 2000, 2880].flatMap((z) =>
      Array.from({ length: 26 }, (_, nth) => [3500 + 200 * nth, z]),
    );
    const table = firstArrivals(medium, { source });
    const breaksIn = async (model, points, time) => {
      const { traces, timeStep } = await propagate(model, {
        sources: [{ position: source, signal: ricker(frequency) }],
        receivers: points,
        time,
      });
      // The first time at 0.1% of the trace's peak.
      return traces.map((trace) => {
        const level = 1e-3 * trace.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
        return trace.findIndex((value) => Math.abs(value) > level) * timeStep;
      });
    };
    const water = isotropic({
      grid: new Grid({ shape: [101, 21], spacing: 8, origin: [6000, -80] }),
      velocity: 1500,
    });
    const onset = (await breaksIn(water, [[6750, 0]], 0.65))[0] - 0.5;
    const lags = (await breaksIn(medium, receivers, 1.9))
      .map((time, nth) => time - onset - table.at(receivers[nth]))
      .sort((a, b) => a - b);
    const sizes = lags.map(Math.abs).sort((a, b) => a - b);
    below('Marmousi, median lag', sizes[39], 2e-3);
    below('Marmousi, 90% of lags', sizes[70], 8e-3);
    below('Marmousi, earliest', -lags[0], 4e-3);
  });

  it('agree in the breast phantom by the Born series and by PSTD (heavy)', async () => {
    const { medium } = await readModel(dataFile('models/anastasio2D-TrueModel.h5'), {
      variable: 'data',
      spacing: 5e-4,
    });
    const options = { frequency: 4e5, sources: [{ position: [0.0121, 0.0953] }] };
    const [series, stepped] = [
      await steadyField(medium, options),
      await steadyField(medium, { ...options, method: 'pstd' }),
    ];
    expect(medium.maxVelocity - medium.minVelocity).to.be.above(150);
    below('breast', relativeError(stepped.pressure, series.pressure), 0.02);
  });

  it('scatter from salt, where the density varies, by the homotopy series as by GMRES (heavy)', async () => {
    // The paper's grid, with Gardner's densities and those of halite.
    const { medium: model } = await readModel(dataFile('models/SEGmodel2Dsalt.dat'), {
      spacing: 10,
      axes: 'zx',
    });
    const grid = new Grid({ shape: [139, 74], spacing: 10 });
    const velocity = (x, z) =>
      model.velocity[128 * Math.round((255 * x) / 1380) + Math.round((127 * z) / 730)];
    const medium = isotropic({
      grid,
      velocity,
      density: (x, z) => (velocity(x, z) > 4400 ? 2160 : 310 * velocity(x, z) ** 0.25),
    });
    const options = { frequency: 20, sources: [{ position: [690, 0] }] };
    const series = await steadyField(medium, { ...options, method: 'homotopy' });
    const krylov = await steadyField(medium, { ...options, method: 'gmres', tolerance: 1e-9 });
    below(`salt, terms (GMRES ${krylov.iterations})`, series.iterations, 46);
    below('salt', relativeError(series.pressure, krylov.pressure), 1e-5);
  });
});
