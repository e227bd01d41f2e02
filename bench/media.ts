// What cells, a mask, a surface and a sphere cost, beside the plain kernel.
import { firstArrivals, Grid, isotropic } from '../dist/index.js';

const NODES = 101;
const ROUNDS = 9;

export function benchMedia(): void {
  const shape = [NODES, NODES, NODES];
  const grid = new Grid({ shape, spacing: 40 });
  const velocity = (_x: number, _y: number, z: number): number => 2000 + 0.5 * z;
  const metresPerDegree = (6_371_000 * Math.PI) / 180;
  const sphere = new Grid({
    shape,
    spacing: [40 / metresPerDegree, 40 / metresPerDegree, 40],
    geographic: true,
    radius: 6_371_000,
  });
  const inPillar = (x: number, y: number): boolean => Math.hypot((x % 800) - 100, (y % 800) - 100) < 100;
  const media = Object.entries({
    Plain: isotropic({ grid, velocity }),
    'By cell': isotropic({ grid, velocity, sampling: 'cell' }),
    'Masked pillars': isotropic({ grid, velocity, mask: inPillar }),
    Hills: isotropic({
      grid,
      velocity,
      topography: (x, y) => 150 + 150 * Math.sin(x / 300) * Math.cos(y / 400),
    }),
    'On a sphere': isotropic({ grid: sphere, velocity }),
  });

  const best = media.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < ROUNDS; round++) {
    media.forEach(([, medium], index) => {
      const source = medium.grid.position(50 * NODES * NODES + 50 * NODES + 25);
      // The second call has the first one's memory, as each source of a survey does.
      firstArrivals(medium, { source });
      const started = performance.now();
      firstArrivals(medium, { source });
      best[index] = Math.min(best[index], performance.now() - started);
    });
  }
  console.log('\n| G 101³ | ns per node | Times plain |\n|---|---|---|');
  media.forEach(([name], index) => {
    console.log(
      `| ${name} | ${((1e6 * best[index]) / grid.size).toFixed(0)} | ${(best[index] / best[0]).toFixed(2)} |`,
    );
  });
}
