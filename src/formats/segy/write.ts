// SEG-Y revision 1 with big-endian IEEE samples. Its own fields cannot hold any spacing exactly, so
// the text header has the geometry too.
import { RaybeamError } from '../../errors.js';
import { countOf, type FloatArray } from '../../grid/indexing.js';
import { viewOf } from '../bytes.js';
import type { Metadata } from '../stored-array.js';
import { FILE_FIELD, HEADER_BYTES, TRACE_FIELD, TRACE_HEADER_BYTES } from './layout.js';
import { toEbcdic } from './samples.js';

/** Names the version of the cards that follow it. */
export const SEGY_MARK = 'VELOCITY MODEL WRITTEN BY RAYBEAM, CARDS VERSION 1';
const MOST_SAMPLES = 65_535;
const TRACES_AT_ONCE = 256;

/** Depth models store thousandths of their unit. A step too large for that is stored as it is. */
function intervalOf({ spacing }: Metadata): number {
  const step = spacing?.at(-1) ?? 1;
  return Math.min(Math.max(1, Math.round(step * 1000 < 2 ** 15 ? step * 1000 : step)), 2 ** 15 - 1);
}

function fileHeader(shape: readonly number[], metadata: Metadata): Uint8Array {
  const { spacing, origin, sampling = 'node', lengthUnit, velocityUnit, geographic, radius } = metadata;
  const facts = {
    SHAPE: shape,
    SPACING: spacing,
    ORIGIN: origin,
    SAMPLING: sampling,
    LENGTH: lengthUnit,
    VELOCITY: velocityUnit,
    GEOGRAPHIC: geographic ? 'YES' : undefined,
    RADIUS: radius,
  };
  const cards = [
    `A ${SEGY_MARK}`,
    'LISTS ARE X, (Y,) Z. INLINES (BYTE 189) COUNT X AND CROSSLINES (193) Y.',
    // Fifteen digits leave room for three numbers on a card.
    ...Object.entries(facts).flatMap(([key, value]) =>
      value === undefined
        ? []
        : [
            `${key} ${[value]
              .flat()
              .map((item) => (typeof item === 'number' ? Number(item.toPrecision(15)) : item))
              .join(' ')}`,
          ],
    ),
  ];
  Object.assign(cards, { 38: 'SEG Y REV1', 39: 'END TEXTUAL HEADER' });
  const header = new Uint8Array(HEADER_BYTES);
  header.set(
    toEbcdic(
      Array.from(cards, (card = '', index) => `C${String(index + 1).padStart(2)} ${card}`.padEnd(80)).join(
        '',
      ),
    ),
  );
  const view = viewOf(header);
  view.setUint16(FILE_FIELD.interval, intervalOf(metadata));
  view.setUint16(FILE_FIELD.samples, shape[shape.length - 1]);
  view.setUint16(FILE_FIELD.format, 5);
  view.setUint16(FILE_FIELD.measure, lengthUnit === 'm' ? 1 : lengthUnit === 'ft' ? 2 : 0);
  view.setUint8(FILE_FIELD.revision, 1);
  view.setUint16(FILE_FIELD.fixedLength, 1);
  return header;
}

/** The file's bytes, a few traces at a time. */
export function* segyChunks(
  shape: readonly number[],
  metadata: Metadata,
  values: FloatArray,
): Generator<Uint8Array> {
  const samples = shape[shape.length - 1];
  if (samples > MOST_SAMPLES)
    throw new RaybeamError(
      'too-large',
      `A SEG-Y trace holds ${MOST_SAMPLES} samples at most, but nz is ${samples}.`,
    );
  yield fileHeader(shape, metadata);

  const crosslines = shape.length === 3 ? shape[1] : 1;
  const traceCount = countOf(shape) / samples;
  const traceBytes = TRACE_HEADER_BYTES + 4 * samples;
  const shift = metadata.sampling === 'cell' ? 0.5 : 0;
  const coordinate = (axis: number, index: number): number =>
    axis < shape.length - 1
      ? (metadata.origin?.[axis] ?? 0) + (index + shift) * (metadata.spacing?.[axis] ?? 1)
      : 0;
  const reach = Math.max(
    ...[0, 1].flatMap((axis) => [0, shape[axis]].map((index) => Math.abs(coordinate(axis, index)))),
  );
  const scale = [10_000, 1000, 100, 10].find((factor) => factor * reach < 2 ** 31) ?? 1;
  for (let first = 0; first < traceCount; first += TRACES_AT_ONCE) {
    const chunk = new Uint8Array(Math.min(TRACES_AT_ONCE, traceCount - first) * traceBytes);
    const view = viewOf(chunk);
    for (let trace = first, at = 0; at < chunk.length; trace++, at += traceBytes) {
      const [i, j] = [Math.floor(trace / crosslines), trace % crosslines];
      view.setInt32(at + TRACE_FIELD.sequence, trace + 1);
      view.setInt32(at + TRACE_FIELD.cdp, trace + 1);
      view.setInt16(at + TRACE_FIELD.kind, 1);
      view.setInt16(at + TRACE_FIELD.scalar, -scale);
      view.setUint16(at + TRACE_FIELD.samples, samples);
      view.setUint16(at + TRACE_FIELD.interval, intervalOf(metadata));
      view.setInt32(at + TRACE_FIELD.cdpX, Math.round(scale * coordinate(0, i)));
      view.setInt32(at + TRACE_FIELD.cdpY, Math.round(scale * coordinate(1, j)));
      view.setInt32(at + TRACE_FIELD.inline, i + 1);
      view.setInt32(at + TRACE_FIELD.crossline, j + 1);
      for (let k = 0; k < samples; k++)
        view.setFloat32(at + TRACE_HEADER_BYTES + 4 * k, values[trace * samples + k]);
    }
    yield chunk;
  }
}
