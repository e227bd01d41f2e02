// A table in v = 1000 + z, and the ray between two surface points, beside the exact answers.
import { firstArrivals, Grid, isotropic } from 'raybeam';

const grid = new Grid({ shape: [401, 161], spacing: 5 });
const medium = isotropic({ grid, velocity: (_x, z) => 1000 + z });
const table = firstArrivals(medium, { source: [0, 0] });

const receiver = [2000, 0];
const deepest = Math.max(...table.rayTo(receiver).map(([, z]) => z));
const takeoff = (table.anglesAt(receiver).takeoff * 180) / Math.PI;
console.log(`time ${table.at(receiver).toFixed(3)} s, exact ${Math.acosh(3).toFixed(3)}`);
console.log(`turning depth ${deepest.toFixed(1)} m, exact ${(1000 * (Math.SQRT2 - 1)).toFixed(1)}`);
console.log(`take-off ${takeoff.toFixed(1)} degrees, exact 45.0`);
