import { runControl } from '../eikonal/node/index.js';
import { readControl } from '../src/datasets/index.js';
import { RaybeamError } from '../src/index.js';
import { withInputFiles, withOutputFiles } from '../src/node/index.js';
import { finishPlot, startPlot } from './figures.js';
import { withProgress } from './progress.js';
import { report, type SharedFlags } from './report.js';

export async function run(flags: SharedFlags & { threads?: number }, path: string): Promise<void> {
  const { plot, threads } = flags;
  await withInputFiles(async (inputs) => {
    const control = await readControl(path, inputs.open);
    if (plot !== undefined && control.times.length === 0)
      throw new RaybeamError('invalid-argument', '--plot draws times, and the control file has no GTFILES.');
    let runs: unknown;
    const files = await withProgress((progress) =>
      withOutputFiles(inputs.paths, async (outputs) => {
        if (plot !== undefined) startPlot(outputs, plot);
        const { first, ...result } = await runControl(control, inputs.open, outputs, {
          threads,
          ...progress,
        });
        runs = result.runs;
        if (plot === undefined || !first) return;
        const times = { grid: first.grid, sampling: 'node', values: first.times } as const;
        const { name, position } = first.source;
        const figure = {
          title: `Station ${name}`,
          colours: times,
          colourLabel: 'time (s)',
          lengthUnit: 'km',
          times,
          sources: [position],
          slice: position,
        };
        await finishPlot(outputs, plot, figure);
      }),
    );
    report(flags, {
      control: path,
      transform: control.transform.header,
      stations: control.stations,
      times: runs,
      files,
      notes: control.notes,
    });
  });
}
