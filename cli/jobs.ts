// What the commands that resume and shard have in common: their flags, their picture and the end of their summary.
import { checkExtension } from '../src/datasets/index.js';
import {
  checkPoolOptions,
  checkShard,
  type Job,
  type JobResult,
  type PoolOptions,
  type Shard,
  type Work,
  withOutputFiles,
} from '../src/node/index.js';
import type { AnyFigure } from '../src/plots/index.js';
import { withProgress } from './progress.js';
import { refuseFlags, type SharedFlags, type Summary } from './report.js';
import { checkSlurm, type SlurmFlags, type Submission, submitArray } from './slurm.js';

export interface JobFlags extends SharedFlags, SlurmFlags {
  shard?: Shard;
}

export interface DrawnWork extends Omit<Work, 'conclude'> {
  /** Of the first source, which it solves again if another run did that. */
  figure(): Promise<AnyFigure>;
}

export async function firstOf<Item>(items: AsyncIterable<Item>): Promise<Item> {
  for await (const item of items) return item;
  throw new Error('There is no first item.');
}

function endingOf(
  { shard, plot, slurm }: JobFlags,
  { files, folder, finished, solved, left }: JobResult<unknown>,
  submission: Submission | undefined,
): Summary {
  const isWhole = files.length > 0;
  const isDrawn = isWhole && plot !== undefined && slurm === undefined;
  const notes = [];
  if (!isWhole)
    notes.push(`The output appears when the last shard ends. raybeam info ${folder} says what is missing.`);
  else if (solved < finished.length)
    notes.push(
      `${finished.length - solved} of ${finished.length} sources were finished by other runs, and kept.`,
    );
  const isPartOfMore = shard !== undefined || slurm !== undefined || solved < finished.length;
  return {
    ...(isPartOfMore && { solved, left }),
    slurm: submission,
    files: isDrawn ? [plot, ...files] : files,
    notes,
  };
}

/** Runs the job, or its shard, or submits it. `noun` is what the progress bar counts. */
export async function runJob<Facts>(
  flags: JobFlags,
  inputPaths: Iterable<string>,
  noun: string,
  job: Job<Facts>,
  workOn: (pool: PoolOptions) => DrawnWork,
): Promise<Pick<JobResult<Facts>, 'finished'> & { ending: Summary }> {
  const { plot, threads, shard, slurm } = flags;
  checkPoolOptions({ threads });
  if (shard) checkShard(shard);
  if (slurm === undefined) refuseFlags(flags, ['sbatch'], 'without --slurm');
  else checkSlurm(flags, inputPaths);
  if (plot !== undefined) {
    checkExtension(plot, ['.png', '.svg']);
    job.reserve(plot);
  }
  let submission: Submission | undefined;
  const submit = (shards: readonly number[]): void => {
    submission = submitArray(flags, shards);
  };
  const result = await withProgress((progress) => {
    const work = workOn({ threads, ...progress });
    const conclude = async (): Promise<void> => {
      if (plot === undefined) return;
      const { renderFigure } = await import('../src/plots/node/index.js');
      const picture = await renderFigure(await work.figure(), plot);
      await withOutputFiles(inputPaths, async (outputs) => outputs.create(plot, picture));
    };
    const delegate = slurm === undefined ? undefined : { count: slurm, submit };
    return job.run({ ...work, conclude }, { shard, delegate, signal: progress.signal });
  }, noun);
  return { finished: result.finished, ending: endingOf(flags, result, submission) };
}
