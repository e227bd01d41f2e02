// Runs HamiltonFastMarching's Seismic3 through its file interface, if FileHFM_Seismic3 is on the PATH.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Grid } from 'raybeam';

interface Entry {
  readonly shape: readonly number[];
  readonly values: ArrayLike<number>;
}

export interface PeerRun {
  /** By its own clock, of the march alone: without reading, writing or its source factor. */
  readonly seconds: number;
  readonly times: Float64Array;
}

function writeInput(folder: string, fields: Record<string, string | number | Entry>): void {
  const lines: string[] = [];
  const chunks: Uint8Array[] = [];
  for (const [key, field] of Object.entries(fields)) {
    const entry = typeof field === 'number' ? { shape: [], values: [field] } : field;
    lines.push(
      key,
      ...(typeof entry === 'string' ? [-1, entry] : [entry.shape.length, ...entry.shape]).map(String),
      '',
    );
    if (typeof entry !== 'string') chunks.push(new Uint8Array(Float64Array.from(entry.values).buffer));
  }
  writeFileSync(join(folder, 'input_Format.txt'), `${lines.join('\n')}\n`);
  writeFileSync(join(folder, 'input_Data.dat'), Buffer.concat(chunks));
}

function readOutput(folder: string): Map<string, Float64Array> {
  const numbers = new Float64Array(new Uint8Array(readFileSync(join(folder, 'output_Data.dat'))).buffer);
  const fields = new Map<string, Float64Array>();
  let start = 0;
  for (const block of readFileSync(join(folder, 'output_Format.txt'), 'utf8').split('\n\n')) {
    const [key, rank, ...sizes] = block.trim().split('\n');
    if (!(Number(rank) >= 0)) continue;
    const count = sizes.reduce((product, size) => product * Number(size), 1);
    fields.set(key, numbers.subarray(start, start + count));
    start += count;
  }
  return fields;
}

/** From a source at the origin, factored everywhere, with its cut-cube stencil. `stiffness` has c11 to c66 by node. */
export function runSeismic3(
  folder: string,
  grid: Grid,
  stiffness: Record<string, Float64Array>,
  order: number,
): PeerRun | undefined {
  // It takes the lower triangle by rows, and puts its nodes at the centres of cells.
  const names = [1, 2, 3, 4, 5, 6].flatMap((row, _, all) =>
    all.slice(0, row).map((column) => `c${column}${row}`),
  );
  const metric = new Float64Array(21 * grid.size).map(
    (_, index) => stiffness[names[index % 21]][Math.floor(index / 21)],
  );
  writeInput(folder, {
    arrayOrdering: 'RowMajor',
    dims: { shape: [3], values: grid.shape },
    origin: { shape: [3], values: grid.origin.map((start) => start - grid.spacing[0] / 2) },
    gridScale: grid.spacing[0],
    seeds: { shape: [1, 3], values: [0, 0, 0] },
    metric: { shape: [...grid.shape, 21], values: metric },
    stencilGeometry: 'CutCube',
    factoringRadius: -1,
    order,
    exportValues: 1,
    verbosity: 0,
  });
  const { error, status, stdout } = spawnSync('FileHFM_Seismic3', { cwd: folder, encoding: 'utf8' });
  if (error) return undefined;
  if (status !== 0) throw new Error(`Seismic3 failed: ${stdout}`);
  const output = readOutput(folder);
  const [times, seconds] = [output.get('values'), output.get('FMCPUTime')?.[0]];
  if (!times || !seconds) throw new Error('Seismic3 gave no times.');
  return { times, seconds };
}
