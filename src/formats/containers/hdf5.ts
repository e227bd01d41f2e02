// HDF5, and with it NetCDF-4 and MATLAB 7.3, through the h5wasm package.
import type { Dataset, Group } from 'h5wasm';
import { RaybeamError } from '../../errors.js';
import { countOf } from '../../grid/indexing.js';
import { type Bytes, headOf, latin1 } from '../bytes.js';
import { badFile, readerOf } from '../stored-array.js';
import { DESCRIPTION_NAME, HDF5_SIGNATURE } from './hdf5-header.js';
import { type Attribute, type Container, MOST_VARIABLES, type Samples, type Variable } from './variable.js';

type Library = typeof import('h5wasm');

/** HDF5's own classes of types. */
const INTEGER = 0;
const FLOAT = 1;
const DEEPEST_GROUP = 8;
/** Values unpacked at a time, unless the file's chunks are larger. */
const SLAB = 1 << 20;
const USEFUL_ATTRIBUTES = [
  'units',
  'positive',
  '_FillValue',
  'missing_value',
  'scale_factor',
  'add_offset',
  'MATLAB_class',
  'NAME',
];

/** What of Emscripten's file system is needed to serve a file from our own bytes. */
interface FileSystem {
  createFile(
    folder: string,
    name: string,
    properties: object,
    readable: boolean,
    writable: boolean,
  ): { usedBytes: number; stream_ops: object };
  unlink(path: string): void;
}

let mounted = 0;

/** The signature may follow a user block, as MATLAB's does. */
export function isHdf5(bytes: Bytes): boolean {
  return [0, 512, 1024, 2048].some(
    (at) => at + 8 <= bytes.size && latin1(bytes.read(at, 8)) === HDF5_SIGNATURE,
  );
}

/** The library then reads only what it needs, and sees no other file, wherever a link points. */
function mount(files: FileSystem, bytes: Bytes): string {
  const name = `input${mounted++}.h5`;
  const node = files.createFile('/', name, {}, true, false);
  node.usedBytes = bytes.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_stream: unknown, memory: Int8Array, offset: number, wanted: number, position: number): number {
      const length = Math.min(wanted, bytes.size - position);
      if (length > 0) memory.set(new Int8Array(bytes.read(position, length).buffer), offset);
      return Math.max(0, length);
    },
  };
  return `/${name}`;
}

function guarded<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof RaybeamError) throw error;
    const causes = [...String((error as Error).message ?? error).matchAll(/\(\): (.*)/g)].map(
      ([, cause]) => cause,
    );
    throw badFile(
      `HDF5 cannot read it: ${causes.find((cause) => cause.includes('filter')) ?? causes.at(-1) ?? error}.`,
    );
  }
}

function attributesOf(dataset: Dataset): Map<string, Attribute> {
  const { attrs } = dataset;
  return new Map(
    USEFUL_ATTRIBUTES.filter((name) => name in attrs).map((name) => {
      const { value } = attrs[name];
      const list: unknown[] = ArrayBuffer.isView(value)
        ? Array.from(value as ArrayLike<unknown>)
        : [value].flat();
      return [name, typeof list[0] === 'string' ? list[0] : list.map(Number)];
    }),
  );
}

function unpacked(dataset: Dataset, shape: readonly number[]): Samples {
  const { type, size, chunks } = dataset.metadata;
  const precision = size <= (type === FLOAT ? 4 : 2) ? 'float32' : 'float64';
  const values = new (precision === 'float32' ? Float32Array : Float64Array)(countOf(shape));
  const rowSize = countOf(shape.slice(1));
  const chunkRows = chunks?.[0] ?? 1;
  const rows = chunkRows * Math.ceil(SLAB / rowSize / chunkRows);
  for (let row = 0; row * rowSize < values.length; row += rows) {
    const slab = shape.length > 0 ? dataset.slice([[row, Math.min(row + rows, shape[0])]]) : [dataset.value];
    const isLong = slab instanceof BigInt64Array || slab instanceof BigUint64Array || Array.isArray(slab);
    values.set(
      isLong ? Float64Array.from(slab as ArrayLike<unknown>, Number) : (slab as ArrayLike<number>),
      row * rowSize,
    );
  }
  return { precision, read: readerOf(values) };
}

function variablesOf(dataset: Dataset, fromMatlab: boolean): Variable[] {
  const shape = dataset.shape;
  const { type } = dataset.metadata;
  if (!shape || (type !== INTEGER && type !== FLOAT)) return [];
  const attributes = attributesOf(dataset);
  // NetCDF-4 keeps a dataset of no meaning for a dimension without coordinates.
  if (
    attributes.get('MATLAB_class') === 'char' ||
    String(attributes.get('NAME')).includes('not a netCDF variable')
  )
    return [];
  const labels = 'DIMENSION_LABELS' in dataset.attrs ? dataset.get_dimension_labels() : [];
  const scaleOf = (axis: number): string | undefined =>
    'DIMENSION_LIST' in dataset.attrs ? dataset.get_attached_scales(axis)[0]?.slice(1) : undefined;
  return [
    {
      name: dataset.path.slice(1),
      // MATLAB stores an array's sizes backward, so that its columns stay whole.
      sizes: fromMatlab ? shape.toReversed() : shape,
      columnMajor: fromMatlab,
      dimensions: shape.map((_, axis) => scaleOf(axis) ?? (labels[axis] || undefined)),
      attributes,
      load: async () => guarded(() => unpacked(dataset, shape)),
    },
  ];
}

function datasetsIn(library: Library, root: Group): Dataset[] {
  const datasets: Dataset[] = [];
  const groups = [root];
  // Links can make a cycle of groups, so both the depth and the count are bounded.
  for (let index = 0; index < groups.length && groups.length + datasets.length < MOST_VARIABLES; index++) {
    for (const key of groups[index].keys().filter((name) => !name.startsWith('#'))) {
      const item = groups[index].get(key);
      if (item instanceof library.Dataset) datasets.push(item);
      else if (item instanceof library.Group && item.path.split('/').length <= DEEPEST_GROUP)
        groups.push(item);
    }
  }
  return datasets;
}

export async function openHdf5(bytes: Bytes): Promise<Container> {
  const library = await import('h5wasm');
  const module = await library.ready;
  const files = module.FS as unknown as FileSystem;
  module.activate_throwing_error_handler();
  const path = mount(files, bytes);
  let file: InstanceType<Library['File']> | undefined;
  const close = (): void => {
    files.unlink(path);
    guarded(() => file?.close());
  };
  try {
    return guarded(() => {
      file = new library.File(path, 'r');
      const fromMatlab = latin1(headOf(bytes, 6)) === 'MATLAB';
      const datasets = datasetsIn(library, file);
      const description = datasets.find((dataset) => dataset.path === `/${DESCRIPTION_NAME}`)?.value;
      return {
        format: fromMatlab ? 'matlab' : 'hdf5',
        variables: datasets.flatMap((dataset) => variablesOf(dataset, fromMatlab)),
        description: typeof description === 'string' ? new TextEncoder().encode(description) : undefined,
        close,
      };
    });
  } catch (error) {
    close();
    throw error;
  }
}
