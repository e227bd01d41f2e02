import { type Command, Option } from 'commander';
import * as parse from './values.js';

export function withJobFlags(command: Command): Command {
  return command
    .optionsGroup('On a cluster (a run that was stopped goes on when the same command is given again):')
    .option(
      '--shard <i/n>',
      'do the ith of n parts of the sources; the last to end writes the output',
      parse.shard,
    )
    .addOption(
      new Option('--slurm <n>', 'submit n shards as a Slurm job array')
        .argParser(parse.number)
        .conflicts('shard'),
    )
    .option(
      '--sbatch <option>',
      'pass this on to sbatch, as in --sbatch=--time=2:00:00; may be given again',
      parse.moreTexts,
    );
}
