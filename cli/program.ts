// Every command and flag, declared once. The help is derived from this.
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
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

function withSharedFlags(command: Command): Command {
  return command
    .optionsGroup('What the file does not say (these override its header):')
    .option('--shape <nx,[ny,]nz>', 'values along each axis, always in this order', parse.shape)
    .option('--spacing <d|dx,[dy,]dz>', 'distance between values', parse.numberOrNumbers)
    .option('--origin <x,[y,]z>', 'position of the first node (default: 0)', parse.numberOrNumbers)
    .option('--dtype <type>', 'type of raw samples, such as float64, int16 or float32be (default: float32)')
    .option('--axes <order>', "the file's axes, slowest first: zx for rows of depth (default: xz or xyz)")
    .addOption(
      new Option('--sampling <where>', 'where the values sit (default: node)').choices(['node', 'cell']),
    )
    .option('--length-unit <unit>', 'um, mm, cm, m, km, ft or kft')
    .option('--velocity-unit <unit>', 'm/s, km/s, ft/s, kft/s, mm/us, cm/s, mm/s or m/ns')
    .optionsGroup('Reporting:')
    .option('--json', 'print the summary as one JSON object')
    .option('--debug', 'show the stack trace of an error');
}

/** A command's module: it takes the flags, then the command's arguments. */
type Loader = () => Promise<{ run(flags: never, ...paths: string[]): Promise<void> }>;

function runs(command: Command, load: Loader): void {
  withSharedFlags(command).action(async () => {
    const { run } = await load();
    await run(command.opts() as never, ...command.args);
  });
}

const PLOT_FLAG = '--plot <file>';
const SLICE_FLAG = [
  '--slice <x,y,z>',
  'in 3-D, where the plotted slices meet (default: the source or the centre)',
  parse.numbers,
] as const;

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
      .option('--source <x,[y,]z>', 'a source; give several, or repeat the flag, for more', parse.morePoints)
      .option('--sources <file>', 'a table of sources, with columns x, [y,] z and perhaps name')
      .option('--combine', 'make one wave from all the sources, each starting at its column named time')
      .option('--receivers <file>', 'write the times at these points in place of whole tables')
      .requiredOption('--out <path>', '.npy, .csv, .rsf, .bin, or .hdr for NonLinLoc grids')
      .option('--method <name>', 'the algorithm (default: marching)')
      .option('--order <1|2>', 'order of accuracy (default: 2)', parse.number)
      .addOption(
        new Option('--precision <type>', 'float64 is many times slower (default: float32)').choices([
          'float32',
          'float64',
        ]),
      )
      .option('--threads <n>', 'worker threads (default: one for each core)', parse.number)
      .option(PLOT_FLAG, "draw the first source's isochrons and rays over the model, as .png or .svg")
      .option(...SLICE_FLAG),
    () => import('./table.js'),
  );
  runs(
    raybeam
      .command('info')
      .description('describe a model or a set of tables')
      .argument('<file>')
      .option(PLOT_FLAG, 'draw it too, as .png or .svg'),
    () => import('./info.js'),
  );
  runs(
    raybeam
      .command('convert')
      .description('write a model or a set of tables in another format')
      .argument('<in>')
      .argument('<out>', '.npy, .csv, .rsf, .bin, or .hdr for NonLinLoc grids')
      .option(PLOT_FLAG, 'draw the result, as .png or .svg'),
    () => import('./convert.js'),
  );
  runs(
    raybeam
      .command('plot')
      .description('draw a model, or a table with its isochrons and rays')
      .argument('<file>')
      .option('--out <file>', ".png or .svg (default: the file's name with .png, in the working folder)")
      .addOption(new Option(PLOT_FLAG, 'the same as --out').conflicts('out'))
      .option('--model <file>', 'the model to draw beneath a table; the flags below then describe it')
      .option('--name <source>', "which source's table to draw (default: the first)")
      .option('--receivers <file>', 'draw rays to these points; needs --model')
      .option(...SLICE_FLAG),
    () => import('./plot.js'),
  );
  return raybeam;
}
