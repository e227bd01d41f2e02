// Crosshole tomography on the exact times of a speed that grows across and down.
import { fitPicks } from 'raybeam/inverse';

const speedAt = ([x, z]) => 2000 + 9 * x + 12 * z;
const timeOf = (a, b) =>
  Math.acosh(1 + (15 * Math.hypot(a[0] - b[0], a[1] - b[1])) ** 2 / (2 * speedAt(a) * speedAt(b))) / 15;

const depths = [0, 10, 20, 30, 40, 50];
const stations = [0, 40].flatMap((x) => depths.map((z) => [x, z]));
const pairs = depths.flatMap((_, source) => depths.map((_, nth) => [source, depths.length + nth]));
const { medium } = await fitPicks({
  stations,
  sources: pairs.map(([source]) => source),
  receivers: pairs.map(([, receiver]) => receiver),
  times: pairs.map(([source, receiver]) => timeOf(stations[source], stations[receiver])),
  errors: 2e-5,
});

for (const point of [
  [20, 10],
  [20, 35],
]) {
  const [column, row] = medium.grid.locate(point).map(Math.round);
  const speed = medium.velocity[column * medium.grid.shape[1] + row];
  console.log(`At ${point}: ${(speed / 1000).toFixed(1)} km/s, exact ${(speedAt(point) / 1000).toFixed(1)}`);
}
