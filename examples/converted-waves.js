// Later arrivals by name over one interface, beside the exact answers.
import { allArrivals, Grid, layered } from 'raybeam';

const medium = layered({
  grid: new Grid({ shape: [61, 21], spacing: 10 }),
  layers: [
    { velocity: 1000, vs: 500 },
    { velocity: 2000, vs: 1100 },
  ],
  interfaces: [{ name: 'base', depth: 100 }],
});

// By Fermat's principle, the conversion point is the one of least time.
const converted = Math.min(
  ...Array.from(
    { length: 6000 },
    (_, step) => Math.hypot(step / 10, 100) / 1000 + Math.hypot(600 - step / 10, 100) / 500,
  ),
);
const exact = {
  'P base:h': 0.3 + Math.sqrt(3) / 10,
  'P base:r': Math.hypot(0.6, 0.2),
  'P base:rS': converted,
};
const [rays] = allArrivals(medium, {
  source: [0, 0],
  receivers: [[600, 0]],
  code: Object.keys(exact),
}).arrivals;
for (const { code, time } of rays)
  console.log(`${code}: ${time.toFixed(5)} s, exact ${exact[code].toFixed(5)}`);
