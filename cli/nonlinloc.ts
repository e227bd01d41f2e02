import { controlJob } from '../eikonal/node/index.js';
import { readControl } from '../src/datasets/index.js';
import { withInputFiles } from '../src/node/index.js';
import { type JobFlags, runJob } from './jobs.js';
import { refuseFlags, report } from './report.js';

export async function run(flags: JobFlags, path: string): Promise<void> {
  await withInputFiles(async (inputs) => {
    const control = await readControl(path, inputs.open);
    if (control.times.length === 0)
      refuseFlags(flags, ['plot', 'shard', 'slurm'], 'when the control file has no GTFILES');
    const { job, runs, workOn, firstTable } = await controlJob(control, inputs, flags.plot !== undefined);
    const { ending } = await runJob(flags, inputs.paths, 'sources', job, (pool) => ({
      ...workOn(pool),
      async figure() {
        const { grid, times: values, source } = await firstTable(pool);
        const times = { grid, sampling: 'node', values } as const;
        return {
          title: `Station ${source.name}`,
          colours: times,
          colourLabel: 'time (s)',
          lengthUnit: 'km',
          times,
          sources: [source.position],
          slice: source.position,
        };
      },
    }));
    report(flags, {
      control: path,
      transform: control.transform.header,
      stations: control.stations,
      times: runs,
      ...ending,
      notes: [...control.notes, ...ending.notes],
    });
  });
}
