// Multivalued tables on the grid: whole in an .npz or a CSV, or one arrival's times in any format of tables.

import { prepareTables } from '../../eikonal/node/index.js';
import {
  ARRIVAL_COLUMNS,
  checkSearch,
  type MultivaluedTable,
  storedNumbers,
  storedTable,
  tableOf,
} from '../../rays/index.js';
import { runRayJobs } from '../../rays/node/index.js';
import {
  type ArchiveDescription,
  ArchiveWriter,
  checkExtension,
  csvText,
  layoutFor,
  TABLE_EXTENSIONS,
  tableMetadata,
} from '../../src/datasets/index.js';
import { axisNames, badArgument } from '../../src/index.js';
import { type Bytes, bytesIn, fillSlot, Job, type PoolOptions } from '../../src/node/index.js';
import { firstOf, runJob } from '../jobs.js';
import { refuseFlags } from '../report.js';
import { frontFigure } from './figures.js';
import type { RayInputs } from './inputs.js';
import { ARRIVALS_HEADER, SHADOW_CELLS } from './lists.js';
import { type ArrivalFlags, accountForShadow, paraxialOptions, searchOptions } from './methods.js';
import { decidingInputs, reportRays } from './outputs.js';

/** What the summary needs of one source. */
interface TableFacts {
  arrivals: number;
  mostAtNode: number;
  shadowed: number;
  readonly notes: readonly string[];
}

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

/** A source's piece is its offsets, and then each of its columns. */
async function* archiveOf(
  description: ArchiveDescription,
  pieces: readonly Bytes[],
): AsyncGenerator<Uint8Array> {
  const written: Uint8Array[] = [];
  const archive = await ArchiveWriter.start(description, (data) => written.push(data));
  const start = 4 * (description.grid.size + 1);
  for (const piece of pieces) {
    const size = (piece.size - start) / description.columns.length;
    const columns = description.columns.map((name, nth) => [
      name,
      new Float32Array(piece.read(start + nth * size, size).buffer),
    ]);
    archive.add({
      offsets: new Uint32Array(piece.read(0, start).buffer),
      columns: Object.fromEntries(columns),
    });
    yield* written.splice(0);
  }
  archive.finish();
  yield* written;
}

async function startTables(
  outputs: Job<TableFacts>,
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
    const description = { grid, lengthUnit, method, sources, columns: ARRIVAL_COLUMNS };
    // It refuses too many sources, which must not wait until they are solved.
    await ArchiveWriter.start(description, () => {});
    outputs.create(path, '', (pieces) => archiveOf(description, pieces));
    return (table) => {
      const { offsets, columns } = storedTable(table);
      for (const values of [offsets, ...ARRIVAL_COLUMNS.map((name) => columns[name])])
        outputs.append(path, bytesIn(values));
    };
  }
  if (pick === 'all')
    throw badArgument(
      `${path}: This format holds one time at each node. Give --pick first or --pick strongest, or write all arrivals to an .npz.`,
    );
  const metadata = tableMetadata(grid, { lengthUnit, projection, sources, method });
  const slotOf = outputs.createAll(layoutFor(path, grid.shape, metadata, 'float32'));
  return (table, source) => outputs.place(fillSlot(slotOf(source), [table.pick('first').time]));
}

interface TableSearch {
  /** Those that decide the tables. */
  readonly options: object;
  check?(): void;
  run(pool: PoolOptions, sources: readonly number[]): AsyncIterable<MultivaluedTable>;
}

function tableSearchFor(flags: ArrivalFlags, inputs: RayInputs): TableSearch {
  const { medium } = inputs;
  const sources = inputs.sources.map(({ position }) => position);
  const paraxial = paraxialOptions(flags);
  if (paraxial) return { options: paraxial, run: prepareTables(medium, { ...paraxial, sources }) };
  const options = searchOptions(flags, inputs);
  return {
    options,
    check: () => checkSearch(medium, 'wavefront', { ...options, source: sources[0] }),
    async *run(pool, chosen) {
      const jobs = chosen.map((source) => ({ ...options, source: sources[source] }));
      for await (const result of runRayJobs(medium, 'table', jobs, pool))
        yield tableOf({ ...result, grid: medium.grid });
    },
  };
}

function factsOf(table: MultivaluedTable): TableFacts {
  const facts = { arrivals: 0, mostAtNode: 0, shadowed: 0, notes: table.notes };
  for (const count of table.counts()) {
    facts.arrivals += count;
    facts.mostAtNode = Math.max(facts.mostAtNode, count);
    facts.shadowed += Number(count === 0);
  }
  return facts;
}

export async function writeTables(flags: ArrivalFlags, inputs: RayInputs, out: string): Promise<void> {
  refuseFlags(flags, ['paths'], 'without --receivers');
  const { medium, sources, notes } = inputs;
  const pick = flags.pick === 'all' ? undefined : flags.pick;
  const job = new Job<TableFacts>(out, inputs.paths);
  const write = await startTables(job, out, inputs, flags);
  const search = tableSearchFor(flags, inputs);
  let first: MultivaluedTable | undefined;

  const { finished, ending } = await runJob(flags, inputs.paths, 'parts', job, (pool) => ({
    units: sources.map(({ name }) => name),
    inputs: () => [decidingInputs(inputs), search.options, pick],
    check: search.check,
    async solve(units) {
      let done = 0;
      for await (const table of search.run(pool, units)) {
        const unit = units[done++];
        if (unit === 0 && flags.plot !== undefined) first = table;
        write(pick ? narrowed(table, pick) : table, unit);
        job.record(unit, factsOf(table));
      }
    },
    figure: async () => frontFigure(inputs, first ?? (await firstOf(search.run(pool, [0]))), flags.slice),
  }));
  const total = { method: flags.method ?? 'wavefront', arrivals: 0, mostAtNode: 0, shadowed: 0 };
  for (const { facts } of finished) {
    total.arrivals += facts.arrivals;
    total.mostAtNode = Math.max(total.mostAtNode, facts.mostAtNode);
    total.shadowed += facts.shadowed;
    for (const note of facts.notes) notes.add(note);
  }
  const shadow = accountForShadow(
    flags,
    inputs,
    [total.shadowed, medium.grid.size * finished.length],
    'nodes',
  );
  reportRays(flags, inputs, { ...total, ...shadow }, ending);
}
