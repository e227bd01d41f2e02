import { badArgument, checkOptions, show } from '../../checks.js';

/** One of `count` equal parts of a job's sources. `index` is from 1 to `count`, and 0 is another name for `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

const MOST_SHARDS = 1_000_000;

export function checkShardCount(name: string, count: number): void {
  if (!(Number.isInteger(count) && count >= 1 && count <= MOST_SHARDS))
    throw badArgument(`${name} must be a whole number from 1 to ${MOST_SHARDS}, but is ${show(count)}.`);
}

export function checkShard(shard: Shard): void {
  checkOptions('shard', shard, ['index', 'count']);
  const { index, count } = shard;
  checkShardCount('The count of shards', count);
  if (!(Number.isInteger(index) && index >= 0 && index <= count))
    throw badArgument(
      `The index of a shard must be a whole number from 0 to the count, ${count}, but is ${show(index)}.`,
    );
}

/** From 1 to `count`. Each shard has a run of consecutive units, so that writers keep to their own part of a file. */
export function shardOf(unit: number, units: number, count: number): number {
  return Math.floor((unit * count) / units) + 1;
}

/** The first and the last of each run of consecutive numbers in a rising list. */
export function runsOf(numbers: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}
