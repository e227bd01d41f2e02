// The start of an HDF5 file whose last dataset's samples follow in one piece, as in a .npy. The HDF5
// library would need the whole file in memory; this lets workers write their tables into place.
// It follows the HDF5 File Format Specification: superblock 0, object headers 1, compact links.
import { countOf, type Precision } from '../../grid/indexing.js';

export const HDF5_SIGNATURE = '\x89HDF\r\n\x1a\n';
/** The dataset that holds the sidecar's JSON. */
export const DESCRIPTION_NAME = 'raybeam';

const SUPERBLOCK_BYTES = 96;
const UNDEFINED_ADDRESS: readonly number[] = new Array(8).fill(0xff);
const MESSAGE = { dataspace: 1, linkInfo: 2, datatype: 3, link: 6, layout: 8, groupInfo: 10 };

export interface PlannedDataset {
  readonly name: string;
  readonly shape: readonly number[];
  /** A precision, or the length in bytes of a UTF-8 string. */
  readonly type: Precision | number;
  /** Left out of the last dataset, whose samples the caller writes. */
  readonly data?: Uint8Array;
}

/** Little-endian. */
function integer(value: number, bytes: number): number[] {
  return Array.from({ length: bytes }, (_, place) => Math.floor(value / 256 ** place) % 256);
}

function aligned(length: number): number {
  return 8 * Math.ceil(length / 8);
}

function objectHeader(messages: readonly [number, number[]][]): number[] {
  const body = messages.flatMap(([type, data]) => {
    const size = aligned(data.length);
    return [
      ...integer(type, 2),
      ...integer(size, 2),
      ...integer(0, 4),
      ...data,
      ...integer(0, size - data.length),
    ];
  });
  return [
    1,
    0,
    ...integer(messages.length, 2),
    ...integer(1, 4),
    ...integer(body.length, 4),
    ...integer(0, 4),
    ...body,
  ];
}

function sampleBytes({ type }: PlannedDataset): number {
  return typeof type === 'number' ? type : type === 'float32' ? 4 : 8;
}

function datatype({ type }: PlannedDataset): number[] {
  // Class 3 is a string: padded with zeros, in UTF-8.
  if (typeof type === 'number') return [0x13, 0x11, 0, 0, ...integer(type, 4)];
  // Class 1 is a float: little-endian IEEE, described by the places of its sign, exponent and fraction.
  const [bits, exponent, fraction] = type === 'float32' ? [32, 8, 23] : [64, 11, 52];
  const bias = 2 ** (exponent - 1) - 1;
  return [
    0x11,
    0x20,
    bits - 1,
    0,
    ...integer(bits / 8, 4),
    0,
    0,
    ...integer(bits, 2),
    fraction,
    exponent,
    0,
    fraction,
    ...integer(bias, 4),
  ];
}

function datasetHeader(dataset: PlannedDataset, dataAddress: number): number[] {
  const { shape } = dataset;
  return objectHeader([
    [MESSAGE.dataspace, [1, shape.length, ...integer(0, 6), ...shape.flatMap((size) => integer(size, 8))]],
    [MESSAGE.datatype, datatype(dataset)],
    // Layout version 3, contiguous.
    [
      MESSAGE.layout,
      [3, 1, ...integer(dataAddress, 8), ...integer(countOf(shape) * sampleBytes(dataset), 8)],
    ],
  ]);
}

function rootHeader(datasets: readonly PlannedDataset[], addresses: readonly number[]): number[] {
  const links = datasets.map(({ name }, index): [number, number[]] => [
    MESSAGE.link,
    [1, 0, name.length, ...new TextEncoder().encode(name), ...integer(addresses[index] ?? 0, 8)],
  ]);
  return objectHeader([
    [MESSAGE.linkInfo, [0, 0, ...UNDEFINED_ADDRESS, ...UNDEFINED_ADDRESS]],
    [MESSAGE.groupInfo, [0, 0]],
    ...links,
  ]);
}

function superblock(fileBytes: number): number[] {
  const signature = [...HDF5_SIGNATURE].map((char) => char.charCodeAt(0));
  // Versions, eight-byte addresses and lengths, the usual B-tree ranks, and no flags.
  const settings = [0, 0, 0, 0, 0, 8, 8, 0, ...integer(4, 2), ...integer(16, 2), ...integer(0, 4)];
  const addresses = [...integer(0, 8), ...UNDEFINED_ADDRESS, ...integer(fileBytes, 8), ...UNDEFINED_ADDRESS];
  const rootEntry = [...integer(0, 8), ...integer(SUPERBLOCK_BYTES, 8), ...integer(0, 24)];
  return [...signature, ...settings, ...addresses, ...rootEntry];
}

/** All that precedes the samples of the last dataset. */
export function hdf5Header(datasets: readonly PlannedDataset[]): Uint8Array {
  let end = SUPERBLOCK_BYTES + rootHeader(datasets, []).length;
  const place = (length: number): number => {
    const start = aligned(end);
    end = start + length;
    return start;
  };
  const headerAddresses = datasets.map((dataset) => place(datasetHeader(dataset, 0).length));
  const dataAddresses = datasets.map((dataset) => place(countOf(dataset.shape) * sampleBytes(dataset)));

  const head = new Uint8Array(dataAddresses[datasets.length - 1]);
  head.set([...superblock(end), ...rootHeader(datasets, headerAddresses)]);
  datasets.forEach((dataset, index) => {
    head.set(datasetHeader(dataset, dataAddresses[index]), headerAddresses[index]);
    if (dataset.data) head.set(dataset.data, dataAddresses[index]);
  });
  return head;
}
