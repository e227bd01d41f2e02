// `raybeam wave` on a Bellhop environment: its transmission loss, by beams.
import { basename } from 'node:path';
import { type BeamSum, sumBeams } from '../../beams/index.js';
import {
  BELLHOP_BOUNCES,
  type BellhopRun,
  bellhopRun,
  checkPlace,
  patternAt,
  shadeFactor,
  speedReader,
  wallLines,
} from '../../rays/index.js';
import {
  checkExtension,
  type Environment,
  extensionOf,
  rangeOf,
  readEnvironment,
  shadeBlock,
  shadeHeader,
} from '../../src/datasets/index.js';
import {
  badArgument,
  checkPositive,
  Grid,
  type IsotropicMedium,
  type Point,
  type PoolOptions,
  RADIANS_PER_DEGREE,
  show,
  within,
} from '../../src/index.js';
import { withInputFiles, withOutputFiles } from '../../src/node/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { pointBlend } from '../../src/numerics/index.js';
import type { AnyFigure } from '../../src/plots/index.js';
import { finishPlot, startPlot } from '../figures.js';
import { withProgress } from '../progress.js';
import { refuseFlags, report } from '../report.js';
import type { WaveFlags } from './inputs.js';

const TAKEN = ['out', 'method', 'frequency', 'count', 'incoherent', 'threads', 'plot', 'json', 'debug'];
/** Colours span so many decibels, from the loss that this share of the receivers stays under. */
const [SHOWN_DECIBELS, LOUDEST_SHARE] = [50, 0.01];

/** With sources or a field of the caller's own, the environment is only a model. */
export function isSeaRun({ source, sources, initial, planeWave }: WaveFlags, path: string): boolean {
  return extensionOf(path) === '.env' && (source ?? sources ?? initial ?? planeWave) === undefined;
}

function sumOf({ run }: Environment, { incoherent }: WaveFlags): 'coherent' | 'incoherent' | 'semicoherent' {
  return incoherent || run === 'I' ? 'incoherent' : run === 'S' ? 'semicoherent' : 'coherent';
}

/** In the .shd file's terms. A receiver beyond the box gets no sound, like one in the sea floor. */
async function fieldOf(
  environment: Environment,
  { medium, receivers, angles }: BellhopRun,
  source: Point,
  flags: WaveFlags,
  pool: PoolOptions,
): Promise<BeamSum> {
  const { frequency } = environment;
  const kind = sumOf(environment, flags);
  const isCoherent = kind === 'coherent';
  const wavenumber = (2 * Math.PI * frequency) / speedReader(medium)(source, [0, 1]);
  // A semicoherent source has the pattern of itself and its image in the surface.
  const lloyd = (angle: number): number =>
    kind === 'semicoherent' ? Math.SQRT2 * Math.abs(Math.sin(wavenumber * source[1] * Math.cos(angle))) : 1;
  const inside = [...receivers.keys()].filter((nth) => medium.grid.contains(receivers[nth]));
  const { min, max } = rangeOf(angles);
  if (min === max) throw badArgument('The environment launches one ray. A field needs a fan.');
  const sum = await sumBeams(medium as IsotropicMedium, {
    ...{ source, frequency, count: flags.count, threads: flags.threads, ...pool },
    receivers: inside.map((nth) => receivers[nth]),
    coherent: isCoherent,
    angles: [min, max],
    pattern: (angle) => patternAt(environment, angle) * lloyd(angle),
    bounces: BELLHOP_BOUNCES,
  });
  const factor = shadeFactor(environment, wavenumber);
  const size = Math.hypot(factor.re, factor.im) * Math.sign(factor.re);
  const [re, im, loss] = [0, 0, Number.POSITIVE_INFINITY].map((value) =>
    new Float64Array(receivers.length).fill(value),
  );
  for (const [own, nth] of inside.entries()) {
    const [real, imaginary] = [sum.pressure.re[own], -sum.pressure.im[own]];
    re[nth] = isCoherent ? factor.re * real - factor.im * imaginary : size * real;
    im[nth] = isCoherent ? factor.re * imaginary + factor.im * real : 0;
    loss[nth] = -20 * Math.log10(Math.hypot(re[nth], im[nth]));
  }
  return { ...sum, pressure: { re, im }, transmissionLoss: loss };
}

function* csvRows(
  source: number,
  receivers: readonly Point[],
  { re, im }: ComplexArray,
  loss: Float64Array,
): Generator<string> {
  for (const [nth, [range, depth]] of receivers.entries())
    yield `${[source, nth, range, depth, loss[nth], Math.atan2(im[nth], re[nth]) / RADIANS_PER_DEGREE + 0]}\n`;
}

