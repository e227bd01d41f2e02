import { asSection, checkExtension, openDataset } from '../src/datasets/index.js';
import { DATASET_EXTENSIONS, saveDataset, withInputFiles, withOutputFiles } from '../src/node/index.js';
import { datasetFigure, finishPlot, startPlot } from './figures.js';
import { datasetSummary, fileOptionsOf, report, type SharedFlags } from './report.js';

export async function run(flags: SharedFlags, from: string, to: string): Promise<void> {
  const { plot } = flags;
  checkExtension(to, DATASET_EXTENSIONS);
  await withInputFiles(async (inputs) => {
    const stored = await openDataset(from, inputs.open, fileOptionsOf(flags));
    const dataset = flags.shape?.length === 3 ? stored : asSection(stored);
    const notes = [...dataset.notes];
    const files = await withOutputFiles(inputs.paths, async (outputs) => {
      if (plot !== undefined) startPlot(outputs, plot);
      notes.push(...saveDataset(dataset, to, outputs));
      if (plot !== undefined) await finishPlot(outputs, plot, datasetFigure(to, dataset));
    });
    report(flags, { file: from, ...datasetSummary(dataset), files, notes });
  });
}
