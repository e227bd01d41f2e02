import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { RaybeamError } from '../errors.js';
import { type Bytes, bytesOf, checkRange } from '../formats/bytes.js';
import { badFile } from '../formats/stored-array.js';

export function readAt(descriptor: number, offset: number, length: number): Uint8Array {
  const data = new Uint8Array(length);
  for (let done = 0; done < length; ) {
    const count = readSync(descriptor, data, done, Math.min(length - done, 1 << 30), offset + done);
    if (count === 0) throw badFile('The file shrank while it was being read.');
    done += count;
  }
  return data;
}

/** The files that one job reads. Remembers them, so that no output replaces an input. */
export class InputFiles {
  readonly paths = new Set<string>();
  private readonly opened = new Map<string, Bytes>();
  private readonly descriptors: number[] = [];

  /** An `Opener`. */
  readonly open = (path: string): Bytes | undefined => {
    try {
      const bytes = this.opened.get(path) ?? this.openAnew(path);
      this.opened.set(path, bytes);
      this.paths.add(path);
      return bytes;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ENAMETOOLONG') return undefined;
      const reason = code === 'EISDIR' ? 'This is a folder, not a file.' : message;
      throw new RaybeamError('cannot-read', `${path}: ${reason}`, { cause: error });
    }
  };

  close(): void {
    for (const descriptor of this.descriptors.splice(0)) closeSync(descriptor);
    this.opened.clear();
  }

  private openAnew(path: string): Bytes {
    const descriptor = openSync(path, 'r');
    this.descriptors.push(descriptor);
    const stats = fstatSync(descriptor);
    if (stats.isCharacterDevice()) throw new Error('This is a device, not a file.');
    // A pipe has no size, and cannot be read twice.
    if (!stats.isFile()) return bytesOf(readFileSync(descriptor));
    return {
      size: stats.size,
      read(offset, length) {
        checkRange(stats.size, offset, length);
        return readAt(descriptor, offset, length);
      },
    };
  }
}

export async function withInputFiles<Result>(job: (inputs: InputFiles) => Promise<Result>): Promise<Result> {
  const inputs = new InputFiles();
  try {
    return await job(inputs);
  } finally {
    inputs.close();
  }
}
