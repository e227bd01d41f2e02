// Groups of flags, each declared once with its help.
import { type Command, Option } from 'commander';
import * as parse from './values.js';

export function withFileFlags(command: Command): Command {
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

export const VOID_FLAG = ['--zero-is-void', 'waves cannot go where the speed is 0'] as const;

export function withObstacleFlags(command: Command): Command {
  return command
    .optionsGroup('Where waves cannot go:')
    .option('--topography <file>', "the surface's z for each column of nodes, or a table of its points")
    .option('--mask <file>', 'shaped like the model, and not 0 in obstacles')
    .option(...VOID_FLAG);
}

export function withReportFlags(command: Command): Command {
  return command
    .optionsGroup('Reporting:')
    .option('--json', 'print the summary as one JSON object')
    .option('--debug', 'show the stack trace of an error');
}

export const THREADS_FLAG = [
  '--threads <n>',
  'worker threads (default: one for each core that the process may use)',
  parse.number,
] as const;
export const PLOT_FLAG = '--plot <file>';
export const SLICE_FLAG = [
  '--slice <x,y,z>',
  'in 3-D, where the plotted slices meet (default: the source or the centre)',
  parse.numbers,
] as const;

export const SOURCE_FLAG = [
  '--source <x,[y,]z>',
  'a source; give several, or repeat the flag, for more',
  parse.morePoints,
] as const;
export const SOURCES_FLAG = [
  '--sources <file>',
  'a table of sources, with columns x, [y,] z and perhaps name',
] as const;
export const SMOOTH_FLAG = [
  '--smooth <l|lx,[ly,]lz>',
  "first smooth the model's slowness by a Gaussian of this standard deviation",
  parse.numberOrNumbers,
] as const;
export const RAY_MODEL = 'a velocity model, a JSON medium, a Bellhop .env, or a 1-D Earth as .tvel or .nd';

export function withMethodFlags(command: Command): Command {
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

export const WINDOW_FLAG = '--window <x0,x1,[y0,y1,]z0,z1>';
export const STORE_TOLERANCE_FLAG = [
  '--store-tolerance <seconds>',
  "for a compact store (.rbt), which needs it: the most by which a node's time may change",
  parse.number,
] as const;

export function withSmallerTablesFlags(command: Command): Command {
  return command
    .optionsGroup('Smaller tables (the solve is still on the whole grid):')
    .option(WINDOW_FLAG, 'write only this part of each table', parse.numbers)
    .option('--decimate <n|nx,[ny,]nz>', 'write only every so many nodes', parse.numberOrNumbers)
    .option(...STORE_TOLERANCE_FLAG);
}

export function withRayFlags(command: Command): Command {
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

export function withParaxialFlags(command: Command): Command {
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

export function withWaveFlags(command: Command): Command {
  const choice = (flags: string, help: string, choices: string[]): Option =>
    new Option(flags, help).choices(choices);
  return command
    .optionsGroup('What makes the waves (all sources fire together, unless with --survey):')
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
    .addOption(
      new Option('--frequencies <list>', 'with --survey, several of them')
        .argParser(parse.moreNumbers)
        .conflicts('frequency'),
    )
    .option(
      '--plane-wave <x,[y,]z>',
      'the direction of an incident wave; with --survey, give it once for each',
      parse.moreNumbers,
    )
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
        'beams',
        'hybrid',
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
    .option(...THREADS_FLAG)
    .optionsGroup(
      'For beams and the hybrid (in time, --tolerance is the share of the field to drop; default 0.003):',
    )
    .option('--box <x0,x1,[y0,y1,]z0,z1>', 'round a scatterer, for the grid solver', parse.moreNumbers)
    .option(
      '--crossover <hertz>',
      'waves under this go to PSTD on a coarse grid (default: from the grid and the band)',
      parse.number,
    )
    .option(
      '--scale <length>',
      "over which beams keep their width (default: from the model's bends)",
      parse.number,
    )
    .addOption(
      choice('--reinitialise <how>', 'against wide beams (default: field)', [
        'field',
        'split',
        'sharpen',
        'none',
      ]),
    )
    .option('--interval <seconds>', 'between transforms of the field (default: from the scale)', parse.number)
    .option('--correct', 'allow for the dispersion that beams leave out (the default)')
    .option('--no-correct', 'use beams as Qian and Song do')
    .option(
      '--count <n>',
      'at one frequency: beams from each source (default: as many as are needed)',
      parse.number,
    )
    .option('--incoherent', 'for a Bellhop environment: add intensities, whatever its run type');
}
