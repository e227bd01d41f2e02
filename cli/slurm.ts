// Submits this very command as a Slurm job array, with a shard for each task.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { badArgument, RaybeamError, show } from '../src/index.js';
import { checkShardCount, runsOf } from '../src/node/index.js';
import { program } from './program.js';

export interface SlurmFlags {
  slurm?: number;
  sbatch?: string[];
  threads?: number;
}

export interface Submission {
  /** Slurm's number for the array. Null if sbatch was only asked to test it. */
  readonly job: string | null;
  /** As sbatch's --array has them. */
  readonly tasks: string;
}

const OWN_FLAGS = ['--slurm', '--sbatch'];

export function checkSlurm({ slurm = 0, sbatch = [] }: SlurmFlags, inputPaths: Iterable<string>): void {
  checkShardCount('--slurm', slurm);
  for (const option of sbatch) {
    if (!/^--?[^-\s][^\s=]*(=|$)/.test(option))
      throw badArgument(
        `--sbatch takes one option of sbatch as one word, such as --sbatch=--time=2:00:00, but got ${show(option)}.`,
      );
    if (/^(-a|--ar|--wr)/.test(option))
      throw badArgument(`--slurm writes the array and its script itself. Leave out --sbatch=${option}.`);
  }
  for (const path of inputPaths)
    if (!statSync(path).isFile() || /^\/(dev\/(fd\/|stdin$)|proc\/)/.test(resolve(path)))
      throw badArgument(`${path}: The array's tasks cannot read a pipe of this process. Save it as a file.`);
}

/**
 * As one word of sh. An empty pair of quotes follows each line break, since sbatch takes lines that start with # for
 * its options, and refuses CR LF.
 */
function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''").replace(/[\r\n]/g, "$&''")}'`;
}

/** The words after the command's name, without --slurm and --sbatch. */
function wordsToPassOn(name: string, words: readonly string[]): string[] {
  const options = program().commands.find((command) => command.name() === name)?.options ?? [];
  const kept: string[] = [];
  for (let at = 0; at < words.length; ) {
    if (words[at] === '--') return [...kept, ...words.slice(at)];
    const end = at + (options.some(({ long, required }) => required && long === words[at]) ? 2 : 1);
    if (!OWN_FLAGS.includes(words[at].split('=')[0])) kept.push(...words.slice(at, end));
    at = end;
  }
  return kept;
}

function jobScript(count: number): string {
  const [name, ...words] = process.argv.slice(2);
  const start = [process.execPath, fileURLToPath(new URL('./main.js', import.meta.url)), name].map(quoted);
  const shard = `--shard "$SLURM_ARRAY_TASK_ID/${count}"`;
  return [
    '#!/bin/sh',
    `cd ${quoted(process.cwd())} || exit 1`,
    ['exec', ...start, shard, ...wordsToPassOn(name, words).map(quoted)].join(' '),
    '',
  ].join('\n');
}

export function submitArray(
  { slurm = 0, sbatch = [], threads }: SlurmFlags,
  shards: readonly number[],
): Submission {
  const tasks = runsOf(shards)
    .map(([first, last]) => (first === last ? first : `${first}-${last}`))
    .join();
  const cores = threads === undefined ? [] : [`--cpus-per-task=${threads}`];
  // The user's options come last, and so override ours.
  const { error, status, stdout, stderr } = spawnSync(
    'sbatch',
    ['--parsable', '--job-name=raybeam', `--array=${tasks}`, ...cores, ...sbatch],
    { input: jobScript(slurm), encoding: 'utf8' },
  );
  // An sbatch that refuses its options does not read the script.
  if (error && (error as NodeJS.ErrnoException).code !== 'EPIPE')
    throw new RaybeamError(
      'unsupported',
      `--slurm needs Slurm's sbatch on the PATH (${error.message}). With another scheduler, give each task --shard I/N.`,
    );
  const job = /^(\d+)(;.*)?$/m.exec(stdout)?.[1] ?? null;
  if (status === 0) {
    process.stderr.write(stderr);
    return { job, tasks };
  }
  // With --wait, sbatch ends as the worst task did.
  if (job !== null || status === null)
    throw new RaybeamError(
      'cancelled',
      `${job === null ? 'sbatch was interrupted' : `Slurm's job ${job} did not end well. Its logs say why`}. Once no task is running, the same command submits what is left.`,
    );
  throw badArgument(`sbatch refused the job: ${stderr.trim() || `its exit status was ${status}.`}`);
}
