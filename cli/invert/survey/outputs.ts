// The files of a waveform inversion, all named after --out.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Picks } from '../../../inverse/index.js';
import { jsonLines, type Model } from '../../../src/datasets/index.js';
import {
  badArgument,
  coefficientOfDecibel,
  convertLength,
  type IsotropicMedium,
} from '../../../src/index.js';
import { type OutputFiles, saveDataset, writeSamples } from '../../../src/node/index.js';
import { type Field, fieldAt } from '../../../waves/index.js';
import { speedsOf, startValues, stemOf } from '../outputs.js';

type FluidModel = Model<IsotropicMedium>;

const ITERATE_NAME = /^\d{4,}\.(((absorption|density)\.)?npy(\.json)?|medium\.json)$/;

export interface Property {
  readonly name: 'absorption' | 'density';
  readonly values: Float32Array;
  readonly unit?: string;
}

/** Those beside the speed. An absorption is in decibels where the lengths have a unit. */
export function propertiesOf({ medium: { grid, absorption, density }, lengthUnit }: FluidModel): Property[] {
  const valuesOf = (field: Field, factor = 1): Float32Array =>
    new Float32Array(grid.size).map((_, node) => factor * fieldAt(field, node));
  const properties: Property[] = [];
  if (absorption) {
    const { coefficient, exponent } = absorption;
    const factor = lengthUnit ? 1 / (coefficientOfDecibel(exponent) * convertLength(1, lengthUnit, 'm')) : 1;
    const power = exponent === 1 ? '' : `^${exponent}`;
    const unit = lengthUnit ? `dB/(MHz${power} cm)` : `Np/(length (rad/s)${power})`;
    properties.push({ name: 'absorption', values: valuesOf(coefficient, factor), unit });
  }
  if (density !== undefined)
    properties.push({
      name: 'density',
      values: valuesOf(typeof density === 'number' ? density : density.values),
    });
  return properties;
}

/** The speeds at `path`, the other properties beside it, and a JSON medium that joins them. Returns notes. */
export function saveMedium(outputs: OutputFiles, path: string, model: FluidModel): string[] {
  const [stem, { grid, absorption }, properties] = [stemOf(path), model.medium, propertiesOf(model)];
  const notes = saveDataset(speedsOf(model), path, outputs);
  if (properties.length === 0) return notes;
  for (const { name, values } of properties)
    writeSamples(startValues(outputs, `${stem}.${name}.npy`, model), values);
  const fileOf = (name: Property['name']): string | undefined =>
    properties.some((own) => own.name === name) ? basename(`${stem}.${name}.npy`) : undefined;
  const { shape, spacing, origin } = grid;
  outputs.create(
    `${stem}.medium.json`,
    jsonLines({
      version: 1,
      grid: { shape, spacing, origin },
      lengthUnit: model.lengthUnit,
      velocityUnit: model.velocityUnit,
      velocity: basename(path),
      density: fileOf('density'),
      absorption: absorption && {
        [model.lengthUnit ? 'decibels' : 'coefficient']: fileOf('absorption'),
        exponent: absorption.exponent,
        dispersion: absorption.dispersion,
      },
    }),
  );
  return notes;
}

export function iteratesFolder(out: string): string {
  return `${stemOf(out)}.iterates`;
}

export function iteratePath(out: string, iteration: number): string {
  return `${iteratesFolder(out)}/${String(iteration).padStart(4, '0')}.npy`;
}

export function checkNoIterate(out: string, inputPaths: readonly string[]): void {
  const taken = inputPaths.find((path) => dirname(resolve(path)) === resolve(iteratesFolder(out)));
  if (taken)
    throw badArgument(
      `${taken} is an input, and this run's iterates would replace it. Choose another --out.`,
    );
}

/** Those of an earlier run, which would else pass for this one's. Other files stay. */
export function removeIterates(out: string): void {
  const folder = iteratesFolder(out);
  for (const name of existsSync(folder) ? readdirSync(folder) : [])
    if (ITERATE_NAME.test(name)) rmSync(resolve(folder, name));
}

export function saveMisfits(outputs: OutputFiles, out: string, misfits: readonly number[]): void {
  outputs.create(
    `${stemOf(out)}.misfits.csv`,
    `iteration,misfit\n${misfits.map((misfit, nth) => `${nth},${misfit}\n`).join('')}`,
  );
}

/** Sources and receivers are each numbered from 0. */
export function savePicks(
  outputs: OutputFiles,
  out: string,
  { sources, receivers, times }: Picks,
  sourceCount: number,
): void {
  const path = `${stemOf(out)}.picks.csv`;
  outputs.create(path, 'source,receiver,time\n');
  outputs.appendAll(
    path,
    Array.from(times, (time, pick) => `${sources[pick]},${receivers[pick] - sourceCount},${time}\n`),
  );
}
