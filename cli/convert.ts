import {
  asSection,
  checkExtension,
  checkStorePath,
  type Dataset,
  openDataset,
  resampled,
  STORE_EXTENSION,
  smoothed,
  storeChunks,
  windowed,
} from '../src/datasets/index.js';
import { RaybeamError } from '../src/index.js';
import { DATASET_EXTENSIONS, saveDataset, withInputFiles, withOutputFiles } from '../src/node/index.js';
import { datasetFigure, finishPlot, startPlot } from './figures.js';
import { datasetSummary, fileOptionsOf, report, type SharedFlags } from './report.js';

interface ConvertFlags extends SharedFlags {
  window?: number[];
  smooth?: number | number[];
  resample?: number | number[];
  zeroIsVoid?: boolean;
  storeTolerance?: number;
}

function reshaped(whole: Dataset, flags: ConvertFlags): Dataset {
  const { window, smooth, resample, zeroIsVoid = whole.obstacles?.zeroIsVoid ?? false } = flags;
  if (flags.zeroIsVoid && smooth === undefined && resample === undefined) {
    throw new RaybeamError(
      'invalid-argument',
      '--zero-is-void does nothing here without --smooth or --resample.',
    );
  }
  if (whole.metadata.sources && (window ?? smooth ?? resample) !== undefined) {
    throw new RaybeamError(
      'invalid-argument',
      '--window, --smooth and --resample are for models, and this file holds tables.',
    );
  }
  let dataset = window ? windowed(whole, window) : whole;
  if (smooth !== undefined) dataset = smoothed(dataset, smooth, zeroIsVoid);
  return resample === undefined ? dataset : resampled(dataset, resample, zeroIsVoid);
}

export async function run(flags: ConvertFlags, from: string, to: string): Promise<void> {
  const { plot, storeTolerance } = flags;
  checkExtension(to, [...DATASET_EXTENSIONS, STORE_EXTENSION]);
  checkStorePath(to, storeTolerance);
  await withInputFiles(async (inputs) => {
    const stored = await openDataset(from, inputs.open, fileOptionsOf(flags));
    const dataset = reshaped(flags.shape?.length === 3 ? stored : asSection(stored), flags);
    const notes = [...dataset.notes];
    if (stored.obstacles?.topography !== undefined || stored.obstacles?.mask)
      notes.push("Only the speeds are written, without the medium's topography or mask.");
    const files = await withOutputFiles(inputs.paths, async (outputs) => {
      if (plot !== undefined) startPlot(outputs, plot);
      if (storeTolerance === undefined) notes.push(...saveDataset(dataset, to, outputs));
      else {
        outputs.create(to);
        for (const chunk of storeChunks(dataset, storeTolerance)) outputs.append(to, chunk);
      }
      if (plot !== undefined) await finishPlot(outputs, plot, datasetFigure(to, dataset));
    });
    report(flags, { file: from, ...datasetSummary(dataset), files, notes });
  });
}
