// Cost and error of one table, beside the peers and at growing sizes.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BenchCase, CASES, gradientCase } from './cases.js';
import { eikonalfm, grid2Time, type Run, raybeam, raybeamCommand, type Solver } from './solvers.js';
import { printHead, printRow } from './tables.js';

/** A shared machine has slow spells, so the solvers take turns, and each one's best counts. */
const ROUNDS = 3;

interface Timing {
  readonly times: Run['times'];
  /** The best solve, and the best first solve of a process. */
  readonly best: number;
  readonly first: number;
  readonly write: number;
}

function timeInTurns(solvers: readonly Solver[], bench: BenchCase, folder: string): (Timing | undefined)[] {
  const rounds = Array.from({ length: ROUNDS }, () => solvers.map((solver) => solver(bench, folder)));
  return solvers.map((_, index) => {
    const runs = rounds.flatMap((round) => round[index] ?? []);
    const best = Math.min(...runs.flatMap(({ solve }) => solve));
    const first = Math.min(...runs.map(({ solve }) => solve[0]));
    const write = Math.min(...runs.flatMap(({ write = [0] }) => write));
    return runs[0] && { times: runs[0].times, best, first, write };
  });
}

/** From the closed form or, without one, from the reference run. */
function errorMs(bench: BenchCase, { times }: Timing, reference: Timing | undefined): string {
  const truth = bench.exact ?? (reference && ((node: number) => reference.times[node]));
  if (!truth || (!bench.exact && times === reference?.times)) return '-';
  let worst = 0;
  for (let node = 0; node < times.length; node++)
    worst = Math.max(worst, Math.abs(times[node] - truth(node)));
  return (1000 * worst).toPrecision(2);
}

const ratio = (peer: number | undefined, ours: number): string => (peer ? (peer / ours).toFixed(1) : '-');

export function benchMarching(folder: string): void {
  console.log(
    'Cells give ns per node, then the largest error in ms. On M, that is the difference from eikonalfm.',
  );
  printHead('Case', 'raybeam', 'eikonalfm', 'Grid2Time');
  const ratios: string[][] = [];
  for (const bench of CASES) {
    const velocity = bench.velocity();
    if (!velocity) {
      printRow(bench.name, 'needs marmousi/marmhard.dat under RAYBEAM_DATA', '', '');
      continue;
    }
    writeFileSync(join(folder, 'velocity.f32'), velocity);
    const [command, ...runs] = timeInTurns([raybeamCommand, raybeam, eikonalfm, grid2Time], bench, folder);
    const [ours, exact, quick] = runs;
    const cellOf = (run: Timing | undefined): string =>
      run ? `${((1e9 * run.best) / velocity.length).toFixed(0)}, ${errorMs(bench, run, exact)}` : 'absent';
    printRow(bench.name, ...runs.map(cellOf));
    if (ours && command)
      ratios.push([
        bench.name,
        ratio(exact?.best, ours.best),
        ratio(exact?.first, ours.first),
        ratio(quick?.best, ours.best + ours.write),
        ratio(quick?.best, ours.first + ours.write),
        ratio(quick?.best, command.best),
      ]);
  }
  printHead('Case', 'Times eikonalfm', 'First call', 'Times Grid2Time', 'First call', 'Whole command');
  for (const row of ratios) printRow(...row);
}

export function benchScaling(folder: string): void {
  const cases = [101, 201, 401].map((nodes) => gradientCase(nodes, 3));
  const rounds = Array.from({ length: ROUNDS }, () =>
    cases.map((bench) => {
      writeFileSync(join(folder, 'velocity.f32'), bench.velocity() ?? '');
      const { solve = [], read = [], write = [] } = raybeam(bench, folder) ?? {};
      return [solve, read, write].map((seconds) => (1e9 * Math.min(...seconds)) / bench.shape[0] ** 3);
    }),
  );
  const costs = cases.map((_, nth) =>
    [0, 1, 2].map((step) => Math.min(...rounds.map((round) => round[nth][step]))),
  );
  printHead('Case', 'Solve (ns per node)', 'Over that on 101³', 'Reading the model', 'Writing the table');
  for (const [nth, [solve, read, write]] of costs.entries())
    printRow(
      cases[nth].name,
      solve.toFixed(0),
      (solve / costs[0][0]).toFixed(2),
      read.toFixed(1),
      write.toFixed(1),
    );
}
