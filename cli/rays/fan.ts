import { launchDirections, type Ray } from '../../rays/index.js';
import { runRayJobs } from '../../rays/node/index.js';
import { badArgument } from '../../src/index.js';
import { refuseFlags } from '../report.js';
import { isEarthRun, runEarth } from './earth.js';
import { MOST_DRAWN_RAYS, rayFigure } from './figures.js';
import { inParts, inRadians, outputPath, type RayFlags, type RayInputs, readRayInputs } from './inputs.js';
import { writeLists } from './lists.js';
import { runAndReport, startPaths } from './outputs.js';

interface FanFlags extends RayFlags {
  azimuths?: number[];
  timeStep?: number;
}

const RAYS_IN_PART = 500;
const DEFAULT_COUNT = 41;

/** One angle, or `count` from the first to the second. */
function spread(name: string, [first, last, ...more]: readonly number[], count: number): number[] {
  if (more.length > 0) throw badArgument(`--${name} takes one angle, or the first and the last.`);
  if (!(Number.isInteger(count) && count >= 1 && count <= 1e6))
    throw badArgument(`--count must be a whole number from 1 to 1000000, but is ${count}.`);
  return last === undefined
    ? [first]
    : Array.from({ length: count }, (_, index) => first + ((last - first) * index) / Math.max(1, count - 1));
}

function directionsOf({ angles, azimuths, count }: FanFlags, { medium, angles: own }: RayInputs): number[][] {
  const { dimensions } = medium.grid;
  const ends = angles
    ? inRadians(angles)
    : own && count !== undefined
      ? [own[0], own[own.length - 1]]
      : undefined;
  const headings =
    azimuths ?? (angles && dimensions === 3 ? [0, 45, 90, 135, 180, 225, 270, 315] : undefined);
  const listed = ends ? spread('angles', ends, count ?? DEFAULT_COUNT) : own;
  return launchDirections(
    { angles: listed, azimuths: headings && inRadians(headings), count: listed ? undefined : count },
    dimensions,
  );
}

export async function run(flags: FanFlags, path: string): Promise<void> {
  if (isEarthRun(flags, path)) return runEarth(flags, path, { paths: flags.out });
  const inputs = await readRayInputs(flags, path);
  const out = outputPath(flags, inputs, '.ray');
  if (inputs.environment?.run === 'E') {
    refuseFlags(flags, ['azimuths', 'timeStep'], 'in an eigenray run');
    return writeLists(flags, inputs, { paths: out });
  }
  if (flags.code && flags.code.length > 1) throw badArgument('A fan follows one --code.');
  const { medium, sources, tracing, notes } = inputs;
  const directions = directionsOf(flags, inputs);
  const parts = inParts(directions, RAYS_IN_PART);
  const jobs = sources.flatMap(({ position }) =>
    parts.map((part) => ({
      ...tracing,
      source: position,
      directions: part,
      code: flags.code?.[0],
      timeStep: flags.timeStep,
    })),
  );

  await runAndReport(flags, inputs, async (outputs, pool) => {
    const write = startPaths(outputs, out, inputs, 'fan', directions.length);
    const ends: Record<string, number> = {};
    const drawn: Ray[] = [];
    let [done, integrator] = [0, ''];
    for await (const fan of runRayJobs(medium, 'fan', jobs, pool)) {
      for (const note of fan.notes) notes.add(note);
      integrator = fan.integrator;
      for (const ray of fan.rays) {
        write([sources[Math.floor(done / directions.length)].name], ray, done % directions.length);
        ends[ray.end] = (ends[ray.end] ?? 0) + 1;
        if (done < directions.length && done % Math.ceil(directions.length / MOST_DRAWN_RAYS) === 0)
          drawn.push(ray);
        done++;
      }
    }
    return {
      facts: { rays: done, ends, integrator },
      figure: () => rayFigure(inputs, drawn, [], flags.slice),
    };
  });
}
