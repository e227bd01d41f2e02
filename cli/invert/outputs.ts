// The files of raybeam invert, all named after --out.
import type { PickFit } from '../../inverse/index.js';
import type { PickFile } from '../../inverse/node/index.js';
import {
  csvText,
  type Dataset,
  datasetOf,
  extensionOf,
  layoutFor,
  type Metadata,
  type Model,
} from '../../src/datasets/index.js';
import {
  axisNames,
  convertTime,
  distanceBetween,
  type IsotropicMedium,
  speedFactor,
  surfaceOf,
  withUnit,
} from '../../src/index.js';
import { OutputFiles, type Slot, saveDataset, writeSamples } from '../../src/node/index.js';

/** The model that was found, and what its picks say of it. */
export interface Outcome {
  readonly model: Model<IsotropicMedium>;
  readonly file: PickFile;
  readonly fit: PickFit;
}

export function stemOf(path: string): string {
  return path.slice(0, path.length - extensionOf(path).length);
}

/** A fit may take hours, so its outputs are tried once before it. */
export function rehearse(inputPaths: Iterable<string>, start: (outputs: OutputFiles) => void): void {
  const outputs = new OutputFiles(inputPaths);
  try {
    start(outputs);
  } finally {
    outputs.discard();
  }
}

export function pathsOf(out: string): Record<'residuals' | 'coverage' | 'topography' | 'checkpoint', string> {
  const stem = stemOf(out);
  return {
    residuals: `${stem}.residuals.csv`,
    coverage: `${stem}.coverage.npy`,
    topography: `${stem}.topography.csv`,
    checkpoint: `${out}.resume`,
  };
}

export function inPickUnit({ timeUnit = 's' }: PickFile, seconds: number): number {
  return convertTime(seconds, 's', timeUnit);
}

export function offsetOf({ model, file }: Outcome, pick: number): number {
  const { grid } = model.medium;
  const { stations, sources, receivers } = file.picks;
  return distanceBetween(grid, grid.locate(stations[sources[pick]]), grid.locate(stations[receivers[pick]]));
}

function metadataOf({ medium, lengthUnit, velocityUnit, projection }: Model): Metadata {
  const { spacing, origin, geographic, radius } = medium.grid;
  return {
    content: 'model',
    spacing,
    origin,
    geographic,
    radius,
    sampling: 'node',
    lengthUnit,
    velocityUnit,
    projection,
  };
}

/** In the model's own unit. Air has the speed of the ground beneath, so that any program can read it. */
export function speedsOf(model: Model): Dataset {
  const { grid, velocity } = model.medium;
  const [factor, nz] = [speedFactor(model), grid.shape[grid.dimensions - 1]];
  const values = Float32Array.from(velocity, (speed) => speed / factor);
  surfaceOf(model.medium)
    ?.airCounts(false)
    .forEach((air, column) => {
      values.fill(air < nz ? values[column * nz + air] : 0, column * nz, column * nz + air);
    });
  const array = {
    format: 'fit',
    sizes: grid.shape,
    axes: axisNames(grid.dimensions).join(''),
    precision: 'float32',
    notes: [],
  } as const;
  return datasetOf(
    { ...array, metadata: metadataOf(model), read: (first, count) => values.subarray(first, first + count) },
    {},
  );
}

/** Starts a file for some other quantity on the model's nodes. */
export function startValues(outputs: OutputFiles, path: string, model: Model): Slot {
  const metadata: Metadata = { ...metadataOf(model), content: 'other', velocityUnit: undefined };
  return outputs.createAll(layoutFor(path, model.medium.grid.shape, metadata, 'float32'))[0];
}

function* residualRows(outcome: Outcome): Generator<string> {
  const { file, fit, model } = outcome;
  const { sources, receivers, times } = file.picks;
  const timed = ['time', 'error', 'predicted', 'residual'].map((title) =>
    file.timeUnit === 's' ? title : withUnit(title, file.timeUnit),
  );
  yield `source,receiver,${timed},${withUnit('offset', model.lengthUnit)},fitted\n`;
  for (let pick = 0; pick < times.length; pick++) {
    const names = [sources[pick], receivers[pick]].map((station) => csvText(file.names[station]));
    const values = [times[pick], fit.errors[pick], fit.times[pick], times[pick] - fit.times[pick]];
    yield `${names},${values.map((value) => Number(inPickUnit(file, value).toPrecision(15)))},${offsetOf(outcome, pick)},${1 - fit.heldBack[pick]}\n`;
  }
}

function* topographyRows(
  { medium: { grid }, lengthUnit }: Model,
  topography: ArrayLike<number>,
): Generator<string> {
  const z = grid.dimensions - 1;
  yield `${axisNames(grid.dimensions).map((name, axis) => withUnit(name, grid.geographic && axis < z ? 'deg' : lengthUnit))}\n`;
  for (let column = 0; column < topography.length; column++)
    yield `${grid.position(column * grid.shape[z]).with(z, topography[column])}\n`;
}

/** Starts every file, with the model that is given. Returns notes, and what fills in the rest. */
export function startOutputs(
  outputs: OutputFiles,
  out: string,
  model: Model,
): { notes: string[]; finish(outcome: Outcome): void } {
  const paths = pathsOf(out);
  const notes = saveDataset(speedsOf(model), out, outputs);
  const slot = startValues(outputs, paths.coverage, model);
  outputs.create(paths.residuals);
  if (model.medium.topography) {
    outputs.create(paths.topography);
    outputs.appendAll(paths.topography, topographyRows(model, model.medium.topography));
    notes.push(`The model lies under a surface. Give other commands --topography ${paths.topography}.`);
  }
  return {
    notes,
    finish(outcome) {
      writeSamples(slot, Float32Array.from(outcome.fit.coverage));
      outputs.appendAll(paths.residuals, residualRows(outcome));
    },
  };
}
