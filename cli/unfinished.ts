// What `info` says of an output that is still being made.
import { existsSync } from 'node:fs';
import { workRootOf } from '../eikonal/node/index.js';
import { readControl } from '../src/datasets/index.js';
import { RaybeamError } from '../src/index.js';
import { type InputFiles, type JobStatus, jobStatus, runsOf } from '../src/node/index.js';
import type { Summary } from './report.js';

/** In bytes. A larger file is not tried as a NonLinLoc control file. */
const LARGEST_CONTROL = 1 << 22;

/** Undefined unless this is a control file whose job is under way. */
export async function controlStatus(path: string, inputs: InputFiles): Promise<JobStatus | undefined> {
  const bytes = inputs.open(path);
  if (!bytes || bytes.size > LARGEST_CONTROL) return undefined;
  if (!/GTFILES|INCLUDE/.test(new TextDecoder('latin1').decode(bytes.read(0, bytes.size)))) return undefined;
  const control = await readControl(path, inputs.open).catch((error) => {
    if (!(error instanceof RaybeamError)) throw error;
  });
  return control ? jobStatus(workRootOf(control)) : undefined;
}

export function unfinishedSummary({ folder, units, missing, files }: JobStatus, isJson = false): Summary {
  const ranges = runsOf(missing).map(([first, last]) =>
    first === last ? units[first] : `${units[first]} to ${units[last]}`,
  );
  const notes = [
    missing.length > 0
      ? 'Unless it is still running, give the same command again to do what is missing.'
      : 'Every source is finished. The same command completes the output.',
  ];
  if (missing.length > 0 && files.some((file) => existsSync(file)))
    notes.push("Files under the output's names are from an earlier run, and stay until this one is whole.");
  return {
    content: 'unfinished',
    folder,
    sources: units.length,
    finished: units.length - missing.length,
    missing: isJson ? missing.map((unit) => units[unit]) : ranges.join(', ') || 'none',
    notes,
  };
}
