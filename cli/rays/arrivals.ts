import { badArgument } from '../../src/index.js';
import { isEarthRun, runEarth } from './earth.js';
import { outputPath, readRayInputs } from './inputs.js';
import { writeLists } from './lists.js';
import type { ArrivalFlags } from './methods.js';
import { writeTables } from './tables.js';

export async function run(flags: ArrivalFlags, path: string): Promise<void> {
  if (isEarthRun(flags, path)) return runEarth(flags, path, { lists: flags.out, paths: flags.paths });
  const inputs = await readRayInputs(flags, path);
  const out = outputPath(flags, inputs, '.arr');
  const wantsGrid = inputs.environment && flags.receivers === undefined && !/\.(arr|csv)$/i.test(out);
  if (inputs.receivers && !wantsGrid) return writeLists(flags, inputs, { lists: out, paths: flags.paths });
  if (flags.method === 'rays')
    throw badArgument(
      'The method rays needs --receivers. Tables on the grid come from --method wavefront, slowness-matching or liouville.',
    );
  return writeTables(flags, inputs, out);
}
