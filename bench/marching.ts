// Cost and error of one table, beside the peers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BenchCase, CASES } from './cases.js';
import { eikonalfm, grid2Time, type Run, raybeam } from './solvers.js';

/** A shared machine has slow spells, so the solvers take turns, and each one's best counts. */
const ROUNDS = 3;

interface Timing extends Run {
  /** The best first solve of a process. */
  readonly first: number;
}

const best = ({ seconds }: Run): number => Math.min(...seconds);

function timeInTurns(bench: BenchCase, folder: string): (Timing | undefined)[] {
  const solvers = [raybeam, eikonalfm, grid2Time];
  const rounds = Array.from({ length: ROUNDS }, () => solvers.map((solver) => solver(bench, folder)));
  return solvers.map((_, index) => {
    const runs = rounds.flatMap((round) => round[index] ?? []);
    const first = Math.min(...runs.map(({ seconds }) => seconds[0]));
    return runs[0] && { times: runs[0].times, seconds: runs.flatMap(({ seconds }) => seconds), first };
  });
}

/** From the closed form or, without one, from the reference run. */
function errorMs(bench: BenchCase, { times }: Run, reference: Run | undefined): string {
  const truth = bench.exact ?? (reference && ((node: number) => reference.times[node]));
  if (!truth || (!bench.exact && times === reference?.times)) return '-';
  let worst = 0;
  for (let node = 0; node < times.length; node++)
    worst = Math.max(worst, Math.abs(times[node] - truth(node)));
  return (1000 * worst).toPrecision(2);
}

export function benchMarching(folder: string): void {
  console.log(
    'Cells give ns per node, then the largest error in ms. On M, that is the difference from eikonalfm.\n',
  );
  console.log(
    '| Case | raybeam | eikonalfm | Grid2Time | Times eikonalfm | The same, first call |\n|---|---|---|---|---|---|',
  );
  for (const bench of CASES) {
    const velocity = bench.velocity();
    if (!velocity) {
      console.log(`| ${bench.name} | needs marmousi/marmhard.dat under RAYBEAM_DATA | | | | |`);
      continue;
    }
    writeFileSync(join(folder, 'velocity.f32'), velocity);
    const runs = timeInTurns(bench, folder);
    const [ours, peer] = runs;
    const cells = runs.map((run, index) => {
      if (!run) return index === 2 && bench.shape.length === 2 ? '-' : 'absent';
      return `${((1e9 * best(run)) / velocity.length).toFixed(0)}, ${errorMs(bench, run, peer)}`;
    });
    const ratios =
      ours && peer
        ? [best(peer) / best(ours), peer.first / ours.first].map((ratio) => ratio.toFixed(1))
        : ['-', '-'];
    console.log(`| ${[bench.name, ...cells, ...ratios].join(' | ')} |`);
  }
}
