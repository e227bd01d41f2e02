// Compact stores made in this thread, since a pool of workers for each would be slow.
import { parseTableStore } from 'raybeam/formats';
import { tableOf } from '../../dist/eikonal/first-arrivals.js';
import { solverSettings } from '../../dist/eikonal/settings.js';
import { checkSource, copyOf, FirstArrivalSolver } from '../../dist/eikonal/solver.js';
import { recordFacts } from '../../dist/eikonal/table/record-facts.js';
import { RecordCodec, storeHead, storeTail, tableMetadata } from '../../dist/src/datasets/index.js';

/** The bytes of a store. Each table is `{ values, facts }`, and may have a `name`. */
export function storeBytes(grid, tables, tolerance, metadata = {}) {
  const format = { tolerance, precision: tables[0].values instanceof Float32Array ? 'float32' : 'float64' };
  const codec = new RecordCodec(grid, format);
  const records = tables.map(({ values, facts }) =>
    codec.pack(values, { start: 0, strides: grid.strides }, facts),
  );
  const sources = tables.map(({ name, facts }, index) => ({
    name: name ?? String(index),
    points: facts.points,
  }));
  const head = storeHead(grid.shape, tableMetadata(grid, { sources, ...metadata }), format);
  return Buffer.concat([head, ...records, storeTail(records.map(({ length }) => length))]);
}

/** One source's table, and the same from a store. */
export function solvedAndStored(medium, source, tolerance, options = {}) {
  const settings = solverSettings(medium, options);
  const points = checkSource(medium, settings, source);
  const solver = new FirstArrivalSolver(medium, settings);
  const solution = copyOf(solver.solve(points));
  solver.release();
  const facts = recordFacts(medium, settings, points, solution);
  const bytes = storeBytes(medium.grid, [{ values: solution.values, facts }], tolerance, {
    mode: settings.mode,
  });
  return { table: tableOf(medium, points, settings, solution), store: parseTableStore(bytes), bytes };
}

/** The largest difference at any node. Infinite or NaN unless both have the same values where they are not finite. */
export function largestChange(values, original) {
  if (values.length !== original.length) return Number.NaN;
  let worst = 0;
  for (let node = 0; node < values.length; node++)
    if (!Object.is(values[node], original[node]))
      worst = Math.max(worst, Math.abs(values[node] - original[node]));
  return worst;
}

/** A file that counts the bytes read from it. */
export function counted(bytes) {
  const file = {
    size: bytes.length,
    bytesRead: 0,
    read(offset, length) {
      file.bytesRead += length;
      return new Uint8Array(bytes.subarray(offset, offset + length));
    },
  };
  return file;
}
