// SEG-Y velocity models: one trace for each column, top first.
import { show } from '../../checks.js';
import { checkCount } from '../../grid/grid.js';
import { lengthUnitNamed, velocityUnitNamed } from '../../units.js';
import { type Bytes, viewOf } from '../bytes.js';
import { badFile, type Metadata, type StoredArray } from '../stored-array.js';
import { parseNumber } from '../text/numbers.js';
import { type SegyLayout, segyLayout, TEXT_BYTES, TRACE_FIELD, TRACE_HEADER_BYTES } from './layout.js';
import { segyText } from './samples.js';
import { SEGY_MARK } from './write.js';

/** Bytes read at a time. */
const CHUNK_BYTES = 1 << 20;

/** The pairs of trace-header fields that may number a 3-D survey, in order of trust. */
const LINE_FIELDS = [
  [TRACE_FIELD.inline, TRACE_FIELD.crossline],
  [TRACE_FIELD.cdpX, TRACE_FIELD.cdpY],
  [TRACE_FIELD.sourceX, TRACE_FIELD.sourceX + 4],
];

function readFields(
  bytes: Bytes,
  { firstTrace, traceCount, traceBytes, bigEndian }: SegyLayout,
  fields: readonly number[],
): Int32Array[] {
  const columns = fields.map(() => new Int32Array(traceCount));
  // Short traces are read many at a time; of long ones, only the header.
  const atOnce = traceBytes > 4096 ? 1 : Math.floor(CHUNK_BYTES / traceBytes);
  for (let first = 0; first < traceCount; first += atOnce) {
    const count = Math.min(atOnce, traceCount - first);
    const view = viewOf(
      bytes.read(firstTrace + first * traceBytes, (count - 1) * traceBytes + TRACE_HEADER_BYTES),
    );
    for (let trace = 0; trace < count; trace++) {
      for (let field = 0; field < fields.length; field++)
        columns[field][first + trace] = view.getInt32(trace * traceBytes + fields[field], !bigEndian);
    }
  }
  return columns;
}

function distinctSorted(numbers: Int32Array): Int32Array {
  return numbers.toSorted().filter((value, index, sorted) => index === 0 || value !== sorted[index - 1]);
}

interface Survey {
  readonly sizes: number[];
  /** The trace at each place, with the second line number fastest. */
  readonly traces: Int32Array;
}

/** The 3-D survey that two numbers of each trace make, if they fill a rectangle. `strict` refuses one with holes. */
function surveyOf(slow: Int32Array, fast: Int32Array, strict: boolean): Survey | undefined {
  const [slowLines, fastLines] = [slow, fast].map(distinctSorted);
  const sizes = [slowLines.length, fastLines.length];
  const places = sizes[0] * sizes[1];
  if (sizes.includes(1)) return undefined;
  if (places !== slow.length) {
    // A crooked 2-D line crosses few of its rectangle's places; a survey with a ragged edge, most.
    if (strict && places > slow.length && slow.length > 2 * (sizes[0] + sizes[1])) {
      throw badFile(
        `The file's ${slow.length} traces do not fill its ${sizes[0]} inlines × ${sizes[1]} crosslines. Pad the survey to a rectangle.`,
      );
    }
    return undefined;
  }
  const [slowRank, fastRank] = [slowLines, fastLines].map(
    (lines) => new Map(Array.from(lines, (line, rank) => [line, rank])),
  );
  const traces = new Int32Array(places).fill(-1);
  slow.forEach((line, trace) => {
    traces[(slowRank.get(line) ?? 0) * sizes[1] + (fastRank.get(fast[trace]) ?? 0)] = trace;
  });
  const uneven = [slowLines, fastLines].some((lines) =>
    lines.some((line, rank) => rank > 1 && line - lines[rank - 1] !== lines[1] - lines[0]),
  );
  if (strict && uneven)
    throw badFile(
      'The inline or crossline numbers have gaps, so the traces may not be evenly spaced. If they are, give --shape.',
    );
  return traces.includes(-1) ? undefined : { sizes, traces };
}

function findSurvey(
  bytes: Bytes,
  layout: SegyLayout,
  shapeGiven: boolean,
): (Survey & { byLines: boolean }) | undefined {
  for (const [index, fields] of LINE_FIELDS.entries()) {
    const [slow, fast] = readFields(bytes, layout, fields);
    const survey = surveyOf(slow, fast, index === 0 && !shapeGiven);
    if (survey) return { ...survey, byLines: index === 0 };
    // Numbers that vary, yet make no rectangle, are those of a 2-D line.
    if (index > 0 && slow.some((value) => value !== slow[0])) return undefined;
  }
  return undefined;
}

