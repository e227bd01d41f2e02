// Prints the tables of docs/performance.md. Name parts to run only those: npm run bench -- marching
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchAllAgainstFirst, benchAllArrivals } from './all-arrivals.js';
import { benchAnisotropic } from './anisotropic.js';
import { benchBeams, benchHybrid, benchLoss } from './beams.js';
import { benchBornGuesses, benchBornImage, benchBornProduct } from './born-iteration.js';
import { benchBornSeriesInversion, benchThinLayers } from './born-series.js';
import { benchBreast } from './breast.js';
import { benchMemory, benchStartUp, benchThreads } from './command.js';
import { benchCurveletRidges, benchCurveletRidgesUpscaled, benchCurveletTransform } from './curvelets.js';
import { benchHamiltonGreen } from './hamilton-green.js';
import { benchMarching, benchScaling } from './marching.js';
import { benchMedia } from './media.js';
import { benchMethods, benchSurveySize } from './methods.js';
import { benchNeumannCost, benchNeumannErrors } from './neumann.js';
import { benchSharedSurvey, benchSharing } from './paraxial.js';
import { benchHiddenObstacles, benchPhaseSpace, benchPhaseSpaceMarmousi } from './phase-space.js';
import { benchProduction, benchStore } from './production.js';
import { benchRays } from './rays.js';
import { benchSegy } from './segy.js';
import { benchGradient, benchTomography } from './tomography.js';
import { benchRing, benchWaveformGradient, benchWaveformThreads } from './waveforms.js';
import { benchFft, benchGpu, benchGpuWork, benchPstd } from './waves.js';

const PARTS = new Map<string, (folder: string) => void | Promise<void>>([
  ['marching', benchMarching],
  ['scaling', benchScaling],
  ['production', benchProduction],
  ['store', benchStore],
  ['media', benchMedia],
  ['anisotropic', benchAnisotropic],
  ['methods', benchMethods],
  ['survey-size', benchSurveySize],
  ['rays', benchRays],
  ['sharing', benchSharing],
  ['shared-survey', benchSharedSurvey],
  ['gradient', benchGradient],
  ['tomography', benchTomography],
  ['all-arrivals', benchAllArrivals],
  ['all-against-first', benchAllAgainstFirst],
  ['phase-space', benchPhaseSpace],
  ['hidden-obstacles', benchHiddenObstacles],
  ['phase-space-marmousi', benchPhaseSpaceMarmousi],
  ['hamilton-green', benchHamiltonGreen],
  ['neumann-errors', benchNeumannErrors],
  ['neumann-cost', benchNeumannCost],
  ['curvelet-transform', benchCurveletTransform],
  ['curvelet-ridges', benchCurveletRidges],
  ['curvelet-ridges-upscaled', benchCurveletRidgesUpscaled],
  ['breast', benchBreast],
  ['waveform-gradient', benchWaveformGradient],
  ['waveform-threads', benchWaveformThreads],
  ['ring', benchRing],
  ['born-product', benchBornProduct],
  ['born-guesses', benchBornGuesses],
  ['born-image', benchBornImage],
  ['thin-layers', benchThinLayers],
  ['born-series-inversion', benchBornSeriesInversion],
  ['fft', benchFft],
  ['pstd', benchPstd],
  ['beams', benchBeams],
  ['hybrid', benchHybrid],
  ['loss', benchLoss],
  ['gpu-work', benchGpuWork],
  ['gpu', benchGpu],
  ['segy', benchSegy],
  ['memory', benchMemory],
  ['threads', benchThreads],
  ['start-up', benchStartUp],
]);

// The first needs a GPU, and the second three hours of one core.
const BY_NAME_ONLY = ['gpu', 'ring'];
const names =
  process.argv.length > 2
    ? process.argv.slice(2)
    : [...PARTS.keys()].filter((name) => !BY_NAME_ONLY.includes(name));
const folder = mkdtempSync(join(tmpdir(), 'raybeam-bench-'));
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
try {
  for (const name of names) {
    const part = PARTS.get(name);
    if (!part) throw new Error(`There is no part ${name}. There are ${[...PARTS.keys()].join(', ')}.`);
    await part(folder);
  }
} finally {
  rmSync(folder, { recursive: true });
}
