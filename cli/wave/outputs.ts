// Writes fields and traces.
import {
  checkExtension,
  csvText,
  extensionOf,
  npyHeader,
  type WaveDescription,
  waveSidecarText,
} from '../../src/datasets/index.js';
import { type FloatArray, precisionOf, RADIANS_PER_DEGREE } from '../../src/index.js';
import type { OutputFiles } from '../../src/node/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import type { WaveFlags } from './inputs.js';

/** With receivers, --out is theirs. */
export function pathsOf({ out, field, receivers }: WaveFlags): { field?: string; traces?: string } {
  return receivers === undefined ? { field: out } : { field, traces: out };
}

/** Starts the files, so that a bad name is refused before the work. */
export function startFiles(outputs: OutputFiles, flags: WaveFlags): void {
  const { field, traces } = pathsOf(flags);
  for (const [path, extensions] of [
    [field, ['.npy']],
    [traces, ['.npy', '.csv']],
  ] as const) {
    if (path === undefined) continue;
    if (checkExtension(path, extensions) === '.npy') outputs.create(`${path}.json`);
    outputs.create(path);
  }
}

function interleaved({ re, im }: ComplexArray): FloatArray {
  return new (re instanceof Float32Array ? Float32Array : Float64Array)(2 * re.length).map(
    (_, at) => (at % 2 === 0 ? re : im)[at >> 1],
  );
}

export function appendValues(outputs: OutputFiles, path: string, values: FloatArray): void {
  outputs.append(path, new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
}

export function writeArray(
  outputs: OutputFiles,
  path: string,
  description: WaveDescription,
  shape: readonly number[],
  values: readonly FloatArray[] | ComplexArray,
): void {
  const rows = 're' in values ? [interleaved(values)] : values;
  const precision = precisionOf(rows[0]);
  outputs.append(`${path}.json`, waveSidecarText(description));
  outputs.append(
    path,
    npyHeader(shape, 're' in values ? (precision === 'float32' ? 'complex64' : 'complex128') : precision),
  );
  for (const row of rows) appendValues(outputs, path, row);
}

/** Sources that fire together are one, numbered 0. */
function* csvRows(
  { sources = [], receivers = [], timeStep = 0, frequency }: WaveDescription,
  values: readonly FloatArray[] | ComplexArray,
): Generator<string> {
  yield `source,receiver,${'re' in values ? 'frequency,real,imaginary,amplitude,phase' : 'time,pressure'}\n`;
  for (const [nth, { name }] of receivers.entries()) {
    const names = `${sources.length === 1 ? csvText(sources[0].name) : 0},${csvText(name)}`;
    if ('re' in values) {
      const [re, im] = [values.re[nth], values.im[nth]];
      yield `${names},${[frequency, re, im, Math.hypot(re, im), Math.atan2(im, re) / RADIANS_PER_DEGREE]}\n`;
    } else
      for (const [step, value] of values[nth].entries())
        yield `${names},${Number((step * timeStep).toPrecision(15))},${value}\n`;
  }
}

export function writeTraces(
  outputs: OutputFiles,
  path: string,
  description: WaveDescription,
  values: readonly FloatArray[] | ComplexArray,
): void {
  if (extensionOf(path) === '.csv') outputs.appendAll(path, csvRows(description, values));
  else
    writeArray(
      outputs,
      path,
      description,
      're' in values ? [values.re.length] : [values.length, values[0].length],
      values,
    );
}
