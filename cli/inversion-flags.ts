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
    .option(
      '--model <file>',
      "start from this model, on its grid (default: a constant gradient, or the survey's model)",
    )
    .option('--surface', 'lay the ground through stations that stand side by side (the default)')
    .option('--no-surface', 'put no air above them')
    .option(
      '--layering <ratio>',
      'how much smoother it is along the level (default: 3 under a surface survey, else 1)',
      parse.number,
    )
    .option(
      '--min-velocity <speed>',
      "(default: a tenth of the start's least; in time, that least over 1.3)",
      parse.number,
    )
    .option(
      '--max-velocity <speed>',
      "(default: ten times the start's greatest; in time, 1.3 times)",
      parse.number,
    );
}

export function withSurveyFlags(command: Command): Command {
  return command
    .optionsGroup('For a survey of waveforms:')
    .addOption(
      new Option(
        '--method <name>',
        '(default: time-domain; at single frequencies born-series, or born-iteration to fit the density)',
      ).choices(['time-domain', 'born-iteration', 'born-series']),
    )
    .option(
      '--start <kind>',
      'in time: tomography, back-projection or model; for born-series: rytov, traveltime or model (default: the first, if the model is uniform)',
    )
    .option('--fit <list>', 'of velocity, absorption and density; in time they are fitted in this order')
    .option('--iterations <n>', 'the most, at single frequencies', parse.number)
    .option('--subset <n>', 'sources for each update (default: 4, or 8 for born-series)', parse.number)
    .option('--total-variation <weight>', '(default: 0.005, or 2 for born-series)', parse.number)
    .addOption(new Option('--backend <name>', '(default: cpu)').choices(['cpu', 'webgpu', 'gpujs']))
    .addOption(new Option('--precision <type>', '(default: float32)').choices(['float32', 'float64']))
    .optionsGroup('For a survey in time:')
    .option(
      '--bands <list>',
      'rising cut-offs in hertz; one far above the pulse is the whole band (default: from the highest at which the start skips no cycles)',
      parse.moreNumbers,
    )
    .option(
      '--sweeps <n>',
      'the most passes through the sources, for each property and band (default: 2 or more)',
      parse.number,
    )
    .option('--region <file>', 'at each node: from 0 where the model is known to 1 where it is free')
    .option(
      '--min-offset <length>',
      'leave out traces nearer to their source (default: 8 cells)',
      parse.number,
    )
    .option(
      '--threshold <share>',
      "a first break has this share of its trace's largest wave (default: 0.3)",
      parse.number,
    )
    .option('--megabytes <n>', 'for the arrays of each thread (default: 800)', parse.number)
    .option(
      '--dt <seconds>',
      "the solver's longest time step (default: one that suits the grid)",
      parse.number,
    )
    .option('--boundary <kind>', 'as for raybeam wave')
    .option('--layer <cells>', 'the absorbing layer (default: 20, or 12 in 3-D)', parse.number)
    .option('--reference-frequency <hertz>', "with loss, where the model's speeds hold", parse.number);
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