function lossFigure(
  title: string,
  environment: Environment,
  { medium, receivers }: BellhopRun,
  source: Point,
  loss: Float64Array,
): AnyFigure {
  const { receiverRanges: ranges, receiverDepths: depths, isPaired } = environment;
  const heard = loss.filter(Number.isFinite).sort();
  const least = 5 * Math.floor((heard[Math.floor(LOUDEST_SHARE * heard.length)] ?? 0) / 5);
  const speedAt = speedReader(medium);
  const isInWater = (nth: number): boolean =>
    medium.grid.contains(receivers[nth]) && !Number.isNaN(speedAt(receivers[nth], [0, 1]));
  const shown = loss.map((value, nth) =>
    Number.isFinite(value) || isInWater(nth)
      ? Math.max(least, Math.min(value, least + SHOWN_DECIBELS))
      : Number.NaN,
  );
  const label = 'transmission loss (dB)';
  if (isPaired || depths.length === 1 || ranges.length === 1) {
    const [along, name] = ranges.length === 1 ? [depths, 'depth (m)'] : [ranges, 'range (m)'];
    const { min, max } = rangeOf(along);
    const curve = along.map((place, nth) => [place, shown[nth]]).filter(([, value]) => !Number.isNaN(value));
    return {
      title,
      axes: [
        { title: name, range: [min, max > min ? max : min + 1] },
        { title: label, range: [least + SHOWN_DECIBELS, least] },
      ],
      curves: [curve],
      height: 400,
    };
  }
  // Lists may be uneven, so each node of an even grid shows its nearest receiver.
  const lists = [ranges, depths];
  const grid = new Grid({
    shape: lists.map(({ length }) => length),
    origin: lists.map(([first]) => first),
    spacing: lists.map((list) => (list[list.length - 1] - list[0]) / (list.length - 1)),
  });
  const [columns, rows] = lists.map((list, axis) =>
    list.map((_, node) => {
      const { first, weights } = pointBlend(list, grid.origin[axis] + node * grid.spacing[axis]);
      return first + Math.round(weights[1]);
    }),
  );
  const values = new Float64Array(grid.size).map(
    (_, node) => shown[rows[node % rows.length] * columns.length + columns[Math.floor(node / rows.length)]],
  );
  return {
    title,
    colours: { grid, sampling: 'node', values },
    colourLabel: label,
    isReversed: true,
    lengthUnit: 'm',
    walls: wallLines(medium, grid),
    sources: grid.contains(source) ? [source] : [],
  };
}

export async function runSea(flags: WaveFlags, path: string): Promise<void> {
  const started = performance.now();
  refuseFlags(
    flags,
    Object.keys(flags).filter((name) => !TAKEN.includes(name)),
    "to a Bellhop environment's own run",
  );
  if ((flags.method ?? 'beams') !== 'beams')
    throw badArgument(`An environment's own run is by beams. For --method ${flags.method}, give a --source.`);
  const { read, paths } = await withInputFiles(async (files) => ({
    read: within(path, () => readEnvironment(path, files.open)),
    paths: files.paths,
  }));
  if (flags.frequency !== undefined && checkPositive('--frequency', flags.frequency) !== read.frequency)
    throw badArgument(
      `The environment's losses are for its own frequency, ${show(read.frequency)} Hz. Change that in the file.`,
    );
  const run = within(path, () => bellhopRun(read));
  const { medium, sources, receivers, notes } = run;
  const out = flags.out ?? `${path.slice(0, -4)}.shd`;
  const isTable = checkExtension(out, ['.shd', '.csv']) === '.csv';
  for (const [nth, source] of sources.entries()) checkPlace(medium, source, `Source ${nth}`);
  let facts: object = {};
  const files = await withProgress(
    (pool) =>
      withOutputFiles(paths, async (outputs) => {
        if (flags.plot !== undefined) startPlot(outputs, flags.plot);
        outputs.create(out);
        outputs.append(out, isTable ? 'source,receiver,range,depth,loss,phase\n' : shadeHeader(read));
        for (const [nth, source] of sources.entries()) {
          const {
            pressure,
            transmissionLoss,
            count,
            device,
            notes: more,
          } = await fieldOf(read, run, source, flags, pool);
          if (isTable) outputs.appendAll(out, csvRows(nth, receivers, pressure, transmissionLoss));
          else outputs.append(out, shadeBlock(read, pressure));
          notes.push(...more);
          if (nth > 0) continue;
          facts = { beams: count, device };
          if (flags.plot !== undefined)
            await finishPlot(
              outputs,
              flags.plot,
              lossFigure(
                `${basename(path)} at ${show(read.frequency)} Hz`,
                read,
                run,
                source,
                transmissionLoss,
              ),
            );
        }
      }),
    'parts',
  );
  report(flags, {
    ...{
      model: path,
      method: 'beams',
      frequency: read.frequency,
      sources: sources.length,
      receivers: receivers.length,
      ...facts,
    },
    sum: sumOf(read, flags),
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes: [...new Set(notes)],
  });
}
