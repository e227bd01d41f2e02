import { mustOpen, type NamedPoint, openArchive, readEnvironment } from '../../src/datasets/index.js';
import { RaybeamError, withinAsync } from '../../src/index.js';
import { checkPath, withInputFiles } from '../../src/node/index.js';
import { type BellhopRun, bellhopRun } from '../bellhop.js';
import { restoredTable } from '../fronts/stored.js';
import type { MultivaluedTable } from '../fronts/table.js';

/** Reads a Bellhop .env, and the files beside it that it calls for. */
export async function readBellhop(path: string): Promise<BellhopRun> {
  checkPath('The environment', path);
  return withInputFiles(({ open }) => withinAsync(path, async () => bellhopRun(readEnvironment(path, open))));
}

/** Reads the .npz that `raybeam arrivals` writes: a table for each source. */
export async function readMultivaluedTables(
  path: string,
): Promise<{ source: NamedPoint; table: MultivaluedTable }[]> {
  checkPath('The archive', path);
  return withInputFiles(({ open }) =>
    withinAsync(path, async () => {
      const archive = await openArchive(mustOpen(path, open));
      if (!archive) throw new RaybeamError('bad-file', 'This is no archive of multivalued tables.');
      return Promise.all(
        archive.sources.map(async (source, index) => ({
          source,
          table: restoredTable(archive, await archive.read(index)),
        })),
      );
    }),
  );
}
