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

function withFileFlags(command: Command): Command {
  const speeds = 'P or S: which speeds to read from a 1-D model, or a file with vp and vs';
  const phaseHelp = ['rays', 'arrivals'].includes(command.name())
    ? `${speeds}. With --distance, the phases, such as P,pP,ScS,PKIKP`
    : speeds;
  return command
    .optionsGroup('What the file does not say (these override its header):')
    .option(
      '--shape <nx,[ny,]nz>',
      'values along each axis, always in this order; for a 1-D model, nodes',
      parse.shape,
    )
    .option('--spacing <d|dx,[dy,]dz>', 'distance between values', parse.numberOrNumbers)
    .option('--origin <x,[y,]z>', 'position of the first node (default: 0)', parse.numberOrNumbers)
    .option('--dtype <type>', 'type of raw samples, such as float64, int16 or float32be (default: float32)')
    .option('--axes <order>', "the file's axes, slowest first: zx for rows of depth (default: xz or xyz)")
    .addOption(
      new Option('--sampling <where>', 'where the values sit (default: node)').choices(['node', 'cell']),
    )
    .option('--length-unit <unit>', 'um, mm, cm, m, km, ft or kft')
    .option('--velocity-unit <unit>', 'm/s, km/s, ft/s, kft/s, mm/us, cm/s, mm/s or m/ns')
    .option('--variable <name>', 'which array or column to read, where there are several')
    .option('--phase <name>', phaseHelp)
    .option('--geographic', 'x and y are longitude and latitude in degrees; in 2-D, x is distance')
    .option('--radius <r>', "the sphere's radius in the length unit (default: the Earth's)", parse.number);
}

const VOID_FLAG = ['--zero-is-void', 'waves cannot go where the speed is 0'] as const;

function withObstacleFlags(command: Command): Command {
  return command
    .optionsGroup('Where waves cannot go:')
    .option('--topography <file>', "the surface's z for each column of nodes, or a table of its points")
    .option('--mask <file>', 'shaped like the model, and not 0 in obstacles')
    .option(...VOID_FLAG);
}