/** What our own writer put in the text header. Other headers' intervals and coordinates are too often wrong. */
function ownMetadata(text: string): (Metadata & { shape?: number[] }) | undefined {
  if (!text.includes(SEGY_MARK)) return undefined;
  const cards = Array.from({ length: 40 }, (_, card) =>
    text
      .slice(80 * card + 4, 80 * card + 80)
      .trim()
      .split(/\s+/),
  );
  const words = (key: string): string[] => cards.find(([first]) => first === key)?.slice(1) ?? [];
  const numbers = (key: string): number[] | undefined => {
    const list = words(key).map((word) => parseNumber(word) ?? Number.NaN);
    return list.length === words('SHAPE').length && list.every(Number.isFinite) ? list : undefined;
  };
  return {
    shape: numbers('SHAPE'),
    spacing: numbers('SPACING'),
    origin: numbers('ORIGIN'),
    sampling: words('SAMPLING')[0] === 'cell' ? 'cell' : 'node',
    lengthUnit: lengthUnitNamed(words('LENGTH')[0] ?? ''),
    velocityUnit: velocityUnitNamed(words('VELOCITY')[0] ?? ''),
    radius: parseNumber(words('RADIUS')[0] ?? ''),
    geographic: words('GEOGRAPHIC')[0] === 'YES',
  };
}

function traceReader(bytes: Bytes, layout: SegyLayout, order: Int32Array | undefined): StoredArray['read'] {
  const { firstTrace, traceBytes, samples, format, bigEndian } = layout;
  const sampleBytes = samples * format.bytes;
  const traceAt = (place: number): number => order?.[place] ?? place;
  return (start, count) => {
    const [first, end] = [Math.floor(start / samples), Math.ceil((start + count) / samples)];
    const packed = new Uint8Array((end - first) * sampleBytes);
    for (let place = first, run = 1; place < end; place += run) {
      for (run = 1; place + run < end && traceAt(place + run) === traceAt(place) + run; ) run++;
      const raw = bytes.read(firstTrace + traceAt(place) * traceBytes, run * traceBytes);
      for (let trace = 1; trace <= run; trace++) {
        packed.set(
          raw.subarray(trace * traceBytes - sampleBytes, trace * traceBytes),
          (place - first + trace - 1) * sampleBytes,
        );
      }
    }
    const skip = (start - first * samples) * format.bytes;
    return format.decode(
      count * format.bytes === packed.length ? packed : packed.slice(skip, skip + count * format.bytes),
      bigEndian,
    );
  };
}

/** With a `shape`, headers that make no sense are overridden and the traces are taken in the file's order. */
export function readSegy(bytes: Bytes, shape: readonly number[] | undefined): StoredArray {
  const layout = segyLayout(bytes);
  const { traceCount, samples, interval } = layout;
  checkCount(traceCount * samples);
  if (shape && shape[shape.length - 1] !== samples) {
    throw badFile(
      `The file has ${traceCount} traces of ${samples} samples, but the shape ${shape.join(' × ')} ends in another nz.`,
    );
  }
  const survey = shape?.length === 2 ? undefined : findSurvey(bytes, layout, shape !== undefined);
  const sizes = [...(survey?.sizes ?? [traceCount]), samples];
  const { shape: ownShape, ...own } = ownMetadata(segyText(bytes.read(0, TEXT_BYTES))) ?? {};
  const isOwn = ownShape?.filter((size) => size > 1).join() === sizes.filter((size) => size > 1).join();
  const notes =
    survey?.byLines && !isOwn
      ? ['x counts the inlines and y the crosslines; --axes yxz says otherwise.']
      : [];
  return {
    format: 'segy',
    sizes: isOwn && ownShape ? ownShape : sizes,
    axes: (isOwn && ownShape ? ownShape : sizes).length === 2 ? 'xz' : 'xyz',
    precision: layout.format.precision,
    metadata: isOwn ? own : {},
    spacingHint: `SEG-Y headers are too often wrong to go by; this one's sample interval is ${show(interval)}.`,
    notes,
    read: traceReader(bytes, layout, survey?.traces),
  };
}
