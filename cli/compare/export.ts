// A case as files that any program can read: its model, its source and its exact table.
import { join } from 'node:path';
import type { TableCase } from '../../compare/index.js';
import { jsonLines, layoutFor, type Metadata } from '../../src/datasets/index.js';
import {
  ANGLE_NAMES,
  axisNames,
  type FloatArray,
  type Medium,
  RADIANS_PER_DEGREE,
  STIFFNESS_NAMES,
} from '../../src/index.js';
import { type OutputFiles, writeSamples } from '../../src/node/index.js';
import { gridSummary } from '../report.js';

type Part = number | FloatArray;

/** The properties of a JSON medium. `stored` gives what to write for one. */
function propertiesOf(medium: Medium, stored: (name: string, part: Part) => number | string): object {
  if (medium.kind === 'isotropic') return { velocity: stored('velocity', medium.velocity) };
  // On a plane the tilt alone places the axis.
  const angles = medium.angles.slice(0, medium.grid.dimensions === 2 ? 1 : undefined);
  const given = (names: readonly string[], parts: typeof medium.moduli, unit: number): object =>
    Object.fromEntries(
      parts
        .map(
          (part, nth) =>
            [
              names[nth],
              typeof part === 'number' ? part / unit : part.values.map((value) => value / unit),
            ] as const,
        )
        .filter(([, part]) => part !== 0)
        .map(([name, part]) => [name, stored(name, part)]),
    );
  return {
    stiffness: given(STIFFNESS_NAMES, medium.moduli, 1),
    density: 1,
    ...given(ANGLE_NAMES, angles, RADIANS_PER_DEGREE),
  };
}

export async function exportCase(
  outputs: OutputFiles,
  folder: string,
  own: TableCase,
  size: number,
): Promise<void> {
  const { medium, source } = await own.pose(size);
  const { grid } = medium;
  const pathOf = (name: string): string => join(folder, `${own.name}-${size}`, name);
  const save = (name: string, values: FloatArray, content: Metadata['content']): string => {
    const metadata: Metadata = { content, spacing: grid.spacing, origin: grid.origin, sampling: 'node' };
    writeSamples(
      outputs.createAll(layoutFor(pathOf(`${name}.npy`), grid.shape, metadata, 'float64'))[0],
      values,
    );
    return `${name}.npy`;
  };
  const stored = (name: string, part: Part): number | string =>
    typeof part === 'number' ? part : save(name, part, name === 'velocity' ? 'model' : 'other');
  outputs.create(
    pathOf('model.json'),
    jsonLines({ version: 1, grid: gridSummary(grid), ...propertiesOf(medium, stored) }),
  );
  outputs.create(pathOf('source.csv'), `${axisNames(grid.dimensions)}\n${source}\n`);
  outputs.create(pathOf('about.txt'), `${own.title}\n${own.truth}\nThe error is the ${own.measure}.\n`);
  save(
    'exact',
    new Float64Array(grid.size).map((_, node) => own.time(source, grid.position(node))),
    'other',
  );
}
