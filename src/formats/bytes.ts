// Format code sees files only through these, so it runs anywhere.
import { RaybeamError } from '../errors.js';
import { badFile } from './stored-array.js';

export interface Bytes {
  readonly size: number;
  /** The caller may keep and change the result. Refuses a range beyond the end. */
  read(offset: number, length: number): Uint8Array;
}

/** Opens a file by its path, or gives undefined if there is none. */
export type Opener = (path: string) => Bytes | undefined;

export function mustOpen(path: string, open: Opener): Bytes {
  const bytes = open(path);
  if (!bytes) throw new RaybeamError('cannot-read', `${path}: There is no such file.`);
  return bytes;
}

export function checkRange(size: number, offset: number, length: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) {
    throw badFile(`The file is cut short or damaged: it has ${size} bytes, but needs ${offset + length}.`);
  }
}

export function bytesOf(data: Uint8Array): Bytes {
  return {
    size: data.length,
    read(offset, length) {
      checkRange(data.length, offset, length);
      // A Node Buffer's own slice would not copy.
      return new Uint8Array(data.subarray(offset, offset + length));
    },
  };
}

export function partOf(bytes: Bytes, start: number, size: number): Bytes {
  checkRange(bytes.size, start, size);
  return {
    size,
    read(offset, length) {
      checkRange(size, offset, length);
      return bytes.read(start + offset, length);
    },
  };
}

/** Up to `length` bytes from the start. */
export function headOf(bytes: Bytes, length: number): Uint8Array {
  return bytes.read(0, Math.min(bytes.size, length));
}

export function viewOf(data: Uint8Array): DataView {
  return new DataView(data.buffer, data.byteOffset, data.byteLength);
}

/** One character for each byte. */
export function latin1(data: Uint8Array): string {
  let text = '';
  for (let start = 0; start < data.length; start += 8192) {
    text += String.fromCharCode(...data.subarray(start, start + 8192));
  }
  return text;
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** In lower case, with its dot. Empty if there is none. */
export function extensionOf(path: string): string {
  return /\.[^.]*$/.exec(baseName(path))?.[0].toLowerCase() ?? '';
}

/** The path of `name`, which the file at `path` refers to. */
export function beside(path: string, name: string): string {
  return /^([/\\]|[a-z]:)/i.test(name) ? name : path.slice(0, path.length - baseName(path).length) + name;
}
