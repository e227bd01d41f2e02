// Multivalued tables on the grid: whole in an .npz or a CSV, or one arrival's times in any format of tables.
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
import { type OutputFiles, writeSamples } from '../../src/node/index.js';
import { frontFigure } from './figures.js';
import { type RayInputs, refuseFlags } from './inputs.js';
import { ARRIVALS_HEADER, type ArrivalFlags, SHADOW_CELLS, searchOptions } from './lists.js';
import { runAndReport } from './outputs.js';

const METHOD = 'wavefront';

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
  isPicked: boolean,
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
      { grid, lengthUnit, method: METHOD, sources, columns: ARRIVAL_COLUMNS },
      (data) => outputs.append(path, data),
    );
    return (table, source) => {
      archive.add(storedTable(table));
      if (source === sources.length - 1) archive.finish();
    };
  }
  if (!isPicked)
    throw badArgument(
      `${path}: This format holds one time at each node. Give --pick first or --pick strongest, or write all arrivals to an .npz.`,
    );
  const metadata = tableMetadata(grid, { lengthUnit, projection, sources, method: METHOD });
  const slots = outputs.createAll(layoutFor(path, grid.shape, metadata, 'float32'));
  return (table, source) => writeSamples(slots[source], table.pick('first').time);
}

export async function writeTables(flags: ArrivalFlags, inputs: RayInputs, out: string): Promise<void> {
  refuseFlags(flags, ['paths'], 'without --receivers');
  const { medium, sources, notes } = inputs;
  const pick = flags.pick === 'all' ? undefined : flags.pick;
  const options = searchOptions(flags, inputs);
  const jobs = sources.map(({ position }) => ({ ...options, source: position }));

  await runAndReport(flags, inputs, async (outputs, pool) => {
    const write = await startTables(outputs, out, inputs, pick !== undefined);
    const facts = { method: METHOD, arrivals: 0, mostAtNode: 0, shadowed: 0 };
    let [done, first]: [number, MultivaluedTable?] = [0];
    for await (const result of runRayJobs(medium, 'table', jobs, pool)) {
      const table = tableOf({ ...result, grid: medium.grid });
      for (const note of table.notes) notes.add(note);
      write(pick ? narrowed(table, pick) : table, done++);
      first ??= table;
      for (const count of table.counts()) {
        facts.arrivals += count;
        facts.mostAtNode = Math.max(facts.mostAtNode, count);
        facts.shadowed += Number(count === 0);
      }
    }
    if (facts.shadowed > 0)
      notes.add(
        `No ray reaches ${facts.shadowed} of ${medium.grid.size * sources.length} nodes: they lie in a shadow or outside the medium.`,
      );
    return { facts, figure: () => frontFigure(inputs, first as MultivaluedTable, flags.slice) };
  });
}
