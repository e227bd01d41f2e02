// The flags of `raybeam compare MODEL`.
import type { Command } from 'commander';
import { PLOT_FLAG, SLICE_FLAG, SMOOTH_FLAG, SOURCE_FLAG } from '../flags.js';
import * as parse from '../values.js';

export function withAgreementFlags(command: Command): Command {
  return command
    .optionsGroup('With a model, to see where tables, rays, beams and the full wave agree:')
    .option(SOURCE_FLAG[0], 'the one source', SOURCE_FLAG[2])
    .option('--frequency <hertz>', 'at which to compare', parse.number)
    .option(
      '--tolerance <share>',
      'the gap from the full wave that still agrees (default: 0.2)',
      parse.number,
    )
    .option('--bounces <n>', 'the most reflections of rays and beams (default: 1 in layers)', parse.number)
    .option(...SMOOTH_FLAG)
    .option(PLOT_FLAG, 'draw the maps, as .png or .svg')
    .option(...SLICE_FLAG);
}
