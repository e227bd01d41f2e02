// `raybeam compare MODEL`: whether rays can be trusted in a model at a frequency.
import { basename } from 'node:path';
import { type Agreement, compareMethods } from '../../compare/index.js';
import {
  checkExtension,
  type Model,
  mapsSidecarText,
  npyHeader,
  openRayModel,
  openWaveModel,
} from '../../src/datasets/index.js';
import { badArgument, type Point, RaybeamError, show } from '../../src/index.js';
import { type InputFiles, type OutputFiles, withInputFiles, withOutputFiles } from '../../src/node/index.js';
import { checkSlice, finishPlot, startPlot } from '../figures.js';
import { withProgress } from '../progress.js';
import { fileOptionsOf, gridSummary, refuseFlags, report, type SharedFlags } from '../report.js';
import { appendValues } from '../wave/outputs.js';
import { agreementFigure } from './model-figure.js';

export interface AgreementFlags extends SharedFlags {
  source?: number[][];
  frequency?: number;
  tolerance?: number;
  bounces?: number;
  smooth?: number | number[];
  out?: string;
  slice?: number[];
  threads?: number;
}

/** In the order of the file. */
const MAPS = ['rays', 'beams', 'table', 'arrivals'] as const;

/** An anisotropic model has no full wave, but its table and its rays can be compared. */
async function readModel(flags: AgreementFlags, path: string, { open }: InputFiles): Promise<Model> {
  const given = [path, open, fileOptionsOf(flags), { smooth: flags.smooth }] as const;
  try {
    return await openWaveModel(...given);
  } catch (error) {
    if (!(error instanceof RaybeamError && error.code === 'unsupported')) throw error;
    const model = await openRayModel(...given);
    if (model.medium.kind !== 'anisotropic') throw error;
    return model as Model;
  }
}

/** A map that was skipped is all NaN, so that each keeps its place. */
function writeMaps(
  outputs: OutputFiles,
  path: string,
  { grid, maps, tolerance }: Agreement,
  { lengthUnit }: Model,
  { source, frequency }: { source: Point; frequency: number },
): void {
  const sources = [{ name: '0', position: source }];
  outputs.append(`${path}.json`, mapsSidecarText(grid, lengthUnit, MAPS, { frequency, tolerance, sources }));
  outputs.append(path, npyHeader([MAPS.length, ...grid.shape], 'float32'));
  for (const name of MAPS)
    appendValues(outputs, path, maps[name] ?? new Float32Array(grid.size).fill(Number.NaN));
}

export async function runModel(flags: AgreementFlags, path: string): Promise<void> {
  const started = performance.now();
  const { frequency, tolerance, bounces, threads, out, plot } = flags;
  if (flags.source?.length !== 1 || frequency === undefined)
    throw badArgument('To compare the methods on a model, give one --source and a --frequency.');
  if (plot === undefined) refuseFlags(flags, ['slice'], 'without --plot');
  const [source] = flags.source;
  const { model, paths } = await withInputFiles(async (files) => ({
    model: await readModel(flags, path, files),
    paths: files.paths,
  }));
  checkSlice(model.medium.grid, flags.slice);
  let found!: Agreement;
  const files = await withProgress(
    (progress) =>
      withOutputFiles(paths, async (outputs) => {
        if (plot !== undefined) startPlot(outputs, plot);
        if (out !== undefined) checkExtension(out, ['.npy']);
        for (const name of out === undefined ? [] : [`${out}.json`, out]) outputs.create(name);
        found = await compareMethods(model.medium, {
          source,
          frequency,
          tolerance,
          bounces,
          threads,
          ...progress,
        });
        if (out !== undefined) writeMaps(outputs, out, found, model, { source, frequency });
        if (plot === undefined) return;
        const overlays = { lengthUnit: model.lengthUnit, sources: [source], slice: flags.slice ?? source };
        await finishPlot(
          outputs,
          plot,
          agreementFigure(`${basename(path)} at ${show(frequency)} Hz`, found, overlays),
        );
      }),
    '%',
  );
  const { trust, verdict, shares } = found;
  if (!flags.json) console.log(`${verdict.join('\n')}\n`);
  report(flags, {
    ...(flags.json && { trust, verdict, shares, source, frequency, tolerance: found.tolerance }),
    model: path,
    grid: gridSummary(model.medium.grid),
    units: { length: model.lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    maps: gridSummary(found.grid),
    wave: found.wave?.method,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes: [...model.notes, ...found.notes],
  });
}
