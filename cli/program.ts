// Every command, with its own flags and the groups that it takes. The help is derived from this.
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { withAgreementFlags } from './compare/model-flags.js';
import {
  PLOT_FLAG,
  RAY_MODEL,
  SLICE_FLAG,
  SOURCE_FLAG,
  SOURCES_FLAG,
  STORE_TOLERANCE_FLAG,
  THREADS_FLAG,
  VOID_FLAG,
  WINDOW_FLAG,
  withFileFlags,
  withMethodFlags,
  withObstacleFlags,
  withParaxialFlags,
  withRayFlags,
  withReportFlags,
  withSmallerTablesFlags,
  withWaveFlags,
} from './flags.js';
import { withPickFlags, withReconstructionFlags, withSurveyFlags } from './inversion-flags.js';
import { withJobFlags } from './job-flags.js';
import * as parse from './values.js';

/** Gives each of several points after one --source its own flag, so that a negative one is not taken for a flag. */
export function spreadSources(argv: readonly string[]): string[] {
  let inList = false;
  return argv.map((word, index) => {
    const follows = inList && parse.isPoint(word);
    inList = follows || argv[index - 1] === '--source' || word.startsWith('--source=');
    return follows ? `--source=${word}` : word;
  });
}

/** A command's module: it takes the flags, then the command's arguments. */
type Loader = () => Promise<{ run(flags: never, ...paths: string[]): Promise<void> }>;

function runs(command: Command, load: Loader, ...flagGroups: ((command: Command) => Command)[]): void {
  for (const addFlags of flagGroups) addFlags(command);
  withReportFlags(command).action(async () => {
    const { run } = await load();
    await run(command.opts() as never, ...command.args);
  });
}

