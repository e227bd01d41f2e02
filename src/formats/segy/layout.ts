// Where a SEG-Y file's traces are. Offsets count from 0, one less than the standard's byte numbers.
import { type Bytes, viewOf } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { SEGY_FORMATS, type SegyFormat, segyText } from './samples.js';

export const TEXT_BYTES = 3200;
export const HEADER_BYTES = 3600;
export const TRACE_HEADER_BYTES = 240;

export const FILE_FIELD = {
  interval: 3216,
  samples: 3220,
  format: 3224,
  measure: 3254,
  longSamples: 3268,
  revision: 3500,
  fixedLength: 3502,
  extendedTexts: 3504,
  extraTraceHeaders: 3506,
  trailers: 3528,
};

export const TRACE_FIELD = {
  sequence: 0,
  cdp: 20,
  kind: 28,
  scalar: 70,
  sourceX: 72,
  samples: 114,
  interval: 116,
  cdpX: 180,
  cdpY: 184,
  inline: 188,
  crossline: 192,
};

export interface SegyLayout {
  readonly format: SegyFormat;
  readonly bigEndian: boolean;
  readonly firstTrace: number;
  readonly traceCount: number;
  readonly traceBytes: number;
  readonly samples: number;
  readonly interval: number;
}

/** The byte order is the one that gives a valid format code. */
function formatOf(header: DataView): { format: SegyFormat; bigEndian: boolean } {
  for (const bigEndian of [true, false]) {
    const format = SEGY_FORMATS.get(header.getUint16(FILE_FIELD.format, !bigEndian));
    if (format) return { format, bigEndian };
  }
  throw badFile(
    `The sample format at byte 3225 is ${header.getUint16(FILE_FIELD.format)}, but must be one of ${[...SEGY_FORMATS.keys()].join(', ')}.`,
  );
}

/** A count of −1 means that the last extended text says so itself. */
function endOfTexts(bytes: Bytes, count: number): number {
  if (count >= 0) return HEADER_BYTES + count * TEXT_BYTES;
  for (let end = HEADER_BYTES + TEXT_BYTES; end <= bytes.size; end += TEXT_BYTES) {
    if (/SEG:\s*EndText/i.test(segyText(bytes.read(end - TEXT_BYTES, TEXT_BYTES)))) return end;
  }
  return HEADER_BYTES;
}

export function segyLayout(bytes: Bytes): SegyLayout {
  const header = viewOf(bytes.read(0, HEADER_BYTES));
  const { format, bigEndian } = formatOf(header);
  const little = !bigEndian;
  // Before revision 2 these fields were unassigned, and may hold anything.
  const isRevision2 =
    header.getUint8(FILE_FIELD.revision) === 2 || (little && header.getUint8(FILE_FIELD.revision + 1) === 2);
  const newField = (offset: number): number =>
    isRevision2 ? Math.max(0, header.getInt32(offset, little)) : 0;
  const traceHeaderBytes = TRACE_HEADER_BYTES * (1 + newField(FILE_FIELD.extraTraceHeaders));
  const end = bytes.size - TEXT_BYTES * newField(FILE_FIELD.trailers);
  const stated = newField(FILE_FIELD.longSamples) || header.getUint16(FILE_FIELD.samples, little);

  const starts = [endOfTexts(bytes, header.getInt16(FILE_FIELD.extendedTexts, little)), HEADER_BYTES].filter(
    (start) => start + traceHeaderBytes < end,
  );
  const inTrace = (start: number): number =>
    viewOf(bytes.read(start, TRACE_HEADER_BYTES)).getUint16(TRACE_FIELD.samples, little);
  // Trace headers are often wrong or empty, so their count is tried only if the binary header has none.
  for (const firstTrace of starts) {
    const samples = stated || inTrace(firstTrace);
    const traceBytes = traceHeaderBytes + samples * format.bytes;
    if (samples === 0 || (end - firstTrace) % traceBytes !== 0) continue;
    return {
      format,
      bigEndian,
      firstTrace,
      traceCount: (end - firstTrace) / traceBytes,
      traceBytes,
      samples,
      interval: header.getUint16(FILE_FIELD.interval, little),
    };
  }
  const traceBytes = traceHeaderBytes + stated * format.bytes;
  throw badFile(
    `After its headers the file has ${Math.max(0, end - (starts[0] ?? HEADER_BYTES))} bytes, which is no whole number of traces of ` +
      `${stated} samples (${traceBytes} bytes). It is cut short, or its traces differ in length.`,
  );
}

/** For a file whose name does not say. */
export function looksLikeSegy(bytes: Bytes): boolean {
  try {
    return segyLayout(bytes).samples > 1 && /^[C\s\0]/.test(segyText(bytes.read(0, TEXT_BYTES)));
  } catch {
    return false;
  }
}
