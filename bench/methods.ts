// Each method of first arrivals on one 2-D grid, and the marcher for any stiffness at the size of a survey.
import { anisotropic, type FirstArrivalsOptions, Grid, isotropic, type Medium } from 'raybeam';
import { caseG, cube } from '../test/support/exact.js';
import { conformalPlane, errorsOf, HUANG, OLIVINE } from '../test/support/solids.js';
import { timed } from './anisotropic.js';

const NODES = 401;

type Options = Omit<FirstArrivalsOptions, 'source'>;

function report(
  name: string,
  medium: Medium,
  source: number[],
  exactAt: (point: number[]) => number,
  optionSets: readonly Options[],
): void {
  for (const options of optionSets) {
    const { table, seconds } = timed(medium, { source, ...options }, 2);
    const { mean, max } = errorsOf(table, exactAt, { every: 7 });
    const label = [
      table.method,
      table.method === 'marching' && `order ${table.order}`,
      table.tStar && 'with t*',
    ]
      .filter(Boolean)
      .join(', ');
    const errors = [mean, max].map((error) => (1000 * error).toPrecision(2));
    console.log(
      `| ${[name, label, ((1e6 * seconds) / medium.grid.size).toPrecision(2), ...errors].join(' | ')} |`,
    );
  }
}

export function benchMethods(): void {
  console.log(
    `On ${NODES}² nodes.\n\n| Medium | Method | µs per node | Mean error, ms | Largest |\n|---|---|---|---|---|`,
  );
  const source = [2000, 1000];
  const gradient = { grid: cube(NODES, 2), velocity: caseG.velocity };
  const exactAt = (point: number[]): number => caseG.time(source, point);
  const others: Options[] = [{ method: 'sweeping' }, { method: 'pddo' }];
  const third: Options = { method: 'weno', precision: 'float64' };
  report('G', isotropic(gradient), source, exactAt, [{}, third, { method: 'upwind' }, ...others]);
  report('G with a Q', isotropic({ ...gradient, q: (_, z) => 50 + 0.016 * z }), source, exactAt, [{}, third]);
  const { medium, exact } = conformalPlane(HUANG, NODES);
  report('TTI, qP', medium, [0, 0], exact('qP'), [{}, { order: 3, precision: 'float64' }, ...others]);
  report(
    'TTI, qSV with cusps',
    medium,
    [0, 0],
    exact('qSV'),
    others.map((options) => ({ ...options, mode: 'qSV' })),
  );
  console.log();
}

/** The size of the overthrust model in Desquilbet et al. (2021). It needs 5 GB. */
export function benchSurveySize(): void {
  const grid = new Grid({ shape: [534, 534, 107], spacing: 0.0375 });
  const azimuth = new Float32Array(grid.size).map((_, node) => node / grid.size + 0.01 * (node % 107));
  const { seconds } = timed(
    anisotropic({ grid, stiffness: OLIVINE, tilt: 0.5, azimuth }),
    { source: [10, 10, 0] },
    1,
  );
  const gigabytes = process.resourceUsage().maxRSS / 2 ** 20;
  console.log(
    `21 stiffnesses on ${grid.shape.join(' × ')} nodes: ${seconds.toFixed(0)} s, ${gigabytes.toFixed(1)} GB\n`,
  );
}
