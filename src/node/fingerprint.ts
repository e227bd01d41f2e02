// Hashes of a job's inputs, which keep a resumed job from mixing two of them.
import { createHash } from 'node:crypto';

/** Node hashes less than 2 GB at a time. */
const CHUNK = 1 << 30;

/** A hash of typed arrays, which are not copied, and of values that JSON can hold. */
export function fingerprintOf(inputs: Iterable<unknown>): string {
  const hash = createHash('sha256');
  for (const input of inputs) {
    if (!ArrayBuffer.isView(input)) hash.update(JSON.stringify([input]));
    else
      for (let at = 0; at < input.byteLength; at += CHUNK)
        hash.update(
          new Uint8Array(input.buffer, input.byteOffset + at, Math.min(CHUNK, input.byteLength - at)),
        );
  }
  return hash.digest('hex');
}

/** The same for data with typed arrays at any depth. The order of an object's keys does not count. */
export function deepFingerprintOf(data: unknown): string {
  const arrays: ArrayBufferView[] = [];
  const outline = JSON.stringify(data, (_key, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    if (value instanceof Map || value instanceof Set) return [...value];
    if (!ArrayBuffer.isView(value))
      return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    if (!arrays.includes(value)) arrays.push(value);
    return [value.constructor.name, value.byteLength, arrays.indexOf(value)];
  });
  return fingerprintOf([outline, ...arrays]);
}
