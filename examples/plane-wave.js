// An ultrasound array steers a plane wave by 10 degrees, and a layer of fat delays it.
// Units are metres and seconds.
import { firstArrivals, Grid, isotropic } from 'raybeam';

const [tissue, fat, angle] = [1540, 1450, (10 * Math.PI) / 180];
const grid = new Grid({ shape: [401, 301], spacing: 1e-4 });
const velocity = (_x, z) => (z > 0.005 && z < 0.015 ? fat : tissue);
const medium = isotropic({ grid, velocity, sampling: 'cell' });

const p = Math.sin(angle) / tissue;
const elements = Array.from({ length: 201 }, (_, index) => index * 2e-4);
const table = firstArrivals(medium, { source: elements.map((x) => ({ position: [x, 0], time: p * x })) });

const exact = p * 0.03 + 0.02 * Math.sqrt(tissue ** -2 - p ** 2) + 0.01 * Math.sqrt(fat ** -2 - p ** 2);
console.log(`arrival ${(table.at([0.03, 0.03]) * 1e6).toFixed(2)} µs, exact ${(exact * 1e6).toFixed(2)}`);
