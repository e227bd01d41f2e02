// Picks in a MATLAB file as SIPPI keeps them: a row of S and of R for each time in d_obs, and perhaps d_std.
import type { Bytes } from '../bytes.js';
import { openMatlab5 } from '../containers/matlab.js';
import { badFile } from '../stored-array.js';
import type { PickList } from './list.js';
import { StationIndex } from './table.js';

export async function readMatlabPicks(bytes: Bytes): Promise<PickList> {
  const { variables } = await openMatlab5(bytes);
  const [sources, receivers, times, errors] = await Promise.all(
    ['S', 'R', 'd_obs', 'd_std'].map(async (name) => {
      const variable = variables.find((own) => own.name === name);
      return (
        variable &&
        (await variable.load()).read(
          0,
          variable.sizes.reduce((count, size) => count * size),
        )
      );
    }),
  );
  if (!sources || !receivers || !times)
    throw badFile('A MATLAB file of picks has the arrays S, R and d_obs, and perhaps d_std.');
  const [count, axes] = [times.length, sources.length / times.length];
  const isByRow = variables.every(
    ({ name, sizes }) => !['S', 'R'].includes(name) || (sizes[0] === count && sizes[1] === axes),
  );
  if (![2, 3].includes(axes) || !isByRow || ![1, count].includes(errors?.length ?? 1))
    throw badFile(
      `S and R must have 2 or 3 columns. They and d_std need a row for each of the ${count} times.`,
    );
  const index = new StationIndex();
  const picks = Array.from(times, (time, pick) => {
    const [source, receiver] = [sources, receivers].map((places) => {
      const position = Array.from({ length: axes }, (_, axis) => places[axis * count + pick]);
      if (!position.every(Number.isFinite)) throw badFile(`Row ${pick + 1}: a position is not finite.`);
      return index.numberOf(position);
    });
    return { place: `Row ${pick + 1}`, source, receiver, time, error: errors?.[pick % errors.length] };
  });
  return { format: 'matlab', stations: index.stations, picks, notes: [] };
}
