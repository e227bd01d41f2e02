// The flags of the commands that invert.
import { type Command, Option } from 'commander';
import { SMOOTH_FLAG, THREADS_FLAG } from './flags.js';
import * as parse from './values.js';

export function withPickFlags(command: Command): Command {
  return command
    .optionsGroup('The picks:')
    .option('--stations <file>', 'the places of the sources and receivers that a table names')
    .option('--sources <file>', 'or those of the sources alone')
    .option('--receivers <file>', 'and of the receivers')
    .option('--time-unit <unit>', 's, ms, us or ns, if the file does not say')
    .option(
      '--error <time>',
      "every pick's standard error (default: the file's, or one by cross-validation)",
      parse.number,
    )
    .option(
      '--robust <errors>',
      'residuals beyond this many errors pull no harder (default: 2.5)',
      parse.number,
    )
    .option(
      '--hold-back <share>',
      'leave this share of the picks out, and report the fit to them',
      parse.number,
    )
    .optionsGroup('The model (--spacing sets the grid that is chosen):')
    .option('--model <file>', 'start from this model, on its grid (default: a constant gradient)')
    .option('--surface', 'lay the ground through stations that stand side by side (the default)')
    .option('--no-surface', 'put no air above them')
    .option(
      '--layering <ratio>',
      'how much smoother it is along the level (default: 3 under a surface survey, else 1)',
      parse.number,
    )
    .option('--min-velocity <speed>', "(default: a tenth of the start's least)", parse.number)
    .option('--max-velocity <speed>', "(default: ten times the start's greatest)", parse.number);
}

export function withReconstructionFlags(command: Command): Command {
  return command
    .optionsGroup('The data:')
    .requiredOption(
      '--data <file>',
      'traces shaped [sensor, sample], from time 0: .npy, .mat, HDF5, .npz or text',
    )
    .option(
      '--sensors <file>',
      "a table of their positions, in the traces' order (default: as raybeam wave wrote them)",
    )
    .option('--dt <seconds>', 'between samples (default: as raybeam wave wrote it)', parse.number)
    .option('--data-variable <name>', 'which array holds the traces, where there are several')
    .option('--transposed', 'the traces are shaped [sample, sensor]')
    .optionsGroup('The method:')
    .addOption(
      new Option('--method <name>', 'fft is for a whole flat array in a uniform medium')
        .choices(['time-reversal', 'hamilton-green', 'neumann', 'curvelet', 'fft'])
        .default('time-reversal'),
    )
    .option('--iterations <n>', 'the most, for hamilton-green, neumann and curvelet', parse.number)
    .addOption(
      new Option('--backend <name>', 'of the full wave (default: cpu)').choices(['cpu', 'webgpu', 'gpujs']),
    )
    .option('--region <x0,x1,[y0,y1,]z0,z1>', 'for hamilton-green: image only this box', parse.moreNumbers)
    .option(
      '--outline <file>',
      'for neumann: the corners of the polygon on which the sensors lie (default: the curve through them)',
    )
    .addOption(new Option('--form <name>', 'for neumann (default: grid)').choices(['grid', 'mesh']))
    .addOption(
      new Option('--domain <name>', 'for curvelet: what is sparse (default: image)').choices([
        'image',
        'data',
      ]),
    )
    .option('--non-negative', 'for curvelet: no pressure is below 0')
    .option(
      '--tau <weight>',
      "for curvelet: the penalty's weight (default: from the data and their noise)",
      parse.number,
    )
    .option(...SMOOTH_FLAG)
    .option(...THREADS_FLAG);
}