function withReportFlags(command: Command): Command {
  return command
    .optionsGroup('Reporting:')
    .option('--json', 'print the summary as one JSON object')
    .option('--debug', 'show the stack trace of an error');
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

const THREADS_FLAG = ['--threads <n>', 'worker threads (default: one for each core)', parse.number] as const;
const PLOT_FLAG = '--plot <file>';
const SLICE_FLAG = [
  '--slice <x,y,z>',
  'in 3-D, where the plotted slices meet (default: the source or the centre)',
  parse.numbers,
] as const;

const SOURCE_FLAG = [
  '--source <x,[y,]z>',
  'a source; give several, or repeat the flag, for more',
  parse.morePoints,
] as const;
const SOURCES_FLAG = [
  '--sources <file>',
  'a table of sources, with columns x, [y,] z and perhaps name',
] as const;
const SMOOTH_FLAG = [
  '--smooth <l|lx,[ly,]lz>',
  "first smooth the model's slowness by a Gaussian of this standard deviation",
  parse.numberOrNumbers,
] as const;
const RAY_MODEL = 'a velocity model, a JSON medium, a Bellhop .env, or a 1-D Earth as .tvel or .nd';

function withMethodFlags(command: Command): Command {
  return command
    .optionsGroup('The method:')
    .option('--method <name>', 'marching, sweeping, pddo, weno or upwind (default: marching, where it can)')
    .option('--mode <wave>', 'in an anisotropic medium: qP, qSV or qSH (default: qP)')
    .option('--order <1|2|3>', 'of marching; 3 is for anisotropic media (default: 2)', parse.number)
    .addOption(
      new Option(
        '--precision <type>',
        'isotropic marching is many times slower in float64 (default: float32)',
      ).choices(['float32', 'float64']),
    )
    .option('--factor <kind>', 'how the source is factored out: none, additive, multiplicative or averaged')
    .option('--stencil <name>', 'of anisotropic marching in 3-D: cut-cube, cube or spiky-cube')
    .option('--tolerance <change>', 'at which an iteration stops', parse.number)
    .option('--max-iterations <n>', 'after which it gives up', parse.number)
    .option('--points <file>', 'for pddo: scattered points to solve on')
    .option('--angle-count <n>', 'for upwind: directions round the source', parse.number);
}

function withRayFlags(command: Command): Command {
  return command
    .option(...THREADS_FLAG)
    .option(...SLICE_FLAG)
    .optionsGroup('The rays:')
    .option('--wave <name>', 'P, S or SH; in an anisotropic medium qP, qS1, qS2, qSV or qSH')
    .addOption(new Option('--mode <wave>', 'the same as --wave').conflicts('wave'))
    .option(
      '--code <text>',
      'a path by its interfaces, such as "P moho:rS"; arrivals takes several',
      parse.moreTexts,
    )
    .option(
      '--bounces <n>',
      'the most reflections (default: 1 in layers, any in a Bellhop sea, else 0)',
      parse.number,
    )
    .option(
      '--weakest <share>',
      'stop rays that interfaces weaken to this (default: 0.001 in a sea)',
      parse.number,
    )
    .option('--max-time <seconds>', 'stop rays at this traveltime', parse.number)
    .option(...SMOOTH_FLAG)
    .option(
      '--tolerance <error>',
      "for a step, relative to the model's size (default: 1e-7 on a grid, else 1e-11)",
      parse.number,
    )
    .addOption(
      new Option('--integrator <name>', '(default: simd where it applies)').choices([
        'simd',
        'dormand-prince',
        'odex',
      ]),
    )
    .optionsGroup('In a 1-D Earth, with --phase:')
    .option('--depth <km>', "the source's (default: 0)", parse.number)
    .option('--distance <degrees>', 'to each receiver on the surface, as 30 or 30,60,90', parse.moreNumbers);
}

function withParaxialFlags(command: Command): Command {
  return command
    .optionsGroup('For slowness-matching and liouville, in 2-D:')
    .option(
      '--aperture <degrees>',
      'find the rays that stay this near to the direction (default: 70)',
      parse.number,
    )
    .addOption(
      new Option('--direction <axis>', 'where the rays head (default: +z)').choices(['+z', '-z', '+x', '-x']),
    )
    .option(
      '--strip-thickness <length>',
      'of slowness matching, whose tables also take --tolerance (default: from the medium)',
      parse.number,
    )
    .addOption(
      new Option('--scheme <name>', 'of liouville (default: semi-lagrangian)').choices([
        'weno',
        'semi-lagrangian',
      ]),
    )
    .option(
      '--angle-count <n>',
      'of liouville, across the aperture (default: 257, or 65 to start from)',
      parse.number,
    )
    .option('--polish', "correct each of liouville's arrivals by rays (the default)")
    .option('--no-polish', 'leave them as the level sets give them');
}

function withWaveFlags(command: Command): Command {
  const choice = (flags: string, help: string, choices: string[]): Option =>
    new Option(flags, help).choices(choices);
  return command
    .optionsGroup('What makes the waves (all sources fire together):')
    .option('--initial <file>', 'the pressure at time 0, shaped like the nodes')
    .addOption(new Option(SOURCE_FLAG[0], SOURCE_FLAG[1]).argParser(parse.morePlaces).conflicts('sources'))
    .option('--sources <file>', 'a table of sources, whose column named time delays them')
    .addOption(
      new Option('--ricker <frequency>', 'their signal is a Ricker wavelet, which peaks after 1.5 periods')
        .argParser(parse.number)
        .conflicts('signal'),
    )
    .option('--signal <file>', 'or these samples from time 0, alone or after a column of times')
    .option('--signal-dt <seconds>', 'between those samples (default: --dt)', parse.number)
    .addOption(choice('--source-kind <kind>', 'what the signal is (default: monopole)', ['monopole', 'mass']))
    .optionsGroup('In time:')
    .option('--time <seconds>', 'when to stop', parse.number)
    .addOption(
      new Option('--steps <n>', 'or how many times to compute, from 0')
        .argParser(parse.number)
        .conflicts('time'),
    )
    .option('--dt <seconds>', 'the time step (default: a stable one)', parse.number)
    .option('--snapshots <times>', 'write the field at these times, in place of the last', parse.moreNumbers)
    .option(
      '--layer <cells>',
      'the absorbing layer, outside the model (default: 20, or 12 in 3-D)',
      parse.number,
    )
    .option(
      '--reference-velocity <speed>',
      'in lengths a second, for which steps are exact (default: the mean)',
      parse.number,
    )
    .optionsGroup('At one frequency:')
    .option('--frequency <hertz>', 'compute the steady field of sources of strength 1', parse.number)
    .option('--plane-wave <x,[y,]z>', 'the direction of an incident wave', parse.moreNumbers)
    .option('--tolerance <change>', 'at which an iteration stops (default: 1e-6)', parse.number)
    .option('--max-iterations <n>', 'after which it gives up', parse.number)
    .option('--rank <n>', "of the homotopy series' largest blocks", parse.number)
    .optionsGroup('The method:')
    .addOption(
      choice('--method <name>', '(default: pstd; with --frequency born, or homotopy if the density varies)', [
        'pstd',
        'born',
        'homotopy',
        'gmres',
      ]),
    )
    .option(
      '--boundary <kind>',
      'absorbing (default), periodic, dirichlet or neumann; or by axis and side, as absorbing,dirichlet/absorbing',
    )
    .addOption(choice('--backend <name>', '(default: cpu)', ['cpu', 'webgpu', 'gpujs']))
    .addOption(choice('--precision <type>', '(default: float32)', ['float32', 'float64']))
    .option('--reference-frequency <hertz>', "with loss, where the model's speeds hold", parse.number)
    .option(...SMOOTH_FLAG)
    .option(...THREADS_FLAG);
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
      .requiredOption('--out <path>', '.npy, .h5, .csv, .rsf, .bin, or .hdr for NonLinLoc grids')
      .option(...THREADS_FLAG)
      .option(PLOT_FLAG, "draw the first source's isochrons and rays over the model, as .png or .svg")
      .option(...SLICE_FLAG),
    () => import('./table.js'),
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
      .description('compute the full acoustic wavefield, in time or at one frequency')
      .argument('<model>', 'a velocity model, or a JSON medium with density, absorption and nonlinearity')
      .requiredOption('--out <path>', 'the field as .npy; with --receivers, their traces as .npy or .csv')
      .option('--receivers <file>', 'a table of points at which to record')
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
      .command('info')
      .description('describe a model or a set of tables')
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
      .argument('<out>', '.npy, .h5, .segy, .csv, .rsf, .bin, or .hdr for NonLinLoc grids')
      .option('--window <x0,x1,[y0,y1,]z0,z1>', 'cut out this part of a model', parse.numbers)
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
  );
  return raybeam;
}
