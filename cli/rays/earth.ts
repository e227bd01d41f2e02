// Named phases in a 1-D Earth, for both `rays` and `arrivals`.

import { basename } from 'node:path';
import { type PhaseArrival, phaseArrivals, storedNumbers, usualPhases } from '../../rays/index.js';
import { checkExtension, extensionOf } from '../../src/datasets/index.js';
import { badArgument, EARTH_RADIUS_KM, RADIANS_PER_DEGREE } from '../../src/index.js';
import { openEarthLayers, withInputFiles, withOutputFiles } from '../../src/node/index.js';
import { finishPlot, startPlot } from '../figures.js';
import { refuseFlags, report } from '../report.js';
import type { RayFlags } from './inputs.js';
import { ARRIVALS_HEADER, picked, SHADOW_CELLS } from './lists.js';
import type { ArrivalFlags } from './methods.js';

const OWN_FLAGS = ['phase', 'depth', 'distance', 'out', 'paths', 'pick', 'plot', 'json', 'debug'];

export function isEarthRun({ depth, distance, shape, source, sources }: RayFlags, path: string): boolean {
  return (
    (depth ?? distance) !== undefined ||
    (['.tvel', '.nd'].includes(extensionOf(path)) && (shape ?? source ?? sources) === undefined)
  );
}

interface Found extends PhaseArrival {
  readonly receiver: number;
  readonly distance: number;
}

function factsOf({
  name,
  distance,
  time,
  rayParameter,
  takeoff,
  incidence,
  amplitude,
  caustics,
  tStar,
  isLongWay,
}: Found): object {
  const angles = { takeoff: takeoff / RADIANS_PER_DEGREE, incidence: incidence / RADIANS_PER_DEGREE };
  return { name, distance, time, rayParameter, ...angles, amplitude, caustics, tStar, isLongWay };
}

function printTable(found: readonly Found[]): void {
  const rows = found.map(({ distance, name, time, rayParameter, takeoff, incidence }) => [
    distance.toFixed(2),
    name,
    time.toFixed(2),
    rayParameter.toFixed(3),
    ...[takeoff, incidence].map((angle) => (angle / RADIANS_PER_DEGREE).toFixed(2)),
  ]);
  const titles = ['distance (°)', 'phase', 'time (s)', 'p (s/°)', 'takeoff (°)', 'incidence (°)'];
  for (const row of [titles, ...rows]) console.log(row.map((cell) => cell.padStart(14)).join(''));
}

export async function runEarth(
  flags: ArrivalFlags,
  path: string,
  files: { lists?: string; paths?: string },
): Promise<void> {
  const { depth = 0, distance: distances, plot } = flags;
  if (!distances)
    throw badArgument(
      'In a 1-D Earth, give --distance in degrees and --depth in km. To lay the model on a grid, give --shape and --spacing.',
    );
  refuseFlags(
    flags,
    Object.keys(flags).filter((name) => !OWN_FLAGS.includes(name)),
    'for named phases',
  );
  const { earth, paths } = await withInputFiles(async (inputs) => ({
    earth: openEarthLayers(path, inputs.open),
    paths: inputs.paths,
  }));
  const phases = flags.phase?.split(/[\s,]+/).filter(Boolean) ?? usualPhases(earth);
  let found: Found[] = [];
  let [shadowed, notes]: [number[], string[]] = [[], []];

  const written = await withOutputFiles(paths, async (outputs) => {
    if (plot !== undefined) startPlot(outputs, plot);
    for (const file of [files.lists, files.paths]) if (file !== undefined) checkExtension(file, ['.csv']);
    if (files.lists !== undefined)
      outputs.create(files.lists, `${ARRIVALS_HEADER},distance,ray_parameter,code\n`);
    if (files.paths !== undefined)
      outputs.create(files.paths, 'source,receiver,time,distance,depth,arrival,code\n');
    const result = phaseArrivals(earth, {
      phases,
      depth,
      distances,
      paths: (files.paths ?? plot) !== undefined,
    });
    const lists = result.arrivals.map((list, receiver) =>
      picked(list, flags.pick).map((arrival) => ({ ...arrival, receiver, distance: distances[receiver] })),
    );
    [found, shadowed, notes] = [
      lists.flat(),
      result.shadowed.map((receiver) => distances[receiver]),
      result.notes,
    ];
    lists.forEach((list, receiver) => {
      const rows = list.map(
        (arrival) => `${storedNumbers(arrival)},${arrival.distance},${arrival.rayParameter},${arrival.name}`,
      );
      if (rows.length === 0) rows.push(`${SHADOW_CELLS},${distances[receiver]},,shadow`);
      const points = list.flatMap(({ path: course = [], times = [], name }, number) =>
        course.map((point, index) => `${times[index]},${point},${number},${name}`),
      );
      for (const [file, lines] of [[files.lists, rows] as const, [files.paths, points] as const])
        if (file !== undefined)
          outputs.appendAll(
            file,
            lines.map((line) => `0,${receiver},${line}\n`),
          );
    });
    if (plot === undefined) return;
    const rays = found.map(({ name, path: course = [], isLongWay }) => ({
      name,
      path: course.map(([angle, z]) => [isLongWay ? -angle : angle, z]),
    }));
    await finishPlot(outputs, plot, {
      title: `${basename(path)}, source at ${depth} km`,
      rows: earth.rows,
      radius: earth.radius ?? EARTH_RADIUS_KM,
      depth,
      distances,
      rays,
    });
  });
  const absent = phases.filter((name) => !found.some((arrival) => arrival.name === name));
  if (shadowed.length > 0)
    notes.push(
      `No ray of ${phases.join(', ')} reaches ${shadowed.join('°, ')}°: that is a shadow, or too near for those phases.`,
    );
  else if (absent.length > 0 && flags.phase && !flags.pick)
    notes.push(`There is no ${absent.join(', ')} at these distances.`);
  if (!flags.json && found.length > 0) printTable(found);
  report(flags, {
    model: path,
    depth,
    arrivals: found.length,
    phases: flags.json ? found.map(factsOf) : undefined,
    shadowed,
    files: written,
    notes,
  });
}
