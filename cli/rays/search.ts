// Finds one source's arrivals at all receivers after another's, by any method, and the rays that picture them.

import { prepareLists } from '../../eikonal/node/index.js';
import { type AllArrivalsOptions, type ArrivalLists, checkSearch } from '../../rays/index.js';
import { runRayJobs } from '../../rays/node/index.js';
import type { Point } from '../../src/index.js';
import type { PoolOptions } from '../../src/node/index.js';
import { thinned } from '../figures.js';
import { refuseFlags } from '../report.js';
import { inParts, type RayInputs } from './inputs.js';
import { type ArrivalFlags, paraxialOptions, searchOptions } from './methods.js';

/** Each part traces its own fan, so parts are large. They do not depend on the threads, and so neither do the results. */
const RECEIVERS_IN_PART = 2000;
const MOST_SOUGHT_RECEIVERS = 5000;
const DRAWN_RECEIVERS = 24;
/** A ray is drawn for an Eulerian arrival if their times differ by less than this share. */
const SAME_TIME = 2e-3;

type Lists = ArrivalLists['arrivals'];

export interface Search {
  readonly method: string;
  /** Those that decide the arrivals. */
  readonly options: object;
  check?(): void;
  /** For each of these sources the receivers' lists come in order, in as many parts as the method likes. */
  run(pool: PoolOptions, sources: readonly number[]): AsyncIterable<ArrivalLists>;
  /** Rays from the first source to some receivers, given the first part. */
  raysToDraw(first: Lists, pool: PoolOptions): Promise<Lists>;
}

export function searchFor(
  flags: ArrivalFlags,
  inputs: RayInputs,
  receivers: readonly Point[],
  keepsPaths: boolean,
): Search {
  const { medium, notes } = inputs;
  const sources = inputs.sources.map(({ position }) => position);
  const paraxial = paraxialOptions(flags);
  const options = paraxial ? {} : searchOptions(flags, inputs);
  const traceSome = async (pool: PoolOptions): Promise<Lists> => {
    const job: AllArrivalsOptions = {
      ...options,
      source: sources[0],
      receivers: thinned(receivers, DRAWN_RECEIVERS),
      resolution: undefined,
      paths: true,
    };
    let lists: Lists = [];
    for await (const { arrivals } of runRayJobs(medium, 'lists', [job], pool)) lists = arrivals;
    return lists;
  };
  if (paraxial)
    return {
      method: paraxial.method,
      options: paraxial,
      run: prepareLists(medium, { ...paraxial, sources, receivers }),
      async raysToDraw(first, pool) {
        const found = thinned(first, DRAWN_RECEIVERS);
        return (await traceSome(pool)).map((rays, nth) =>
          rays.filter((ray) => found[nth].some(({ time }) => Math.abs(time - ray.time) <= SAME_TIME * time)),
        );
      },
    };

  const needsRays = keepsPaths || flags.code?.some((code) => code.includes(':h'));
  const usual = receivers.length > MOST_SOUGHT_RECEIVERS && !needsRays ? 'wavefront' : 'rays';
  const method = (flags.method ?? usual) as typeof usual;
  if (!flags.method && method === 'wavefront')
    notes.add(
      'With so many receivers, arrivals are interpolated between rays. --method rays finds each ray itself, more slowly.',
    );
  if (method !== 'rays') refuseFlags(flags, ['paths'], 'with wavefronts, which find no rays');
  const parts = inParts(receivers, method === 'rays' ? RECEIVERS_IN_PART : receivers.length);
  const paths = method === 'rays' ? keepsPaths : undefined;
  // A picture needs paths, which a search with few receivers can keep at little cost.
  const drawsOwnRays = flags.plot !== undefined && method === 'rays' && receivers.length <= DRAWN_RECEIVERS;
  const jobsOf = (source: number): AllArrivalsOptions[] =>
    parts.map((part) => ({
      ...options,
      method,
      paths: (drawsOwnRays && source === 0) || paths,
      source: sources[source],
      receivers: part,
    }));
  return {
    method,
    options: { ...options, method },
    check: () => checkSearch(medium, method, { ...options, source: sources[0] }),
    run: (pool, chosen) => runRayJobs(medium, 'lists', chosen.flatMap(jobsOf), pool),
    raysToDraw: async (first, pool) => (drawsOwnRays ? first : traceSome(pool)),
  };
}