export function program(): Command {
  const { version } = createRequire(import.meta.url)('../../package.json');
  const raybeam = new Command('raybeam')
    .description(
      'Geometrical acoustics on your own velocity models. Axes are (x, z) or (x, y, z), with z down.',
    )
    .version(version)
    .exitOverride();

  runs(
    raybeam
      .command('table')
      .description('compute first-arrival traveltime tables')
      .argument('<model>', 'a velocity model or a JSON medium')
      .option(...SOURCE_FLAG)
      .option(...SOURCES_FLAG)
      .option('--combine', 'make one wave from all the sources, each starting at its column named time')
      .option('--receivers <file>', 'write the times at these points in place of whole tables')
      .requiredOption(
        '--out <path>',
        '.npy, .h5, .csv, .rsf, .bin, .hdr for NonLinLoc grids, or .rbt for a compact store',
      )
      .option(
        '--estimate-error',
        "estimate each source's largest and RMS error, from solves on coarser grids",
      )
      .option(...THREADS_FLAG)
      .option(PLOT_FLAG, "draw the first source's isochrons and rays over the model, as .png or .svg")
      .option(...SLICE_FLAG),
    () => import('./table.js'),
    withSmallerTablesFlags,
    withJobFlags,
    withMethodFlags,
    withFileFlags,
    withObstacleFlags,
  );
  runs(
    raybeam
      .command('arrivals')
      .description('find every arrival, with its amplitude and phase')
      .argument('<model>', RAY_MODEL)
      .option(...SOURCE_FLAG)
      .option(...SOURCES_FLAG)
      .option('--receivers <file>', 'a table of receivers; without it, tables on the grid are made')
      .option(
        '--out <path>',
        ".csv or Bellhop's .arr; for tables .npz, or with --pick any format of raybeam table",
      )
      .addOption(
        new Option('--method <name>', '(default: rays for up to 5000 receivers, else wavefront)').choices([
          'rays',
          'wavefront',
          'slowness-matching',
          'liouville',
        ]),
      )
      .addOption(
        new Option('--pick <which>', 'which arrivals to keep (default: all)').choices([
          'first',
          'strongest',
          'all',
        ]),
      )
      .option('--paths <file>', "write each arrival's ray too, as .csv or Bellhop's .ray")
      .option('--angles <from,to>', 'launch only between these degrees from straight down', parse.moreNumbers)
      .option('--count <n>', 'rays to start from; more are added where needed', parse.number)
      .option(
        '--faintest <share>',
        'drop later arrivals that spreading weakens to this (default: 0.02)',
        parse.number,
      )
      .option(
        '--resolution <length>',
        "greatest distance between the rays of a wavefront, or the nodes of a method's own grid",
        parse.number,
      )
      .option(PLOT_FLAG, "draw the first source's rays or wavefronts, as .png or .svg"),
    () => import('./rays/arrivals.js'),
    withRayFlags,
    withParaxialFlags,
    withJobFlags,
    withFileFlags,
    withObstacleFlags,
  );
  runs(
    raybeam
      .command('rays')
      .description('trace a fan of rays')
      .argument('<model>', RAY_MODEL)
      .option(...SOURCE_FLAG)
      .option(...SOURCES_FLAG)
      .option('--out <path>', ".csv or Bellhop's .ray")
      .option(
        '--angles <from,to>',
        'degrees from straight down, or one such angle (default: all round)',
        parse.moreNumbers,
      )
      .option(
        '--count <n>',
        'rays in the fan (default: 41 with --angles, else 72, or 200 in 3-D)',
        parse.number,
      )
      .option(
        '--azimuths <list>',
        'in 3-D, degrees clockwise from +y for each fan of --angles (default: every 45)',
        parse.moreNumbers,
      )
      .option('--time-step <seconds>', 'keep points of the paths this far apart', parse.number)
      .option(PLOT_FLAG, "draw the first source's rays, as .png or .svg"),
    () => import('./rays/fan.js'),
    withRayFlags,
    withFileFlags,
    withObstacleFlags,
  );
  runs(
    raybeam
      .command('wave')
      .description('compute the acoustic wavefield, in time or at one frequency, on a grid or by beams')
      .argument(
        '<model>',
        'a velocity model, a JSON medium with density, absorption and nonlinearity, or a Bellhop .env',
      )
      .option(
        '--out <path>',
        'the field as .npy; with --receivers, their traces as .npy or .csv; for an .env, .shd or .csv',
      )
      .option('--receivers <file>', 'a table of points at which to record')
      .option(
        '--survey <file>',
        'fire each source alone, and describe the data in this .json for raybeam invert',
      )
      .option('--field <file>', 'with --receivers, write the field too')
      .option(PLOT_FLAG, 'draw the field, as .png or .svg')
      .option('--plot-traces <file>', 'draw the traces')
      .option('--isochrons', "draw over both the first-arrival times of the signal's peak")
      .option(...SLICE_FLAG),
    () => import('./wave/command.js'),
    withWaveFlags,
    withFileFlags,
  );
  runs(
    raybeam
      .command('invert')
      .description('find a model from first-arrival picks, or from whole waveforms')
      .argument(
        '<data>',
        "picks, as pyGIMLi's .sgt or a table of source, receiver, time and perhaps error; or a survey's .json",
      )
      .option(
        '--out <path>',
        'the model, in any format of raybeam convert; the other results go beside it (default: DATA.model.npy, here)',
      )
      .option(...THREADS_FLAG)
      .option(PLOT_FLAG, 'draw the model and how well it fits, as .png or .svg')
      .option(...SLICE_FLAG),
    () => import('./invert/command.js'),
    withPickFlags,
    withSurveyFlags,
    withFileFlags,
    withObstacleFlags,
  );
  runs(
    raybeam
      .command('reconstruct')
      .description("find the initial pressure of a photoacoustic experiment from its sensors' traces")
      .argument('<model>', 'the speed of sound, on the grid of the image')
      .requiredOption('--out <path>', 'the image, as .npy')
      .option(PLOT_FLAG, 'draw the image, as .png or .svg')
      .option('--plot-traces <file>', 'draw the data')
      .option(...SLICE_FLAG),
    () => import('./reconstruct.js'),
    withReconstructionFlags,
    withFileFlags,
  );
  runs(
    raybeam
      .command('compare')
      .description(
        'run every method on the cases with known answers; or, on your model, see where rays can be trusted',
      )
      .argument('[model]', 'a velocity model or a JSON medium')
      .option('--out <path>', 'the report (default: raybeam-compare.html); with a model, the maps as .npy')
      .option(
        '--threads <n>',
        'trials at once (default: 1); with a model, threads (default: one for each core)',
        parse.number,
      )
      .optionsGroup('The catalogue:')
      .option('--list', 'show the cases and their methods, and run nothing')
      .option(
        '--only <name>',
        'a case, a family, a method, a paper, or CASE/METHOD; may be given again',
        parse.moreTexts,
      )
      .option('--quick', 'run only the coarse levels, in under a minute')
      .option(
        '--export <folder>',
        "write the table cases' models, sources and exact times, for other programs",
      )
      .option('--size <n>', 'with --export (default: those of the first method)', parse.number)
      .option(
        '--score <table>',
        "put another program's table of the case beside ours; give it again for a finer grid",
        parse.moreTexts,
      ),
    () => import('./compare/command.js'),
    withAgreementFlags,
    withFileFlags,
  );
  runs(
    raybeam
      .command('info')
      .description('describe a model or a set of tables, or say what an unfinished output lacks')
      .argument('<file>')
      .option(PLOT_FLAG, 'draw it too, as .png or .svg'),
    () => import('./info.js'),
    withFileFlags,
  );
  runs(
    raybeam
      .command('convert')
      .description('write a model or a set of tables in another format')
      .argument('<in>')
      .argument(
        '<out>',
        '.npy, .h5, .segy, .csv, .rsf, .bin, .hdr for NonLinLoc grids, or .rbt for a compact store',
      )
      .option(WINDOW_FLAG, 'cut out this part of a model', parse.numbers)
      .option(
        '--smooth <l|lx,[ly,]lz>',
        'then smooth its slowness by a Gaussian of this standard deviation',
        parse.numberOrNumbers,
      )
      .option(
        '--resample <d|dx,[dy,]dz>',
        'then resample its slowness to this spacing',
        parse.numberOrNumbers,
      )
      .option(...VOID_FLAG)
      .option(...STORE_TOLERANCE_FLAG)
      .option(PLOT_FLAG, 'draw the result, as .png or .svg'),
    () => import('./convert.js'),
    withFileFlags,
  );
  runs(
    raybeam
      .command('plot')
      .description(
        'draw a model, a table with its isochrons and rays, or the folded fronts and branch counts of an .npz',
      )
      .argument('<file>')
      .option('--out <file>', ".png or .svg (default: the file's name with .png, in the working folder)")
      .addOption(new Option(PLOT_FLAG, 'the same as --out').conflicts('out'))
      .option('--model <file>', 'the model to draw beneath a table; the flags below then describe it')
      .option('--name <source>', "which source's table to draw (default: the first)")
      .option('--receivers <file>', 'draw rays to these points; needs --model')
      .option(...SLICE_FLAG),
    () => import('./plot.js'),
    withFileFlags,
    withObstacleFlags,
  );
  runs(
    raybeam
      .command('nonlinloc')
      .description("write the grids that NonLinLoc's Vel2Grid and Grid2Time would")
      .argument('<control>', 'a NonLinLoc control file; its paths are relative to the working folder')
      .option(...THREADS_FLAG)
      .option(PLOT_FLAG, "draw the first station's times, as .png or .svg"),
    () => import('./nonlinloc.js'),
    withJobFlags,
  );
  return raybeam;
}
