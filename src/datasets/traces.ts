// Sensors' traces from an array of any format.
import { show } from '../checks.js';
import { RaybeamError, within, withinAsync } from '../errors.js';
import { baseName, type Opener } from '../formats/bytes.js';
import { withSidecar } from '../formats/sidecar.js';
import { badFile, type NamedPoint, type StoredArray } from '../formats/stored-array.js';
import { readMatrix } from '../formats/text/matrix.js';
import { Rows } from '../formats/text/rows.js';
import { checkCount } from '../grid/grid.js';
import { countOf } from '../grid/indexing.js';
import { readArray } from './open.js';

export interface TraceOptions {
  /** How many traces are wanted, if that is known. */
  readonly count?: number;
  readonly variable?: string;
  /** The array is shaped [sample, sensor]. */
  readonly transposed?: boolean;
}

export interface Traces {
  readonly traces: Float64Array[];
  /** What a file of ours says. */
  readonly sensors?: readonly NamedPoint[];
  readonly timeStep?: number;
  readonly notes: readonly string[];
}

/** An array with no more values than this for each sensor holds their positions. */
const MOST_AXES = 3;

async function arrayOf(path: string, open: Opener, { count, variable }: TraceOptions): Promise<StoredArray> {
  const isLikely = (sizes: readonly number[]): boolean =>
    count !== undefined && sizes.includes(count) && countOf(sizes) > MOST_AXES * count;
  const found = await readArray(path, open, { variable, isLikely, flag: '--data-variable' });
  if (found instanceof Rows) return readMatrix(found, false);
  const sidecar = open(`${path}.json`);
  return sidecar ? within(`${baseName(path)}.json`, () => withSidecar(found, sidecar)) : found;
}

export function openTraces(path: string, open: Opener, options: TraceOptions): Promise<Traces> {
  return withinAsync(path, async () => {
    const { sizes, columnMajor, metadata, notes, read } = await arrayOf(path, open, options);
    if ((metadata.content ?? 'traces') !== 'traces')
      throw badFile(`It holds ${show(metadata.content)}, and not traces.`);
    const long = sizes.filter((size) => size > 1);
    if (long.length > 2 || long.length === 0)
      throw badFile(`Traces are shaped [sensor, sample], but this array is ${sizes.join(' × ')}.`);
    const isTransposed = options.transposed === true && long.length === 2;
    const [count, steps] = long.length === 1 ? [1, long[0]] : isTransposed ? long.toReversed() : long;
    if (options.count !== undefined && count !== options.count)
      throw new RaybeamError(
        'invalid-argument',
        `The array is ${sizes.join(' × ')}, which is ${count} traces of ${steps} samples, but there are ${options.count} sensors. ` +
          (steps === options.count
            ? `It seems to be transposed: ${isTransposed ? 'leave out' : 'give'} --transposed.`
            : 'Each needs one trace.'),
      );
    checkCount(count * steps);
    const values = read(0, count * steps);
    const [across, along] = (columnMajor === true) === isTransposed ? [steps, 1] : [1, count];
    const traces = Array.from({ length: count }, (_, sensor) =>
      new Float64Array(steps).map((_, step) => {
        const value = values[sensor * across + step * along];
        if (Number.isFinite(value)) return value;
        throw badFile(
          `Sample ${step} of trace ${sensor} is ${show(value)}. Mend it, or leave that sensor out.`,
        );
      }),
    );
    const isOurs = metadata.content === 'traces';
    const isSquare = count === steps && !isOurs && !isTransposed;
    return {
      traces,
      sensors: metadata.receivers,
      timeStep: isOurs ? metadata.spacing?.[1] : undefined,
      notes: [
        ...notes,
        ...(isSquare
          ? ['The array is square, and each row is taken as a sensor. If not, give --transposed.']
          : []),
      ],
    };
  });
}
