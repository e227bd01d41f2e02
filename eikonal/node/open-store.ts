import { mustOpen } from '../../src/datasets/index.js';
import { badArgument, within } from '../../src/index.js';
import { checkPath, InputFiles } from '../../src/node/index.js';
import { type TableStore, type TableStoreOptions, tableStoreOf } from '../table/table-store.js';

export interface TableStoreFile extends TableStore {
  /** Lets go of the file. The store then answers no more. */
  close(): void;
}

/** Opens a compact store (.rbt). It reads the head and the index now, and each tile when it is needed. */
export async function openTableStore(path: string, options: TableStoreOptions = {}): Promise<TableStoreFile> {
  checkPath('The store', path);
  const files = new InputFiles();
  let store: TableStore | undefined;
  const close = (): void => {
    store = undefined;
    files.close();
  };
  const ask = <Answer>(question: (open: TableStore) => Answer): Answer =>
    within(path, () => {
      if (!store) throw badArgument('The store is closed. Open it again.');
      return question(store);
    });
  try {
    store = within(path, () => tableStoreOf('openTableStore', mustOpen(path, files.open), options));
  } catch (error) {
    close();
    throw error;
  }
  return {
    ...store,
    at: (source, point) => ask((open) => open.at(source, point)),
    values: (source) => ask((open) => open.values(source)),
    close,
  };
}
