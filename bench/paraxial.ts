// The methods that share work between sources, beside wavefront construction, on smooth Marmousi.
import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  type Arrival,
  allArrivals,
  type MultivaluedTable,
  multivaluedTable,
  type ParaxialOptions,
  type Point,
  type RayMedium,
} from 'raybeam';
import { multivaluedTables, readRayModel } from 'raybeam/node';
import { runCommand } from './command.js';

const MODEL = resolve(process.env.RAYBEAM_DATA ?? '../shared/data', 'marmousi/marmsmooth.dat');
const APERTURE = (70 * Math.PI) / 180;
const SOURCES = Array.from({ length: 200 }, (_, nth) => [2000 + 25 * nth, 0]);
/** The sources that are timed one by one, and checked. */
const SAMPLE = [0, 50, 104, 160, 199];
const BOTTOM_NODES = Array.from({ length: 128 }, (_, nth) => (1 + 3 * nth) * 122 + 121);
/** The peer is spared the rays that leave outside the aperture, and those later than any that stay in it. */
const LATEST = 2;

const VARIANTS = new Map<string, ParaxialOptions>([
  ['slowness-matching', { method: 'slowness-matching' }],
  ['liouville', { method: 'liouville' }],
  ['liouville, weno', { method: 'liouville', scheme: 'weno' }],
]);

interface Run {
  readonly shared: number;
  readonly each: number;
  readonly tables: readonly MultivaluedTable[];
}

const now = (): number => performance.now() / 1000;

function staysInAperture({ path = [] }: Arrival): boolean {
  return path
    .slice(1)
    .every(([x, z], at) => Math.abs(Math.atan2(x - path[at][0], z - path[at][1])) <= APERTURE);
}

function twoPointRays(medium: RayMedium, source: Point): Arrival[][] {
  const receivers = BOTTOM_NODES.map((node) => medium.grid.position(node));
  const search = { source, receivers, count: 4000, paths: true };
  return allArrivals(medium, { ...search, angleRange: [-APERTURE, APERTURE] }).arrivals.map((list) =>
    list.filter(staysInAperture),
  );
}

/** The share of the rays that have an arrival within 2 ms, and the error in ms that 95% of those stay under. */
function scoreOf({ tables }: Run, truth: readonly Arrival[][][]): string[] {
  const gaps = truth.flatMap((lists, nth) =>
    lists.flatMap((rays, at) =>
      rays.map((ray) => {
        const alike = tables[nth]
          .atNode(BOTTOM_NODES[at])
          .filter(
            ({ takeoff, incidence }) =>
              Math.abs(takeoff - ray.takeoff) + Math.abs(incidence - ray.incidence) < 0.15,
          );
        return Math.min(...alike.map(({ time }) => Math.abs(time - ray.time)));
      }),
    ),
  );
  const found = gaps.filter((gap) => gap < 2e-3).sort((a, b) => a - b);
  return [
    `${((100 * found.length) / gaps.length).toFixed(1)}%`,
    (1000 * found[Math.floor(0.95 * found.length)]).toPrecision(2),
  ];
}

function byWavefronts(medium: RayMedium): Run {
  const started = now();
  const tables = SAMPLE.map((nth) =>
    multivaluedTable(medium, { source: SOURCES[nth], angleRange: [-APERTURE, APERTURE], maxTime: LATEST }),
  );
  return { shared: 0, each: (now() - started) / SAMPLE.length, tables };
}

/** The shared work is that for all 200 sources. Only the sample is then solved. */
async function bySharing(medium: RayMedium, options: ParaxialOptions): Promise<Run> {
  const sources = [
    ...SAMPLE.map((nth) => SOURCES[nth]),
    ...SOURCES.filter((_, nth) => !SAMPLE.includes(nth)),
  ];
  const started = now();
  let sharedAt = started;
  const onProgress = ({ done, total }: { done: number; total: number }): void => {
    if (done === total - sources.length) sharedAt = now();
  };
  const tables: MultivaluedTable[] = [];
  for await (const table of multivaluedTables(medium, { ...options, sources, threads: 1, onProgress }))
    if (tables.push(table) === SAMPLE.length)
      return { shared: sharedAt - started, each: (now() - sharedAt) / SAMPLE.length, tables };
  throw new Error('Too few tables.');
}

export async function benchSharing(): Promise<void> {
  if (!existsSync(MODEL)) return console.log('Needs marmousi/marmsmooth.dat under RAYBEAM_DATA.');
  const { medium } = await readRayModel(MODEL, { shape: [384, 122], spacing: 24 });
  const truth = SAMPLE.map((nth) => twoPointRays(medium, SOURCES[nth]));
  console.log(
    '\n| Method | Shared (s) | A source (s) | Breaks even at | Rays found | 95% within (ms) |\n|---|---|---|---|---|---|',
  );
  const peer = byWavefronts(medium);
  const print = (name: string, run: Run): void => {
    const even =
      run.each < peer.each
        ? `${Math.ceil(run.shared / (peer.each - run.each))} sources`
        : run === peer
          ? ''
          : 'never';
    console.log(
      `| ${[name, run.shared.toFixed(0), run.each.toFixed(1), even, ...scoreOf(run, truth)].join(' | ')} |`,
    );
  };
  print('wavefront', peer);
  for (const [name, options] of VARIANTS) print(name, await bySharing(medium, options));
}

export function benchSharedSurvey(folder: string): void {
  if (!existsSync(MODEL)) {
    console.log('Needs marmousi/marmsmooth.dat under RAYBEAM_DATA.');
    return;
  }
  writeFileSync(join(folder, 'shots.csv'), `x,z\n${SOURCES.join('\n')}\n`);
  const common = '--shape 384,122 --spacing 24 --sources shots.csv --out all.npz --method';
  console.log('\n| 200 sources by | Seconds | Peak memory (MB) | File (MB) |\n|---|---|---|---|');
  for (const method of ['slowness-matching', 'liouville', `wavefront --angles -70,70 --max-time ${LATEST}`]) {
    const { seconds, bytes } = runCommand(['arrivals', MODEL, ...`${common} ${method}`.split(' ')], folder);
    const sizes = [bytes, statSync(join(folder, 'all.npz')).size].map((size) => (size / 1e6).toFixed(0));
    console.log(`| ${method} | ${seconds.toFixed(0)} | ${sizes.join(' | ')} |`);
    rmSync(join(folder, 'all.npz'));
  }
}
