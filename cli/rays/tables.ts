// Multivalued tables on the grid: whole in an .npz or a CSV, or one arrival's times in any format of tables.

import { multivaluedTables } from '../../eikonal/node/index.js';
import {
  ARRIVAL_COLUMNS,
  type MultivaluedTable,
  storedNumbers,
  storedTable,
  tableOf,
} from '../../rays/index.js';
import { runRayJobs } from '../../rays/node/index.js';
import {
  ArchiveWriter,
  checkExtension,
  csvText,
  layoutFor,
  TABLE_EXTENSIONS,
  tableMetadata,
} from '../../src/datasets/index.js';
import { axisNames, badArgument } from '../../src/index.js';
import { type OutputFiles, type PoolOptions, writeSamples } from '../../src/node/index.js';
import { refuseFlags } from '../report.js';
import { frontFigure } from './figures.js';
import type { RayInputs } from './inputs.js';
import { ARRIVALS_HEADER, SHADOW_CELLS } from './lists.js';
import { type ArrivalFlags, accountForShadow, paraxialOptions, searchOptions } from './methods.js';
import { runAndReport } from './outputs.js';

/** Takes each source's table in turn. */
type TableWriter = (table: MultivaluedTable, source: number) => void;

/** The table with at most one arrival at each node. */
function narrowed(table: MultivaluedTable, pick: 'first' | 'strongest'): MultivaluedTable {
  const counts = table.counts();
  const offsets = new Uint32Array(counts.length + 1);
  for (let node = 0; node < counts.length; node++)
    offsets[node + 1] = offsets[node] + Math.min(1, counts[node]);
  const entries = Object.entries(table.pick(pick)).map(([name, column]) => [
    name,
    column.filter((_, node) => counts[node] > 0),
  ]);
  return tableOf({ ...table, offsets, columns: Object.fromEntries(entries) });
}

function* csvRows(table: MultivaluedTable, source: string): Generator<string> {
  for (let node = 0; node < table.grid.size; node++) {
    const rows = table.atNode(node).map((arrival) => storedNumbers(arrival).join());
    for (const row of rows.length > 0 ? rows : [SHADOW_CELLS])
      yield `${csvText(source)},${node},${row},${table.grid.position(node)}\n`;
  }
}

async function startTables(
  outputs: OutputFiles,
  path: string,
  { medium: { grid }, model, sources }: RayInputs,
  { method = 'wavefront', pick = 'all' }: ArrivalFlags,
): Promise<TableWriter> {
  const extension = checkExtension(path, ['.npz', ...TABLE_EXTENSIONS]);
  const { lengthUnit, projection } = model;
  if (extension === '.csv') {
    outputs.create(path, `${ARRIVALS_HEADER},${axisNames(grid.dimensions)}\n`);
    return (table, source) => outputs.appendAll(path, csvRows(table, sources[source].name));
  }
  if (extension === '.npz') {
    outputs.create(path);
    const archive = await ArchiveWriter.start(
      { grid, lengthUnit, method, sources, columns: ARRIVAL_COLUMNS },
      (data) => outputs.append(path, data),
    );
    return (table, source) => {
      archive.add(storedTable(table));
      if (source === sources.length - 1) archive.finish();
    };
  }
  if (pick === 'all')
    throw badArgument(
      `${path}: This format holds one time at each node. Give --pick first or --pick strongest, or write all arrivals to an .npz.`,
    );
  const metadata = tableMetadata(grid, { lengthUnit, projection, sources, method });
  const slots = outputs.createAll(layoutFor(path, grid.shape, metadata, 'float32'));
  return (table, source) => writeSamples(slots[source], table.pick('first').time);
}

async function* tablesOf(
  flags: ArrivalFlags,
  inputs: RayInputs,
  pool: PoolOptions,
): AsyncGenerator<MultivaluedTable> {
  const { medium } = inputs;
  const sources = inputs.sources.map(({ position }) => position);
  const paraxial = paraxialOptions(flags);
  if (paraxial) return yield* multivaluedTables(medium, { ...paraxial, ...pool, sources });
  const jobs = sources.map((source) => ({ ...searchOptions(flags, inputs), source }));
  for await (const result of runRayJobs(medium, 'table', jobs, pool))
    yield tableOf({ ...result, grid: medium.grid });
}

export async function writeTables(flags: ArrivalFlags, inputs: RayInputs, out: string): Promise<void> {
  refuseFlags(flags, ['paths'], 'without --receivers');
  const { medium, sources, notes } = inputs;
  const pick = flags.pick === 'all' ? undefined : flags.pick;

  await runAndReport(flags, inputs, async (outputs, pool) => {
    const write = await startTables(outputs, out, inputs, flags);
    const facts = { method: flags.method ?? 'wavefront', arrivals: 0, mostAtNode: 0, shadowed: 0 };
    let [done, first]: [number, MultivaluedTable?] = [0];
    for await (const table of tablesOf(flags, inputs, pool)) {
      for (const note of table.notes) notes.add(note);
      write(pick ? narrowed(table, pick) : table, done++);
      first ??= table;
      for (const count of table.counts()) {
        facts.arrivals += count;
        facts.mostAtNode = Math.max(facts.mostAtNode, count);
        facts.shadowed += Number(count === 0);
      }
    }
    const shadow = accountForShadow(
      flags,
      inputs,
      [facts.shadowed, medium.grid.size * sources.length],
      'nodes',
    );
    return {
      facts: { ...facts, ...shadow },
      figure: () => frontFigure(inputs, first as MultivaluedTable, flags.slice),
    };
  });
}
